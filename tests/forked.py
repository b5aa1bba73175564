"""Runs the program in a copy of this process, which has its library loaded already.

To link deal.II and its 200 libraries takes longer than most runs of the suite do.
"""

import ctypes
import functools
import os
import re
import signal
import subprocess
import sys
import tempfile


@functools.cache
def entry_point(program):
    """fvsdg::run_program(), which is all that the program's main() calls."""
    library = re.search(r"libfvsdg\S* => (.*) \(", subprocess.check_output(["ldd", program], text=True))[1]
    return ctypes.CDLL(library, os.RTLD_GLOBAL | os.RTLD_LAZY)._ZN5fvsdg11run_programEiPPc


def is_possible():
    """What has to be loaded first needs a process of its own."""
    return sys.platform == "linux" and not {"LD_PRELOAD", "ASAN_OPTIONS"} & os.environ.keys()


def run(words):
    """As subprocess.run(), with both outputs as text."""
    main, leave = entry_point(words[0]), ctypes.CDLL(None).exit
    arguments = (ctypes.c_char_p * (len(words) + 1))(*map(os.fsencode, words))
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        if (child := os.fork()) == 0:
            os.dup2(output.fileno(), 1)
            os.dup2(errors.fileno(), 2)
            for number in (signal.SIGINT, signal.SIGPIPE, signal.SIGXFSZ):
                signal.signal(number, signal.SIG_DFL)
            leave(main(len(words), arguments))
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        texts = [os.pread(file.fileno(), os.fstat(file.fileno()).st_size, 0) for file in (output, errors)]
    return subprocess.CompletedProcess(words, status, *(text.decode(errors="replace") for text in texts))
