#include "case/memory.h"
#include "basis/basis.h"
#include "basis/sum_factorization.h"
#include <fvsdg/base/exceptions.h>

#include <iomanip>

namespace fvsdg::internal
{
  namespace
  {
    /// Measured peak bytes a cell, by dimension: of the mesh as deal.II and the solver keep it, and of a cell
    /// that a rank keeps without owning it. Lines and triangles do without p4est's trees.
    constexpr std::array<double, 3> mesh_bytes{{900, 1000, 1500}}, copy_bytes{{300, 800, 2300}};

    std::string copies_text(const MeshSize &size, const unsigned int dim)
    {
      return concat(
        std::setprecision(3), "Every rank keeps ", size.n_replicated, " cells of the mesh. ",
        dim == 1 || size.triangles
          ? "Use fewer ranks."
          : "Start from fewer and add Mesh/Global refinements, or give a box numbers of cells that "
            "can be halved several times, with any cut-out on the coarser lines.");
    }
  } // namespace

  MemoryEstimate::MemoryEstimate(const Choices &choices, const MPI_Comm communicator)
    : choices(choices), bytes_at_hand(memory_at_hand(communicator))
  {
    MPI_Comm_size(communicator, &n_ranks);
  }

  double MemoryEstimate::shared_bytes(const MeshSize &size) const
  {
    const unsigned int degree = size.triangles ? choices.degree_on_triangles : choices.degree;
    const double dim = choices.dim, n = choices.n_components,
                 modes = count_modes(static_cast<int>(choices.dim), static_cast<int>(degree)),
                 points = std::max(choices.n_points_1d, degree + 1);
    // Three solutions, and the face means that the indicator keeps.
    const double vectors = 3 * n * modes + 2 * dim * n;

    // The metric at the points of the cell and its faces, the inverse mass matrix, and the nodes, which both
    // the mapping and the grid keep. These arrays are copied as they grow, which adds a half.
    const double curved =
      1.5 *
      (std::pow(points, dim) * (dim * dim + 1) + dim * std::pow(points, dim - 1) * (dim + 1) + modes * modes +
       (dim + 3) * std::pow(Basis::highest_mapping_degree(choices.dim, degree) + 1, dim));

    // All derivatives, the matrices that give them, a copy of the solution, and the jumps.
    const double damping = (n + dim) * modes * modes + n * modes + dim * n * (degree + 1);

    return size.n_cells *
           (mesh_bytes.at(choices.dim - 1) +
            sizeof(double) * (vectors + size.curved_share * curved + (choices.is_oedg ? damping : 0)));
  }

  double MemoryEstimate::copied_bytes(const MeshSize &size) const
  {
    return (n_ranks - 1) * size.n_replicated * copy_bytes.at(size.triangles ? 0 : choices.dim - 1);
  }

  void MemoryEstimate::check(const MeshSize &size) const
  {
    const double shared = shared_bytes(size), bytes = shared + copied_bytes(size);
    AssertThrow(
      bytes < bytes_at_hand,
      ExcBadInput(concat(std::setprecision(3), size.n_cells, " cells need about ", bytes / 1e9,
                         " GB, but there are ", bytes_at_hand / 1e9, " GB of memory. ",
                         shared < bytes_at_hand ? copies_text(size, choices.dim)
                                                : "Use fewer cells, a lower degree or more machines.")));
  }

  std::string MemoryEstimate::warning(const MeshSize &size) const
  {
    const double copied = copied_bytes(size);
    if (copied < shared_bytes(size) || copied < 0.1 * bytes_at_hand)
      return "";
    return concat(std::setprecision(3), "Copies of the mesh take ", copied / 1e9, " GB. ",
                  copies_text(size, choices.dim));
  }
} // namespace fvsdg::internal
