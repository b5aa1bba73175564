#pragma once

#include "limiters/invariant_set.h"
#include "physics/problem.h"
#include "subcells/lookahead.h"
#include "subcells/subcell_space.h"

namespace fvsdg::internal
{
  /// Lines of subcells side by side, a cell or a face in each lane. Arrays run by field, place along the
  /// line, and line.
  struct SubcellLines
  {
    /// A reconstruction needs two means on either side, so a line with `n_places` subfaces has five more
    /// means.
    unsigned int n_lines, n_places;
    const Pack *means;

    /// By line.
    Directions normals;

    /// The cells whose coefficients count.
    const Lanes<unsigned int> &cells;

    /// The states before and behind each subface.
    Pack *left, *right;
  };

  /// What the fluxes through some subfaces are made from. Arrays are as for GridPhysics::face_flux().
  struct Subfaces
  {
    unsigned int n_points;
    Pack *left, *right;

    /// The means of the subcells on the two sides.
    const Pack *left_means, *right_means;
    Directions normals;
  };

  /// All lines along one axis of a pack of affine cells. Arrays run by field, and then as said.
  struct SubcellSweep
  {
    /// By subcell; and the numbers of the subcells by place and line.
    const Pack *values;
    const unsigned int *order;

    /// For the lower and the upper side: the ghosts, as the nearest three layers of a neighbour's `values`;
    /// and the outward fluxes times the area, by line. A lane has either the third layer, or the fluxes, and
    /// then `is_given` is 1.
    struct Side
    {
      const Pack *ghosts, *fluxes;
      Pack is_given;
    };
    std::array<Side, 2> sides;

    /// The unit normal and the area of a subface, and the ratio of SubcellLaw::find_unsafe().
    const Pack *normal;
    Pack ratio;

    /// By subcell: what enters, which is added to what is there if the sweep `adds`.
    Pack *rates;
    bool adds;

    /// To be advanced once for each subcell of a line.
    Lookahead &lookahead;
  };

  /// The finite-volume method for one kind of equation.
  class SubcellLaw
  {
  public:
    /// All arguments must outlive the result.
    static std::unique_ptr<SubcellLaw> create(const SubcellSpace &space, const Problem &problem,
                                              const LimiterSettings &settings);

    explicit SubcellLaw(const SubcellSpace &space) : space(space) {}
    virtual ~SubcellLaw() = default;

    /// The flux between reconstructed states, and one that keeps subcell means admissible.
    std::shared_ptr<const FluxModel> flux, safe_flux;

    /// Takes from a solution whatever size() measures by. Collective.
    virtual void calibrate(const double * /*solution*/) {}

    /// The largest of `n` changes of the limited variables, by component and change, as a pure number.
    virtual Pack size(const Lanes<unsigned int> &cells, const Pack *mean, unsigned int n,
                      const Pack *changes) = 0;

    virtual void reconstruct(const SubcellLines &lines) = 0;

    /// The fluxes times the area, as the left side sees them, and as the right side does unless the physics
    /// is conservative. It may overwrite the states.
    virtual void fluxes(const FluxModel &chosen, const Subfaces &faces, Pack *inner, Pack *outer)
    {
      space.physics.face_flux(chosen, {faces.n_points, faces.left, faces.right, faces.normals, 0}, inner,
                              outer);
    }

    /// By subface: 1 where u ∓ ratio · (F - f(u)) is not admissible for the mean u on the left or on the
    /// right, else 0. With ratio = 2 dim Δt / width, a new mean is the average of such states (Hu, Adams and
    /// Shu, J. Comput. Phys. 242, 2013).
    virtual void find_unsafe(const Subfaces &faces, const Pack &ratio, const Pack *fluxes,
                             Pack *is_unsafe) = 0;

    /// Does the work of the three functions above in one go, if `can_sweep`. Two cells that are alike and
    /// both on subcells then each find the fluxes between them.
    virtual void sweep(const SubcellSweep & /*sweep*/) {}
    bool can_sweep = false;

    /// As EquationModel::is_admissible(), for all subcells of a pack of cells.
    virtual Pack is_admissible(const Pack *values) const
    {
      return space.equation.is_admissible(values, space.basis.n_subcells);
    }

    /// Corrects the new subcell means of a pack of cells, which have these shares of their volumes.
    virtual void settle(const InvariantSet & /*set*/, const Pack * /*shares*/, Pack * /*values*/) const {}

  protected:
    const SubcellSpace &space;
  };

  /// Each is null unless the equation is the library's own, and not a type derived from it.
  std::unique_ptr<SubcellLaw> make_euler_law(const SubcellSpace &space);
  std::unique_ptr<SubcellLaw> make_water_law(const SubcellSpace &space);
} // namespace fvsdg::internal
