#pragma once

#include <string>
#include <vector>

namespace fvsdg::internal
{
  /// A frame in a ParaView collection. The file's name has no folder and needs no escapes.
  struct CollectionEntry
  {
    double time;
    std::string file;
  };

  /// The entries of a collection that write_collection() has made; none if there is no such file.
  std::vector<CollectionEntry> read_collection(const std::string &path);

  /// Writes a `.pvd` file, with blank lines that bring the entries up to a power of two.
  void write_collection(const std::string &path, const std::vector<CollectionEntry> &entries);

  /// The same for a file that has all entries but the last, which takes a blank line if there is one. A
  /// reader or a killed run finds the file with the entry or without it.
  void extend_collection(const std::string &path, const std::vector<CollectionEntry> &entries);
} // namespace fvsdg::internal
