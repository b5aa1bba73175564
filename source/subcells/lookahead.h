#pragma once

#include <fvsdg/internal/pack.h>

#include <vector>

namespace fvsdg::internal
{
  /// Prefetches long rows bit by bit, beside other work. Asked for all at once, the processor would wait.
  class Lookahead
  {
  public:
    explicit Lookahead(const unsigned int row_length) : row_length(row_length) {}

    void clear()
    {
      rows.clear();
      row = done = 0;
    }

    void add(const double *first) { rows.push_back(first); }

    FVSDG_INLINE void advance()
    {
      if (row == rows.size())
        return;
      const std::size_t count = std::min(row_length - done, bite);
      prefetch(rows[row] + done, count);
      done += count;
      if (done == row_length)
      {
        ++row;
        done = 0;
      }
    }

  private:
    /// A sweep has time for some three rows a lane.
    static constexpr std::size_t bite = 6 * n_lanes;

    const std::size_t row_length;
    std::vector<const double *> rows;
    std::size_t row = 0, done = 0;
  };
} // namespace fvsdg::internal
