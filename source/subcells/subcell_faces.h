#pragma once

#include "operator/stage_input.h"
#include "subcells/hybrid_solution.h"
#include "subcells/subface_boundary.h"
#include "subcells/subface_fluxes.h"

namespace fvsdg::internal
{
  /// What a stage on subcells reads, and where it notes what is wrong with that.
  struct SubcellInput
  {
    HybridSolution &solution;
    double time;

    /// The length of the Euler step that the stage is a convex combination with.
    double euler_step;
    const InvariantSet &set;
    DataFaults &faults;

    /// Takes the rates of the cells on subcells.
    Ledger &ledger;
  };

  /**
   * The fluxes through the faces that have subcells on a side. Each is computed once, on the subfaces of the
   * face's inside, so that both sides get the same whatever the guards decide.
   *
   * A polynomial brings its trace, and lends the other side its subcell means as ghosts. A larger cell lends
   * those of the child that it would have at the face.
   */
  class SubcellFaces
  {
  public:
    /// The arguments must outlive the object.
    SubcellFaces(SubcellSpace &space, SubcellLaw &law, SubfaceBoundary &boundary);

    /// Computes all fluxes, and returns those that polynomials are to take.
    GivenFluxes &compute(const SubcellInput &input);

    /// The length of what lies beyond one face of a cell: two layers of ghosts by field, layer and subface,
    /// the nearer first; and then the outward fluxes times the area, by component and subface.
    const unsigned int rim_length;

    /// By face of an owned cell on subcells: the cell beyond if that is alike and on subcells too, else none.
    /// Such a face is left to SubcellLaw::sweep(), and has no rim.
    const unsigned int *likes_of(const HybridSolution &solution, const unsigned int cell) const
    {
      return &likes[solution.owned_subcells().place(cell) * 2 * basis.dim];
    }

    /// Writes the rim of an owned cell on subcells.
    void get_rim(const HybridSolution &solution, unsigned int cell, unsigned int face, double *rim) const;

  private:
    /// Where the parts of a face's row start: six layers across it by field, layer and subface; the means on
    /// its two sides; the normals; the given fields; and the factor of the guard and which sides have
    /// polynomials.
    struct Layout
    {
      unsigned int means, normals, given, flags, length;
    };

    bool is_swept(const HybridSolution &solution, unsigned int index);
    bool is_between_likes(const Grid::Face &face) const;
    void spread_polynomials(HybridSolution &solution, const std::vector<unsigned int> &faces);
    const double *means_of(const HybridSolution &solution, unsigned int cell) const;
    void fill_side(const SubcellInput &input, const Grid::Face &face, bool is_inside, double *row);
    void fill_row(const SubcellInput &input, const Grid::Face &face, double *row);
    void compute_interior(const SubcellInput &input, const unsigned int *faces, unsigned int count);
    void compute_boundary(const SubcellInput &input, const SubfaceBoundary::FacePack &pack);
    void fill_ghosts(const BoundaryModel &model);
    void continue_bottom();
    void keep_results(const Lanes<unsigned int> &faces);
    void give_to_polynomial(const HybridSolution &solution, unsigned int index);

    SubcellSpace &space;
    const Grid &grid;
    const SubcellBasis &basis;
    SubfaceBoundary &boundary;

    const Layout layout;
    SubfaceFluxes fluxes;

    /// For the polynomials beside subcells: their subcell means, and then their traces.
    SparseBlock polynomials;

    /// By face: its rim as the inside sees it, and then the fluxes as the outside does.
    SparseBlock results;
    GivenFluxes given_fluxes;

    std::vector<double> rows, child, moments;
    const std::vector<double> ones;
    std::vector<Pack> packs, work;

    /// By face.
    enum Answer : std::uint8_t
    {
      no,
      yes,
      unknown
    };
    std::vector<Answer> may_be_swept;

    std::vector<unsigned int> likes;
  };
} // namespace fvsdg::internal
