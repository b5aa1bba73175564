#include "mesh/element_file.h"
#include <fvsdg/base/exceptions.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <set>

namespace fvsdg::internal
{
  namespace
  {
    constexpr std::string_view white_space = " \t\r\n";

    template <typename Number>
    Number read_number(WordReader &reader, const char *what)
    {
      const std::string_view word = reader.word();
      const char *const end = word.data() + word.size();
      Number value = 0;
      const auto [stop, error] = std::from_chars(word.data() + (word[0] == '+'), end, value);
      if (error != std::errc() || stop != end || !(std::abs(static_cast<double>(value)) < 1e100))
        reader.refuse(concat("expected ", what, ", found '", word.substr(0, 30), "'."));
      return value;
    }

    void add_cells(const ElementFile &file, CellList &list)
    {
      // Gmsh's format 2 repeats an element for each group that it is in, turned over if the group says so.
      std::set<std::array<unsigned int, 8>> seen;
      const auto is_new = [&](ElementFile::Element element)
      {
        std::fill(element.nodes.begin() + element.n_nodes, element.nodes.end(), CellList::none);
        std::sort(element.nodes.begin(), element.nodes.end());
        return seen.insert(element.nodes).second;
      };
      for (const ElementFile::Element &element : file.elements)
        if (element.dim == list.dim && is_new(element))
        {
          if (list.cells.empty())
            list.triangles = element.n_nodes == 3;
          list.check_shape(element.n_nodes);
          CellList::Cell cell{element.nodes};
          for (unsigned int v = 2; v + 1 < element.n_nodes; v += 4)
            std::swap(cell.vertices[v], cell.vertices[v + 1]);
          list.cells.push_back(cell);
        }
    }

    void add_faces(const ElementFile &file, CellList &list)
    {
      std::map<unsigned int, std::vector<CellList::Face>> groups;
      for (const ElementFile::Element &element : file.elements)
        if (element.dim + 1 == list.dim && element.group != CellList::none)
        {
          CellList::Face face;
          for (unsigned int v = 0; v < face.size(); ++v)
            face[v] = v < element.n_nodes ? element.nodes[v] : CellList::none;
          groups[element.group].push_back(CellList::key(face));
        }
      for (const auto &[id, faces] : groups)
        for (const CellList::Face &face : faces)
          if (unsigned int &owner = list.boundary_ids.emplace(face, id).first->second;
              faces.size() < groups.at(owner).size())
            owner = id;
    }

    /// Drops the coordinates beyond the mesh's dimension, which must be constant.
    void flatten(CellList &list)
    {
      const auto [lower, upper] = list.bounds();
      const double size = std::hypot(upper[0] - lower[0], upper[1] - lower[1], upper[2] - lower[2]);
      for (unsigned int d = list.dim; d < 3; ++d)
      {
        AssertThrow(
          upper[d] - lower[d] <= 1e-8 * size,
          ExcBadInput(concat("In a ", list.dim, "D mesh ", "xyz"[d], " must be constant, but it runs from ",
                             lower[d], " to ", upper[d], ".")));
        for (CellList::Position &vertex : list.vertices)
          vertex[d] = 0;
      }
    }
  } // namespace

  bool WordReader::at_end()
  {
    cursor = std::min(text.find_first_not_of(white_space, cursor), text.size());
    return cursor == text.size();
  }

  std::string_view WordReader::word()
  {
    if (at_end())
      refuse("the file ends too early.");
    const std::size_t start = cursor;
    cursor = std::min(text.find_first_of(white_space, start), text.size());
    return text.substr(start, cursor - start);
  }

  std::string_view WordReader::rest_of_line()
  {
    std::string_view line = text.substr(cursor, text.find('\n', cursor) - cursor);
    cursor += line.size();
    line.remove_prefix(std::min(line.find_first_not_of(white_space), line.size()));
    return line.substr(0, line.find_last_not_of(white_space) + 1);
  }

  void WordReader::skip_past(const std::string_view marker)
  {
    const std::size_t found = text.find(marker, cursor);
    if (found == std::string_view::npos)
      refuse(concat("no ", marker.substr(0, 30), " follows."));
    cursor = found + marker.size();
  }

  void WordReader::skip_comments()
  {
    while (!at_end() && text[cursor] == '#')
      rest_of_line();
  }

  long long WordReader::integer()
  {
    return read_number<long long>(*this, "a whole number");
  }

  std::size_t WordReader::count()
  {
    const long long value = integer();
    if (value < 0 || static_cast<std::size_t>(value) > text.size() - cursor)
      refuse(concat("it announces ", value, " entries, but the file ends too early for that."));
    return value;
  }

  double WordReader::real()
  {
    return read_number<double>(*this, "a number");
  }

  CellList::Position WordReader::position()
  {
    return {{real(), real(), real()}};
  }

  void WordReader::refuse(const std::string &cause) const
  {
    throw ExcBadInput(
      concat("Line ", 1 + std::count(text.begin(), text.begin() + cursor, '\n'), ": ", cause));
  }

  void ElementFile::read_node(WordReader &reader, const long long tag)
  {
    if (!node_of_tag.emplace(tag, nodes.size()).second)
      reader.refuse(concat("node ", tag, " is defined twice."));
    nodes.push_back(reader.position());
  }

  unsigned int ElementFile::read_group(WordReader &reader)
  {
    const long long id = reader.integer();
    if (id <= -(1LL << 31) || id >= 1LL << 31)
      reader.refuse(concat("the id ", id, " is too large."));
    return std::abs(id);
  }

  void ElementFile::read_element(WordReader &reader, Element element)
  {
    for (unsigned int v = 0; v < element.n_nodes; ++v)
    {
      const long long tag = reader.integer();
      const auto node = node_of_tag.find(tag);
      if (node == node_of_tag.end())
        reader.refuse(concat("there is no node ", tag, "."));
      element.nodes[v] = node->second;
    }
    elements.push_back(element);
  }

  CellList ElementFile::to_cells(const unsigned int dim) const
  {
    unsigned int file_dim = 0;
    for (const Element &element : elements)
      file_dim = std::max(file_dim, element.dim);
    AssertThrow(file_dim > 0, ExcBadInput("It has no cells."));
    AssertThrow(file_dim == dim,
                ExcBadInput(concat("Its cells are ", file_dim, "D, but the dimension is ", dim, ".",
                                   file_dim < dim ? " (Gmsh saves only what is in a physical group, if there "
                                                    "is any: the cells need one too.)"
                                                  : "")));
    CellList list;
    list.dim = dim;
    list.vertices = nodes;
    add_cells(*this, list);
    add_faces(*this, list);
    flatten(list);
    return list;
  }
} // namespace fvsdg::internal
