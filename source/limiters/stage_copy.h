#pragma once

#include "limiters/pack_view.h"

namespace fvsdg::internal
{
  /// The solution before limiting, on the owned cells and their neighbours, for those limiters and indicators
  /// that need more than means. It is in the limited variables.
  class StageCopy
  {
  public:
    /// The view must outlive the object.
    explicit StageCopy(const PackView &view);

    /// Collective.
    void update(const double *solution);

    const double *modes(const unsigned int cell, const unsigned int component) const
    {
      return &rows[(std::size_t(cell) * view.n_components + component) * view.n_modes];
    }

    /// The face modes of the inside less the outside of an inner face, from the modes on its two sides.
    void jump(const Grid::Face &face, const double *inside, const double *outside, double *result) const;

  private:
    const PackView &view;
    std::vector<double> rows;
    Exchange exchange;
  };

  /// The waves of the mean states of owned cells.
  class MeanWaves
  {
  public:
    /// The view must outlive the object.
    explicit MeanWaves(const PackView &view);

    /// Takes the means that the view's neighbourhood has, and the given fields at the centres.
    void update(double time);

    /// The mean and the given fields.
    const double *state(const unsigned int cell) const { return &states[std::size_t(cell) * length]; }

    /// The lowest and the highest eigenvalue along the outward normal of a face.
    std::array<double, 2> speeds(unsigned int cell, unsigned int face) const;

  private:
    const PackView &view;
    const unsigned int length;
    std::vector<double> given_values, states;
  };
} // namespace fvsdg::internal
