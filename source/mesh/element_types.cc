#include "mesh/element_types.h"

#include <fvsdg/base/exceptions.h>

#include <map>
#include <set>

namespace fvsdg::internal
{
  namespace
  {
    using LatticeNodes = std::vector<ElementShape::Node>;
    using CornerLists = std::vector<std::vector<unsigned int>>;

    /// The edges and then the faces, in the order and orientation in which Gmsh lists the nodes inside them.
    const CornerLists &gmsh_entities(const ElementShape &shape)
    {
      // clang-format off
      static const std::map<std::pair<unsigned int, unsigned int>, CornerLists> entities = {
        {{0, 1}, {}},
        {{1, 2}, {}},
        {{2, 3}, {{0, 1}, {1, 2}, {2, 0}}},
        {{2, 4}, {{0, 1}, {1, 2}, {2, 3}, {3, 0}}},
        {{3, 4}, {{0, 1}, {1, 2}, {2, 0}, {3, 0}, {3, 2}, {3, 1},
                  {0, 2, 1}, {0, 1, 3}, {0, 3, 2}, {3, 1, 2}}},
        {{3, 6}, {{0, 1}, {0, 2}, {0, 3}, {1, 2}, {1, 4}, {2, 5}, {3, 4}, {3, 5}, {4, 5},
                  {0, 1, 4, 3}, {0, 3, 5, 2}, {1, 2, 5, 4}}},
        {{3, 8}, {{0, 1}, {0, 3}, {0, 4}, {1, 2}, {1, 5}, {2, 3}, {2, 6}, {3, 7}, {4, 5}, {4, 7}, {5, 6},
                  {6, 7}, {0, 3, 2, 1}, {0, 1, 5, 4}, {0, 4, 7, 3}, {1, 2, 6, 5}, {2, 3, 7, 6},
                  {4, 5, 6, 7}}}};
      // clang-format on
      return entities.at({shape.dim, shape.n_corners});
    }

    LatticeNodes gmsh_nodes(const ElementShape &shape, int degree, bool is_complete);

    /// Those inside a line come in a row. Others are the nodes of a smaller element of the same shape.
    LatticeNodes inner_nodes(const ElementShape &shape, const int degree)
    {
      if (degree <= static_cast<int>(shape.simplex_dim()))
        return {};
      const unsigned int inner_degree = degree - shape.simplex_dim() - 1;
      LatticeNodes nodes =
        shape.dim == 1 ? shape.lattice(inner_degree) : gmsh_nodes(shape, inner_degree, true);
      for (ElementShape::Node &node : nodes)
        for (unsigned int d = 0; d < shape.dim; ++d)
          ++node[d];
      return nodes;
    }

    LatticeNodes gmsh_nodes(const ElementShape &shape, const int degree, const bool is_complete)
    {
      const auto corner = [&](const unsigned int v)
      { return shape.corner(shape.is_box() ? v ^ (v >> 1 & 1) : v); };
      LatticeNodes nodes;
      for (unsigned int v = 0; v < (degree == 0 ? 1 : shape.n_corners); ++v)
        nodes.push_back({{degree * corner(v)[0], degree * corner(v)[1], degree * corner(v)[2]}});

      for (const std::vector<unsigned int> &entity : gmsh_entities(shape))
      {
        const ElementShape part{entity.size() == 2 ? 1U : 2U, static_cast<unsigned int>(entity.size())};
        const ElementShape::Node origin = corner(entity[0]), first = corner(entity[1]),
                                 last = corner(entity.back());
        for (const ElementShape::Node &inner : inner_nodes(part, is_complete || part.dim == 1 ? degree : 0))
        {
          ElementShape::Node &node = nodes.emplace_back();
          for (unsigned int d = 0; d < 3; ++d)
            node[d] =
              degree * origin[d] + inner[0] * (first[d] - origin[d]) + inner[1] * (last[d] - origin[d]);
        }
      }
      const LatticeNodes inner = inner_nodes(shape, is_complete ? degree : 0);
      nodes.insert(nodes.end(), inner.begin(), inner.end());
      return nodes;
    }

    std::map<long long, ElementType> make_gmsh_types()
    {
      std::map<long long, ElementType> types;
      // The codes are those of the degrees from 1 on; 0 stands for none.
      const auto add =
        [&](const ElementShape &shape, const bool is_complete, const std::vector<long long> &codes)
      {
        for (unsigned int degree = 1; degree <= codes.size(); ++degree)
          types[codes[degree - 1]] = {shape, degree, is_complete, gmsh_nodes(shape, degree, is_complete)};
      };
      add({0, 1}, true, {15});
      add({1, 2}, true, {1, 8, 26, 27});
      add({2, 3}, true, {2, 9, 21, 23});
      add({2, 4}, true, {3, 10, 36, 37});
      add({2, 4}, false, {0, 16, 39, 40});
      add({3, 4}, true, {4, 11, 29, 30});
      add({3, 6}, true, {6, 13});
      add({3, 8}, true, {5, 12, 92, 93});
      add({3, 8}, false, {0, 17, 99, 100});
      types.erase(0);
      return types;
    }

    const ElementType &gmsh_type(const WordReader &reader, const long long code)
    {
      static const std::map<long long, ElementType> types = make_gmsh_types();
      if (std::set<long long>{7, 14, 19, 118, 119}.count(code) > 0)
        reader.refuse("there is a pyramid, which cannot be cut into hexahedra. Mesh with tetrahedra, prisms "
                      "and hexahedra.");
      if (types.count(code) == 0)
        reader.refuse(concat("element type ", code,
                             " cannot be read. Save the mesh with Mesh.ElementOrder at most 4, or 2 for "
                             "prisms, and Mesh.SecondOrderIncomplete = 0."));
      return types.at(code);
    }
  } // namespace

  const ElementType &read_gmsh_type(WordReader &reader)
  {
    return gmsh_type(reader, reader.integer());
  }

  const ElementType &read_su2_type(WordReader &reader)
  {
    static const std::map<long long, long long> gmsh_codes = {{3, 1},  {5, 2},  {9, 3}, {10, 4},
                                                              {12, 5}, {13, 6}, {14, 7}};
    const long long code = reader.integer();
    if (gmsh_codes.count(code) == 0)
      reader.refuse(concat("element type ", code, " is none of 3, 5, 9, 10, 12 and 13."));
    return gmsh_type(reader, gmsh_codes.at(code));
  }

  const ElementType &read_ucd_type(WordReader &reader)
  {
    static const std::map<std::string_view, long long> gmsh_codes = {
      {"pt", 15}, {"line", 1}, {"tri", 2}, {"quad", 3}, {"tet", 4}, {"hex", 5}, {"prism", 6}, {"pyr", 7}};
    const std::string_view name = reader.word();
    if (gmsh_codes.count(name) == 0)
      reader.refuse(concat(WordReader::shown(name), " is not a kind of cell."));
    return gmsh_type(reader, gmsh_codes.at(name));
  }
} // namespace fvsdg::internal
