#include "base/text.h"
#include "mesh/element_file.h"
#include <fvsdg/base/exceptions.h>

#include <algorithm>

namespace fvsdg::internal
{
  namespace
  {
    using Element = ElementFile::Element;

    /// The names of the groups of faces. They are text even in a binary file, and may come last.
    std::map<unsigned int, std::string> read_side_names(const std::string &text, const unsigned int dim)
    {
      std::map<unsigned int, std::string> names;
      if (text.find("\n$PhysicalNames") == std::string::npos)
        return names;
      WordReader reader(text);
      reader.skip_past("\n$PhysicalNames");
      for (std::size_t n = reader.count(); n > 0; --n)
      {
        const long long group_dim = reader.integer();
        const unsigned int id = ElementFile::read_group(reader);
        std::string name(reader.rest_of_line());
        name.erase(std::remove(name.begin(), name.end(), '"'), name.end());
        if (group_dim == dim - 1 && !name.empty())
          names[id] = name;
      }
      return names;
    }

    class GmshReader
    {
    public:
      explicit GmshReader(const std::string &text) : reader(text) {}

      ElementFile read(const bool zero_is_named)
      {
        while (!reader.at_end())
          read_section();
        if (file.elements.empty())
          reader.refuse("the file ends, and has no cells.");
        // Format 2 writes the id 0 on every element when there are no groups.
        const auto in_group = [](const Element &e) { return e.group != 0 && e.group != CellList::none; };
        if (version == 2 && !zero_is_named &&
            std::none_of(file.elements.begin(), file.elements.end(), in_group))
          for (Element &element : file.elements)
            element.group = CellList::none;
        return std::move(file);
      }

    private:
      void read_section()
      {
        const std::string_view name = reader.word();
        if (name[0] != '$')
          reader.refuse(
            concat("expected a Gmsh section such as $MeshFormat, found ", WordReader::shown(name), "."));
        const std::string end = concat("$End", name.substr(1));

        if (name == "$MeshFormat")
          read_format();
        else if (name == "$PartitionedEntities")
          reader.refuse("the mesh is partitioned. Save it in one piece.");
        else if (name == "$NOD")
          refuse_format("1");
        else if (name != "$Entities" && name != "$Nodes" && name != "$ParametricNodes" && name != "$Elements")
          return reader.skip_past(end);
        else if (version == 0)
          reader.refuse("$MeshFormat must come first.");
        else if (name == "$Entities")
          read_entities();
        else if (name == "$Elements")
          version == 2 ? read_elements() : read_element_blocks();
        else
          version == 2 ? read_nodes(name == "$ParametricNodes") : read_node_blocks();

        reader.end_binary();
        if (reader.word() != end)
          reader.refuse(concat("expected ", end, "."));
      }

      [[noreturn]] void refuse_format(const std::string_view number) const
      {
        reader.refuse(concat("Gmsh's format ",
                             number.size() < 4 ? std::string(number) : WordReader::shown(number),
                             " cannot be read. Save as 2.2 or 4.1."));
      }

      void read_format()
      {
        const std::string_view number = reader.word();
        if (number != "4.1" && number[0] != '2')
          refuse_format(number);
        version = number[0] - '0';
        const bool is_binary = reader.integer() != 0;
        const long long data_size = reader.integer();
        if (!is_binary)
          return;
        if (data_size != 8 && (data_size != 4 || version == 2))
          reader.refuse(concat("binary numbers of ", data_size, " bytes cannot be read."));
        size_bytes = version == 2 ? 4 : data_size;
        start_numbers();
        reader.read_byte_order();
      }

      void start_numbers()
      {
        if (size_bytes > 0)
          reader.start_binary(size_bytes);
      }

      /// Passes numbers that are not needed, and may be infinite.
      void skip_reals(const std::size_t n)
      {
        for (std::size_t i = 0; i < n; ++i)
          if (size_bytes > 0)
            reader.skip_bytes(sizeof(double));
          else
            reader.word();
      }

      void read_entities()
      {
        start_numbers();
        const std::array<std::size_t, 4> counts = {
          {reader.count(), reader.count(), reader.count(), reader.count()}};
        for (unsigned int dim = 0; dim < 4; ++dim)
          for (std::size_t e = 0; e < counts[dim]; ++e)
          {
            std::vector<unsigned int> &groups = groups_of_entity[{dim, reader.integer()}];
            skip_reals(dim == 0 ? 3 : 6);
            for (std::size_t n = reader.count(); n > 0; --n)
              groups.push_back(ElementFile::read_group(reader));
            for (std::size_t n = dim == 0 ? 0 : reader.count(); n > 0; --n)
              reader.integer();
          }
      }

      void read_nodes(const bool are_parametric)
      {
        std::size_t n = reader.count();
        for (start_numbers(); n > 0; --n)
        {
          file.read_node(reader, reader.tag());
          if (are_parametric && size_bytes == 0)
            reader.rest_of_line();
          else if (are_parametric)
          {
            const std::size_t dim = reader.count();
            reader.integer();
            skip_reals(dim % 3);
          }
        }
      }

      void read_tagged_element(Element element, const std::size_t n_tags)
      {
        if (n_tags > 0)
          element.group = ElementFile::read_group(reader);
        for (std::size_t t = 1; t < n_tags; ++t)
          reader.integer();
        file.read_element(reader, element);
      }

      /// In a binary file, runs of elements share their type and their number of tags.
      void read_elements()
      {
        const std::size_t total = reader.count() + file.elements.size();
        for (start_numbers(); file.elements.size() < total;)
          if (size_bytes == 0)
          {
            const long long number = reader.tag();
            const ElementType &type = read_gmsh_type(reader);
            read_tagged_element({&type, number}, reader.count());
          }
          else
          {
            const ElementType &type = read_gmsh_type(reader);
            const std::size_t n_elements = reader.count(), n_tags = reader.count();
            for (std::size_t e = 0; e < n_elements; ++e)
              read_tagged_element({&type, reader.tag()}, n_tags);
          }
      }

      /// The total and the range of the tags follow it.
      std::size_t read_block_count()
      {
        start_numbers();
        const std::size_t n_blocks = reader.count();
        if (size_bytes > 0)
          reader.skip_bytes(3 * size_bytes);
        else
          reader.rest_of_line();
        return n_blocks;
      }

      void read_node_blocks()
      {
        for (std::size_t b = read_block_count(); b > 0; --b)
        {
          const long long dim = reader.integer();
          reader.integer();
          const std::size_t n_parameters = reader.integer() != 0 ? dim : 0;
          std::vector<long long> tags(reader.count());
          for (long long &tag : tags)
            tag = reader.tag();
          for (const long long tag : tags)
          {
            file.read_node(reader, tag);
            skip_reals(n_parameters);
          }
        }
      }

      void read_element_blocks()
      {
        for (std::size_t b = read_block_count(); b > 0; --b)
        {
          const long long dim = reader.integer();
          const std::vector<unsigned int> &groups = groups_of_entity[{dim, reader.integer()}];
          const ElementType &type = read_gmsh_type(reader);
          for (std::size_t n = reader.count(); n > 0; --n)
          {
            file.read_element(reader, {&type, reader.tag()});
            Element element = file.elements.back();
            for (const unsigned int group : groups)
            {
              element.group = group;
              file.elements.push_back(element);
            }
          }
        }
      }

      WordReader reader;
      ElementFile file;
      int version = 0;

      /// Of a binary count; 0 in a text file.
      unsigned int size_bytes = 0;

      std::map<std::pair<long long, long long>, std::vector<unsigned int>> groups_of_entity;
    };
  } // namespace

  CellList read_gmsh(const std::string &text, const unsigned int dim)
  {
    const std::map<unsigned int, std::string> names = read_side_names(text, dim);
    try
    {
      CellList list = GmshReader(text).read(names.count(0) != 0).to_cells(dim);
      // With Mesh.SaveAll, format 2 keeps the names of the groups but not their faces.
      for (const auto &[face, id] : list.boundary_ids)
        if (const auto name = names.find(id); name != names.end())
          list.names.insert(*name);
      return list;
    }
    catch (const ExcBadInput &exception)
    {
      std::vector<std::string> sides;
      sides.reserve(names.size());
      for (const auto &[id, name] : names)
        sides.push_back(name);
      throw ExcBadInput(message_of(exception) +
                        (sides.empty() ? "" : " Its sides are " + join(sides, ", ") + "."));
    }
  }

  CellList read_ucd(const std::string &text, const unsigned int dim)
  {
    WordReader reader(text);
    reader.skip_comments('#');
    const std::size_t n_nodes = reader.count(), n_elements = reader.count();
    reader.rest_of_line();

    ElementFile file;
    for (std::size_t n = 0; n < n_nodes; ++n)
      file.read_node(reader, reader.integer());
    for (std::size_t e = 0; e < n_elements; ++e)
    {
      const long long number = reader.tag();
      const unsigned int group = ElementFile::read_group(reader);
      file.read_element(reader, {&read_ucd_type(reader), number, group});
    }
    return file.to_cells(dim);
  }
} // namespace fvsdg::internal
