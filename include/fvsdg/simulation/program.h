#pragma once

namespace fvsdg
{
  /// The program `fvsdg`, from starting MPI to its exit status. A host that registers plugins of its own can
  /// call this from its main().
  int run_program(int argc, char **argv);
} // namespace fvsdg
