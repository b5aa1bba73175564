#pragma once

#include "limiters/bounds.h"
#include "subcells/hybrid_solution.h"
#include "subcells/subcell_screen.h"
#include "subcells/subface_boundary.h"

namespace fvsdg::internal
{
  /**
   * Decides which cells are on subcells.
   *
   * Each cell publishes a state on each face: a polynomial its trace, and subcells their extrapolation from
   * three layers. That goes wrong once a jump is within three subcells of the face, so the neighbour turns
   * before the jump enters it. The defect of a polynomial is the largest SubcellLaw::size() of its traces
   * less what is published beyond them. All decisions rest on what was published before any, and so not on
   * their order.
   */
  class SubcellDetector
  {
  public:
    /// The arguments must outlive the object.
    SubcellDetector(SubcellSpace &space, SubcellLaw &law, SubfaceBoundary &boundary,
                    HybridSolution &solution);

    /// Owned cells that are to change their form.
    struct Verdict
    {
      std::vector<unsigned int> to_subcells, to_polynomials;
    };

    /// Judges the suspects and the neighbours of subcells, and scales polynomials into a scalar's range. If
    /// `may_return`, the cells on subcells get their fits as modes, and are judged by those. Collective.
    Verdict judge(const Suspects &suspects, const InvariantSet &set, bool may_return, double time,
                  double *modes, const SparseBlock &subcells);

    /// Gives cells on subcells their fits as modes, scaled into the set.
    void write_fits(const std::vector<unsigned int> &cells, const InvariantSet &set,
                    const SparseBlock &subcells, double *modes);

  private:
    void enforce_bounds(const std::vector<unsigned int> &cells, const InvariantSet &set, double *modes,
                        std::vector<unsigned int> &troubled);
    /// Lists the fits that are close to their subcells among the judged.
    void fit(const Grid::CellPack &pack, const InvariantSet &set, const SparseBlock &subcells, double *modes);
    Pack tolerance(const Grid::CellPack &pack, const Pack *modes);
    void publish();
    void publish_subcells(const Grid::CellPack &pack);
    void compare_with_neighbors();
    void compare_with_boundary(const SubfaceBoundary::FacePack &pack, double time);

    /// Adds the sizes of differences to the defects. They are by field and point.
    void add_defects(const Lanes<unsigned int> &cells, unsigned int n_points, Pack *differences);

    bool is_vacuum(unsigned int cell) const;
    double &defect(const unsigned int cell) { return judged.row(cell)[judged.row_length - 1]; }

    SubcellSpace &space;
    const Grid &grid;
    SubcellLaw &law;
    SubfaceBoundary &boundary;
    HybridSolution &solution;
    Bounds bounds;

    /// A row has face modes by face and field, and then a number a face that is positive unless it is in a
    /// vacuum.
    const unsigned int traces_length;
    SparseBlock published;

    /// The polynomials to be judged. A row has their traces, their means, their tolerance and their defect.
    SparseBlock judged;

    std::vector<unsigned int> boundary_faces;
    std::vector<double> rows;
    std::vector<Pack> values, other, modes_of_pack, means, row;
  };
} // namespace fvsdg::internal
