#include "output/collection.h"
#include "output/output_files.h"

#include <deal.II/base/exceptions.h>

#include <charconv>
#include <filesystem>
#include <fstream>

namespace fvsdg::internal
{
  namespace
  {
    /// The heading and each entry have this size. It divides that of a disk's sector and of a page of memory,
    /// so the system writes an entry whole or not at all.
    constexpr std::size_t slot_size = 128;

    constexpr std::string_view collection_end = "</Collection>\n</VTKFile>\n";

    std::string in_slot(std::string text)
    {
      AssertIndexRange(text.size(), slot_size);
      text.resize(slot_size - 1, ' ');
      return text + '\n';
    }

    std::string line_of(const CollectionEntry &entry)
    {
      return in_slot("<DataSet timestep=\"" + shortest_text(entry.time) + R"(" part="0" file=")" +
                     entry.file + "\"/>");
    }

    std::size_t slots_for(const std::size_t n_entries)
    {
      std::size_t n_slots = 1;
      while (n_slots < n_entries)
        n_slots *= 2;
      return n_slots;
    }

    /// Empty if the line has no such attribute.
    std::string attribute_in(const std::string &line, const std::string &name)
    {
      const std::size_t found = line.find(name + "=\"");
      if (found == std::string::npos)
        return "";
      const std::size_t start = found + name.size() + 2;
      return line.substr(start, line.find('"', start) - start);
    }
  } // namespace

  std::vector<CollectionEntry> read_collection(const std::string &path)
  {
    std::vector<CollectionEntry> entries;
    std::ifstream file(path);
    for (std::string line; std::getline(file, line);)
      if (const std::string text = attribute_in(line, "timestep"); !text.empty())
      {
        double time = 0;
        if (std::from_chars(text.data(), text.data() + text.size(), time).ec != std::errc())
          break;
        entries.push_back({time, attribute_in(line, "file")});
      }
    return entries;
  }

  void write_collection(const std::string &path, const std::vector<CollectionEntry> &entries)
  {
    std::string xml =
      in_slot("<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"0.1\">\n<Collection>");
    for (std::size_t i = 0, n_slots = slots_for(entries.size()); i < n_slots; ++i)
      xml += i < entries.size() ? line_of(entries[i]) : in_slot("");
    replace_file(path, xml.append(collection_end));
  }

  void extend_collection(const std::string &path, const std::vector<CollectionEntry> &entries)
  {
    std::error_code missing;
    const std::size_t size = (1 + slots_for(entries.size())) * slot_size + collection_end.size();
    if (std::filesystem::file_size(path, missing) == size)
      overwrite_in_file(path, entries.size() * slot_size, line_of(entries.back()));
    else
      write_collection(path, entries);
  }
} // namespace fvsdg::internal
