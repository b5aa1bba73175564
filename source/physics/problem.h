#pragma once

#include "physics/boundary_model.h"
#include "physics/ledger.h"
#include "physics/term.h"

namespace fvsdg::internal
{
  /// The sum of two sources, either of which may be empty.
  Source sum_of(const Source &a, const Source &b, unsigned int n_components);

  /// A boundary condition that is not one of BoundaryType's.
  class SideRule
  {
  public:
    virtual ~SideRule() = default;

    /// The rule and the equation must outlive the model.
    virtual std::unique_ptr<BoundaryModel> make(const EquationModel &equation) const = 0;

    /// Takes from a solution what the models need for the step that starts there. Collective.
    virtual void prepare(const GridPhysics & /*physics*/, const std::vector<Grid::Face> & /*faces*/,
                         const double * /*solution*/, double /*time*/)
    {
    }
  };

  /// What defines the operator on any grid.
  struct Problem
  {
    std::shared_ptr<const EquationModel> equation;
    std::shared_ptr<const FluxModel> flux;
    BoundaryConditions boundaries;
    Source source;

    std::vector<Recipe<Term>> terms = {};
    std::vector<Recipe<LateTerm>> late_terms = {};

    /// By boundary part: what takes the place of its type's model. The part's state then holds that model's
    /// data.
    std::map<unsigned int, std::shared_ptr<SideRule>> side_rules = {};

    LedgerPlan ledger = {};

    /// All that is added at a single point, as far as the recipes tell. It may be empty.
    Source whole_source() const;

    /// The type for a Schedule::FacePack::condition.
    BoundaryType boundary_type(const unsigned int condition) const
    {
      return condition < boundaries.parts.size() ? boundaries.parts[condition].type : boundaries.elsewhere;
    }

    /// By condition: its model, and its given state, which may be empty.
    std::vector<std::unique_ptr<BoundaryModel>> boundary_models() const;
    GivenField boundary_state(unsigned int condition) const;

    /// Whether a uniform state can change by itself, and so start waves that are faster than its own.
    bool is_forced() const
    {
      return source.evaluate || !terms.empty() || !late_terms.empty() || equation->has_coefficients();
    }

    /// Whether any given data may change in time.
    bool depends_on_time() const;

    /// Throws ExcBadInput if the parts do not fit together.
    void check() const;
  };
} // namespace fvsdg::internal
