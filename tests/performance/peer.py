"""Builds and runs deal.II's Euler tutorial, step-67, from the installed examples."""

import os
import re
import subprocess
import sys
from pathlib import Path

PLACES = ["/usr/share/doc/libdeal.ii-doc/examples", os.environ.get("DEAL_II_DIR", "/usr/local") + "/examples"]

PROJECT = """cmake_minimum_required(VERSION 3.13)
project(peer C CXX)
find_package(deal.II REQUIRED HINTS $ENV{DEAL_II_DIR})
add_executable(peer peer.cc)
deal_ii_setup_target(peer RELEASE)

# A packaged deal.II has one SIMD lane. A copy of its config.h gives the tutorial as many as fvsdg has.
find_file(config_file deal.II/base/config.h HINTS ${DEAL_II_INCLUDE_DIRS})
file(READ ${config_file} config)
set(width "#define DEAL_II_VECTORIZATION_WIDTH_IN_BITS")
if(DEAL_II_VERSION VERSION_LESS 9.5 AND config MATCHES "${width} 0" AND BITS GREATER 64)
  string(REPLACE "${width} 0" "${width} ${BITS}" config "${config}")
  file(WRITE ${CMAKE_BINARY_DIR}/wide/deal.II/base/config.h "${config}")
  target_include_directories(peer SYSTEM BEFORE PRIVATE ${CMAKE_BINARY_DIR}/wide)
  target_compile_definitions(peer PRIVATE WIDENED)
endif()
set_source_files_properties(peer.cc PROPERTIES COMPILE_OPTIONS "-O3;-march=native;-fno-math-errno;-g0;-w")
"""

# The library then has no MatrixFree for that width, so its templates are compiled with the tutorial.
TEMPLATES = """#ifdef WIDENED
#define FE_EVAL_FACTORY_DEGREE_MAX 1
#include <deal.II/matrix_free/dof_info.templates.h>
#include <deal.II/matrix_free/evaluation_template_factory.templates.h>
#include <deal.II/matrix_free/evaluation_template_factory_hanging_nodes.templates.h>
#include <deal.II/matrix_free/mapping_info.templates.h>
#include <deal.II/matrix_free/mapping_info_storage.templates.h>
#include <deal.II/matrix_free/matrix_free.templates.h>
#include <deal.II/matrix_free/shape_info.templates.h>
#undef dealii_matrix_free_evaluation_template_factory_templates_h
#include <deal.II/matrix_free/evaluation_template_face_factory.templates.h>
#endif
"""

WITH_FVSDG = """find_package(fvsdg REQUIRED HINTS installed)
target_link_libraries(peer fvsdg::fvsdg)
"""

# The limiter sees the input of each later stage, and the result of the step. It has a timer of its own.
LIMITING = [
    (
        r"^namespace Euler_DG",
        r"#include <fvsdg/fvsdg.h>\n"
        r"std::function<void(dealii::LinearAlgebra::distributed::Vector<double> &)> limit;\n\g<0>",
    ),
    (r"const double c_i =", r"limit(vec_ri); \g<0>"),
    (r"integrator.perform_time_step\([^;]*;", r"\g<0> limit(solution);"),
    (
        r"make_grid_and_dofs\(\);(?=\s*const LowStorage)",
        r"""\g<0>
        fvsdg::Limiter<dim> limiter(mapping, dof_handler, fvsdg::Euler<dim>(), fvsdg::IsL2(), {},
                                    n_q_points_1d);
        limit = [&](auto &u) {
          TimerOutput::Scope scope(timer, "limiter");
          limiter(u);
          const std::vector<bool> troubled = limiter.troubled_cells();
          AssertThrow(std::count(troubled.begin(), troubled.end(), true) == 0, ExcMessage("Troubled cells."));
        };""",
    ),
]


def adapted(text, dim, degree, n_points, more):
    """Sets the compile-time choices, reads mesh and end time at run time, and leaves out the VTU files."""
    for pattern, replacement in [
        (r"(int dimension\s*=)[^;]*", rf"\1 {dim}"),
        (r"(int fe_degree\s*=)[^;]*", rf"\1 {degree}"),
        (r"(int n_q_points_1d\s*=)[^;]*", rf"\1 {n_points}"),
        (
            r"constexpr (unsigned int n_global_refinements\s*=)[^;]*",
            r'const \1 std::atoi(std::getenv("REFINEMENTS"))',
        ),
        (r"constexpr (double final_time\s*=)[^;]*", r'const \1 std::atof(std::getenv("END_TIME"))'),
        (r"\{(\s*TimerOutput::Scope t\(timer, \"output\"\))", r"if constexpr (dim == 0) {\1"),
        (
            r"GridGenerator::hyper_rectangle\(triangulation,[^;]*;\s*triangulation.refine_global\(2\);",
            "GridGenerator::subdivided_hyper_rectangle(triangulation, std::vector<unsigned int>(dim, "
            'std::atoi(std::getenv("COARSE_CELLS"))), lower_left, upper_right);',
        ),
        *more,
    ]:
        text, count = re.subn(pattern, replacement, text, flags=re.M)
        if count != 1:
            raise SystemExit(f"This version of step-67 has no place that matches {pattern}")
    return text


class Peer:
    """The tutorial's vortex, with its own flux, time stepping and step size.

    It has deal.II's own SIMD lanes, unless `lanes` asks for more.
    """

    STAGES = 5

    def __init__(self, dim, degree, n_points, limits=False, lanes=1):
        sources = [path for path in (Path(place) / "step-67/step-67.cc" for place in PLACES) if path.exists()]
        if not sources:
            raise SystemExit("step-67 was not found. Install libdeal.ii-doc, or set DEAL_II_DIR.")
        self.dim, self.report = dim, ""
        self.directory = Path(f"step-67-{dim}d-q{degree}-{n_points}-{lanes}{'-limited' * limits}").resolve()
        if limits:
            words = ["--install", Path(sys.argv[1]).parent, "--prefix", self.directory / "installed"]
            subprocess.run(["cmake", *words], check=True, stdout=subprocess.DEVNULL)
        if not (self.directory / "peer").exists():
            self.directory.mkdir(exist_ok=True)
            text = adapted(sources[0].read_text(), dim, degree, n_points, LIMITING * limits)
            (self.directory / "peer.cc").write_text(TEMPLATES + text)
            (self.directory / "CMakeLists.txt").write_text(PROJECT + WITH_FVSDG * limits)
            for words in (["cmake", ".", "-G", "Ninja", f"-DBITS={64 * lanes}"], ["ninja"]):
                subprocess.run(words, cwd=self.directory, check=True, stdout=subprocess.DEVNULL)

    def timer(self, name):
        """The calls and the seconds of a section in the last run."""
        calls, seconds = re.search(name + r"\s*\|\s*(\d+)\s*\|\s*(\S+?)s", self.report).groups()
        return int(calls), float(seconds)

    def run(self, cells, end_time):
        """The cell-stages, the seconds of time stepping, and the L2 error of the density at the end."""
        refinements = (cells & -cells).bit_length() - 1
        environment = {
            "REFINEMENTS": str(refinements),
            "COARSE_CELLS": str(cells >> refinements),
            "END_TIME": str(end_time),
        }
        self.report = subprocess.run(
            ["./peer"],
            cwd=self.directory,
            env={**os.environ, **environment},
            check=True,
            capture_output=True,
            text=True,
        ).stdout
        steps, seconds = self.timer("rk time stepping total")
        return (
            steps * self.STAGES * cells**self.dim,
            seconds,
            float(re.findall(r"rho:\s*([^,]+),", self.report)[-1]),
        )
