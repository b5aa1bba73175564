#pragma once

#include <fvsdg/internal/pack.h>

#include <string_view>
#include <vector>

namespace fvsdg::internal
{
  /// Asks for what a list holds some cache lines after an entry. A sweep reads too many lists, and too
  /// slowly, for the processor to see it coming.
  template <typename T>
  FVSDG_INLINE void prefetch_after(const std::vector<T> &list, const std::size_t entry)
  {
    constexpr std::size_t distance = 256 / sizeof(T) + 4;
    if (entry + distance < list.size())
      prefetch(&list[entry + distance], 1);
  }

  /// Rows of packs, of any length. A row that repeats another, as the geometry of a uniform mesh does,
  /// mostly shares its memory.
  class PackTable
  {
  public:
    /// Adds to the present row.
    void push_back(const Pack &entry) { entries.push_back(entry); }

    void end_row()
    {
      const std::size_t length = entries.size() - first;
      const auto bytes_at = [&](const std::size_t start)
      { return std::string_view(reinterpret_cast<const char *>(&entries[start]), length * sizeof(Pack)); };
      last_with_hash.resize(n_hashes);
      std::size_t &twin = last_with_hash[std::hash<std::string_view>()(bytes_at(first)) % n_hashes];
      if (twin + length <= first && bytes_at(twin) == bytes_at(first))
        entries.resize(first);
      else
        twin = first;
      starts.push_back(twin);
      first = entries.size();
    }

    const Pack *operator[](const std::size_t row) const { return &entries[starts[row]]; }

    /// Asks for the first `n` entries of a row, if it exists and may not be in the cache.
    FVSDG_INLINE void prefetch_row(const std::size_t row, const unsigned int n) const
    {
      prefetch_after(starts, row);
      if (first * sizeof(Pack) > cached_bytes && row < starts.size())
        prefetch((*this)[row], n);
    }

  private:
    static constexpr std::size_t n_hashes = 2048, cached_bytes = 32 << 10;

    std::vector<Pack> entries;
    std::vector<std::size_t> starts, last_with_hash;
    std::size_t first = 0;
  };
} // namespace fvsdg::internal
