#include "mesh/element_file.h"
#include "grid/geometry.h"
#include <fvsdg/base/exceptions.h>

#include <algorithm>
#include <cmath>
#include <set>

namespace fvsdg::internal
{
  namespace
  {

    using CellElements = std::vector<const ElementFile::Element *>;

    /// Returns the element of each cell.
    CellElements add_cells(const ElementFile &file, CellList &list)
    {
      // Gmsh's format 2 repeats an element for each group that it is in, turned over if the group says so.
      std::set<std::array<unsigned int, 8>> seen;
      const auto is_new = [&](std::array<unsigned int, 8> corners)
      {
        std::sort(corners.begin(), corners.end());
        return seen.insert(corners).second;
      };
      CellElements elements;
      for (const ElementFile::Element &element : file.elements)
        if (element.type->shape.dim == list.dim && is_new(file.corners(element)))
          elements.push_back(&element);

      list.triangles = std::all_of(elements.begin(), elements.end(),
                                   [](const auto *element) { return element->type->shape.n_corners == 3; });
      for (const ElementFile::Element *element : elements)
      {
        const unsigned int n = element->type->shape.n_corners;
        list.cells.push_back({file.corners(*element), CellList::none, CellList::none,
                              n == list.vertices_per_cell() ? 0 : n, element->number});
      }
      return elements;
    }

    /// An element with its nodes where they would be if it were straight.
    class StraightElement
    {
    public:
      StraightElement(const ElementFile &file, const ElementFile::Element &element)
        : file(file), type(*element.type), nodes(&file.element_nodes[element.first_node])
      {
        const std::array<unsigned int, 8> vertices = file.corners(element);
        for (unsigned int v = 0; v < type.shape.n_corners; ++v)
          corners[v] = file.nodes[vertices[v]];
      }

      /// Marks the nodes that are off by more than the mesher's tolerance.
      void mark_displaced(std::vector<bool> &is_displaced) const
      {
        double shortest = std::numeric_limits<double>::max();
        for (unsigned int v = 0; v < type.shape.n_corners; ++v)
          for (unsigned int w = 0; w < v; ++w)
            shortest = std::min(shortest, norm(moved(corners[v], -1, corners[w])));
        const CurvedCell cell(type.shape, corners, type.degree);
        for (unsigned int n = type.shape.n_corners; n < type.nodes.size(); ++n)
          if (norm(shift(cell, n)) > 1e-8 * shortest)
            is_displaced[nodes[n]] = true;
      }

      CurvedCell curved(const std::vector<bool> &is_displaced) const
      {
        CurvedCell cell(type.shape, corners, type.degree);
        for (unsigned int n = type.shape.n_corners; n < type.nodes.size(); ++n)
          if (is_displaced[nodes[n]])
            cell.displace(type.nodes[n], shift(cell, n));
        if (!type.is_complete)
          cell.fill_from_edges();
        return cell;
      }

    private:
      Position shift(const CurvedCell &cell, const unsigned int n) const
      {
        Position result = moved(moved(file.nodes[nodes[n]], -1, corners[0]), -1,
                                cell.straight_offset(coordinates_of(type.nodes[n], type.degree)));
        if (type.shape.dim == 2)
          result[2] = 0;
        return result;
      }

      const ElementFile &file;
      const ElementType &type;
      const unsigned int *nodes;
      CurvedCell::Corners corners{};
    };

    /// Whether a node counts as displaced is settled first, so that the cells which share it agree.
    void add_curvature(const ElementFile &file, const CellElements &elements, CellList &list)
    {
      std::vector<bool> is_displaced(file.nodes.size());
      for (const ElementFile::Element *element : elements)
        if (element->type->degree > 1)
          StraightElement(file, *element).mark_displaced(is_displaced);
      for (std::size_t c = 0; c < elements.size(); ++c)
        if (CurvedCell cell = StraightElement(file, *elements[c]).curved(is_displaced); !cell.is_straight())
        {
          list.cells[c].curvature = list.curved.size();
          list.curved.push_back(std::move(cell));
        }
    }

    void add_faces(const ElementFile &file, CellList &list)
    {
      std::map<unsigned int, std::vector<CellList::Face>> groups;
      for (const ElementFile::Element &element : file.elements)
        if (element.type->shape.dim + 1 == list.dim && element.group != CellList::none)
          groups[element.group].push_back(file.face_key(element));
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
    element.first_node = element_nodes.size();
    for (std::size_t n = element.type->nodes.size(); n > 0; --n)
    {
      const long long tag = reader.tag();
      const auto node = node_of_tag.find(tag);
      if (node == node_of_tag.end())
        reader.refuse(concat("there is no node ", tag, "."));
      element_nodes.push_back(node->second);
    }
    elements.push_back(element);
  }

  std::array<unsigned int, 8> ElementFile::corners(const Element &element) const
  {
    const ElementShape &shape = element.type->shape;
    std::array<unsigned int, 8> result;
    for (unsigned int v = 0; v < result.size(); ++v)
      result[v] = v < shape.n_corners
                    ? element_nodes[element.first_node + (shape.is_box() ? v ^ (v >> 1 & 1) : v)]
                    : CellList::none;
    return result;
  }

  CellList::Face ElementFile::face_key(const Element &element, const unsigned int bits) const
  {
    std::array<unsigned int, 8> chosen = corners(element);
    for (unsigned int v = 0; v < chosen.size(); ++v)
      if ((bits >> v & 1) == 0)
        chosen[v] = CellList::none;
    std::sort(chosen.begin(), chosen.end());
    return {{chosen[0], chosen[1], chosen[2], chosen[3]}};
  }

  CellList ElementFile::to_cells(const unsigned int dim) const
  {
    unsigned int file_dim = 0;
    for (const Element &element : elements)
      file_dim = std::max(file_dim, element.type->shape.dim);
    AssertThrow(file_dim > 0, ExcBadInput("It has no cells."));
    AssertThrow(file_dim == dim,
                ExcBadInput(concat("Its cells are ", file_dim, "D, but the dimension is ", dim, ".",
                                   file_dim < dim ? " (Gmsh saves only what is in a physical group, if there "
                                                    "is any: the cells need one too.)"
                                                  : "")));
    CellList list;
    list.dim = dim;
    list.vertices = nodes;
    const CellElements cells = add_cells(*this, list);
    if (dim > 1)
      add_curvature(*this, cells, list);
    add_faces(*this, list);
    flatten(list);
    if (dim == 3 && list.is_mixed())
      cut_into_boxes(list);
    return list;
  }
} // namespace fvsdg::internal
