#pragma once

#include "grid/geometry.h"
#include "subcells/subcell_basis.h"

#include <unordered_map>

namespace fvsdg::internal
{
  /**
   * The volumes of subcells, and the normals and the given fields of subfaces. They are computed for the
   * cells that ask, and kept until forget_unused() finds that they have not asked again.
   *
   * The subfaces across an axis are numbered by their place 0 … n along it, and then as those of a face.
   * Their area vectors are exact integrals, so those of a subcell add up to zero.
   */
  class SubcellGeometry
  {
  public:
    /// The grid and the basis must outlive the object.
    SubcellGeometry(const Grid &grid, const SubcellBasis &basis, GivenField given);

    /// Each subcell's share of the cell's volume.
    const double *shares(unsigned int cell);

    /// For a cell with a Symmetry, by subcell: the mean slope of the weight along the radius, over its mean.
    const std::vector<double> &spreading(const unsigned int cell) { return entry(cell).spreading; }

    /// For a curved cell, by subface: the unit normal along the axis, and the area.
    const double *curved_normals(unsigned int cell, unsigned int axis);

    /// Writes the outward unit normal and the area of each subface of a face.
    void face_normals(unsigned int cell, unsigned int face, double *normals);

    /// Writes the means of the given fields over the subfaces at `n_places` places from `first` on, by field
    /// and subface. Faults are noted as by SampledField.
    void given_fields(unsigned int cell, unsigned int axis, unsigned int first, unsigned int n_places,
                      double time, double *values, std::exception_ptr &fault);

    void forget_unused();

  private:
    struct Entry
    {
      std::vector<double> shares, spreading, normals, given;
      double given_time = 0;
      bool is_used = true;
    };

    Entry &entry(unsigned int cell);
    void measure(unsigned int cell, Entry &result) const;
    std::vector<double> sample_given(unsigned int cell, double time) const;

    const Grid &grid;
    const SubcellBasis &basis;
    const GivenField given;
    const std::vector<double> equal_shares;

    /// Gauss points at which the metric of a curved cell is interpolated exactly; and along a line, from its
    /// values there to its means over the subcells and to its values between them.
    const Geometry metric_points;
    Matrix to_means, to_places;

    /// Gauss points on the subfaces, by axis.
    std::optional<Geometry> given_points;

    std::unordered_map<unsigned int, Entry> entries;
  };
} // namespace fvsdg::internal
