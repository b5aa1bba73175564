#pragma once

#include "limiters/reconstruction.h"
#include <fvsdg/limiters/limiter_settings.h>

#include <map>

namespace fvsdg::internal
{
  /// The smoothness indicator as a quadratic form of the modes: the sum over all derivatives of their mean
  /// square on the reference cell, times `factors[d]` for each derivative along d. A triangle counts as
  /// equilateral. After Jiang and Shu (J. Comput. Phys. 126, 1996); the paper's (6.1) and, in 2D, (6.22).
  Matrix smoothness_matrix(const Basis &basis, const Position &factors);

  /**
   * The IS/L2 limiter of the paper (Z. Xie, arXiv:2411.16367), its (6.29) and, in 2D, (6.34): minimise
   * ω_IS IS(p) + ω_L2 ‖p - p_old‖² among the p with the old mean and the limited face means. The paper prints
   * the norm unsquared, and face integrals for the means. The optimum is linear in the old modes and the
   * limited deviations, with a matrix that depends on the cell's shape alone.
   *
   * On a box the problem falls apart: the modes in one coordinate alone meet the two faces across that axis,
   * and the mixed modes meet no face.
   */
  class IsL2Reconstruction final : public Reconstruction
  {
  public:
    /// Modes that are optimised together, with the faces that constrain them.
    struct Group
    {
      std::vector<unsigned int> modes;
      unsigned int first_face, n_faces;

      /// From the modes to the deviations: of the polynomial, and of what is left once its top is dropped.
      Matrix deviations, kept_deviations;
    };

    IsL2Reconstruction(const Grid &grid, const IsL2 &settings);

    /// On a box, one for each axis and then the mixed modes, if there are any.
    const std::vector<Group> &groups() const { return mode_groups; }

    void load_neighbors(const Grid::CellPack &pack, Pack *values, unsigned int stride) override;

    void limit(const TroubledField &field) override;

    /// Limits the modes of one group. `estimates` and `thresholds` start at its first face and axis.
    void limit_group(unsigned int group, const Pack *modes, const Pack *estimates, const Pack *thresholds,
                     Pack *result) const;

  private:
    /// By group: from its modes and then its limited deviations to the new modes.
    using Optimum = std::vector<Matrix>;

    Optimum solve(const Position &widths) const;
    const Optimum &optimum_of(unsigned int cell);

    const Grid &grid;
    const IsL2 settings;
    const unsigned int kept_degree;
    std::vector<Group> mode_groups;

    /// By the rounded logarithms of the widths, and by cell.
    std::map<Position, Optimum> by_shape;
    std::vector<const Optimum *> by_cell;

    /// The different shapes in the present pack, each with 1 in its lanes.
    std::vector<std::pair<const Optimum *, Pack>> shapes_in_pack;
  };
} // namespace fvsdg::internal
