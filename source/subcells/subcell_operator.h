#pragma once

#include "physics/late_terms.h"
#include "subcells/subcell_faces.h"

namespace fvsdg::internal
{
  /// The finite-volume operator L in the cells that are on subcells, a cell in each lane.
  class SubcellOperator
  {
  public:
    /// The arguments must outlive the object.
    SubcellOperator(SubcellSpace &space, SubcellLaw &law, SubfaceBoundary &boundary, const Problem &problem);

    /// The first half of a stage. It returns the fluxes that polynomials are to take from their faces with
    /// subcells.
    GivenFluxes &compute_faces(const SubcellInput &input) { return faces.compute(input); }

    /// The second half: result = base + alpha · (u - base) + step · L(u), for rows in the order of the
    /// input's. A null `base` stands for u. The cells' modes in `solution` become the constants with their
    /// new means.
    struct Update
    {
      const double *base;
      double alpha, step;
      double *result, *solution;

      /// As GridOperator::correction, whose means are added.
      const std::vector<double> &correction;
    };

    /// Returns a cell in which a new mean is not admissible, or none.
    unsigned int update(const SubcellInput &input, const Update &update);

  private:
    void look_ahead(const HybridSolution &solution, const Grid::CellPack &pack, const Update &update);
    void add_fluxes(const SubcellInput &input, const Grid::CellPack &pack, unsigned int axis);
    void sweep(const SubcellInput &input, const Grid::CellPack &pack, unsigned int axis);
    SubcellSweep::Side load_side(const HybridSolution &solution, const Grid::CellPack &pack,
                                 unsigned int face);
    Directions load_normals(const Grid::CellPack &pack, unsigned int axis);
    void add_sources(const SubcellInput &input, const PackAt &where, const Update &update);
    unsigned int finish(const SubcellInput &input, const Grid::CellPack &pack, const Update &update);

    SubcellSpace &space;
    const Grid &grid;
    const SubcellBasis &basis;
    SubcellLaw &law;
    SubcellFaces faces;
    SubfaceFluxes fluxes;
    SourceTerm source;
    LateTerms late_terms;

    std::vector<double> rows;
    std::vector<Pack> axes, values, rates, rims, lines, normals, given, other, old_values, state, ghosts;

    /// Of one stage; and by cell, whether its row has been asked for.
    std::vector<Grid::CellPack> packs;
    std::vector<std::uint8_t> is_fetched;
    Lookahead lookahead;
  };
} // namespace fvsdg::internal
