// The test of the evaluators with a wider VectorizedArray than deal.II was built for; see CMakeLists.txt. The
// library has no MatrixFree for that type, so its templates are included, and compile as they are used.

#ifdef FVSDG_FOUR_LANES

// Higher degrees take the general kernels, which saves minutes of compiling.
#define FE_EVAL_FACTORY_DEGREE_MAX 1

#include <deal.II/matrix_free/dof_info.templates.h>
#include <deal.II/matrix_free/evaluation_template_factory.templates.h>
#include <deal.II/matrix_free/evaluation_template_factory_hanging_nodes.templates.h>
#include <deal.II/matrix_free/mapping_info.templates.h>
#include <deal.II/matrix_free/mapping_info_storage.templates.h>
#include <deal.II/matrix_free/matrix_free.templates.h>
#include <deal.II/matrix_free/shape_info.templates.h>

// The file for faces has the include guard of the one for cells.
#undef dealii_matrix_free_evaluation_template_factory_templates_h
#include "evaluators.cc"

#include <deal.II/matrix_free/evaluation_template_face_factory.templates.h>

static_assert(Array::size() == 4);

#endif
