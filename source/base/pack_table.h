#pragma once

#include <fvsdg/internal/pack.h>

#include <cstring>
#include <vector>

namespace fvsdg::internal
{
  /// Rows of packs, of any length. A row that repeats a recent one, as the geometry of a uniform mesh does,
  /// shares its memory.
  class PackTable
  {
  public:
    /// Adds to the present row.
    void push_back(const Pack &entry) { entries.push_back(entry); }

    void end_row()
    {
      const std::size_t length = entries.size() - first;
      const auto recent = starts.end() - std::min<std::ptrdiff_t>(starts.size(), n_recent);
      const auto twin = std::find_if(recent, starts.end(),
                                     [&](const std::size_t start)
                                     {
                                       return start + length <= first &&
                                              std::memcmp(static_cast<const void *>(&entries[start]),
                                                          &entries[first], length * sizeof(Pack)) == 0;
                                     });
      if (twin != starts.end())
        entries.resize(first);
      starts.push_back(twin != starts.end() ? *twin : first);
      first = entries.size();
    }

    const Pack *operator[](const std::size_t row) const { return &entries[starts[row]]; }

    /// Asks for the first `n` entries of a row, if it exists.
    FVSDG_INLINE void prefetch_row(const std::size_t row, const unsigned int n) const
    {
      if (row < starts.size() && starts[row] > starts[row - 1])
        prefetch((*this)[row], n);
    }

  private:
    /// The faces of a cell take turns.
    static constexpr int n_recent = 6;

    std::vector<Pack> entries;
    std::vector<std::size_t> starts;
    std::size_t first = 0;
  };
} // namespace fvsdg::internal
