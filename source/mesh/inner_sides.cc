// Groups of faces inside a mesh, such as a plate of no thickness.

#include "base/text.h"
#include "mesh/cell_list.h"
#include <fvsdg/base/exceptions.h>

#include <algorithm>
#include <set>

namespace fvsdg::internal
{
  namespace
  {
    /// A cell and the number of one of its faces.
    using CellFace = std::pair<unsigned int, unsigned int>;

    /// For each face with an id, the cells that have it: two if it lies inside the mesh.
    std::map<CellList::Face, std::vector<CellFace>> cells_of_tagged_faces(const CellList &list)
    {
      std::map<CellList::Face, std::vector<CellFace>> cells;
      for (unsigned int c = 0; c < list.cells.size(); ++c)
        for (unsigned int f = 0; f < list.n_faces(list.cells[c]); ++f)
          if (const CellList::Face key = CellList::key(list.face(list.cells[c], f));
              list.boundary_ids.count(key) > 0)
            cells[key].emplace_back(c, f);
      return cells;
    }

    /// Parts the cells round a vertex into fans, within which they are joined by faces that are not cut.
    std::vector<std::vector<unsigned int>> fans_round(const CellList &list, const unsigned int vertex,
                                                      const std::vector<unsigned int> &cells,
                                                      const std::set<CellList::Face> &cut)
    {
      std::vector<unsigned int> fan_of = cells;
      std::map<CellList::Face, std::size_t> first_seen;
      for (std::size_t i = 0; i < cells.size(); ++i)
        for (unsigned int f = 0; f < list.n_faces(list.cells[cells[i]]); ++f)
        {
          const CellList::Face key = CellList::key(list.face(list.cells[cells[i]], f));
          if (cut.count(key) > 0 || std::count(key.begin(), key.end(), vertex) == 0)
            continue;
          const unsigned int own = fan_of[i], other = fan_of[first_seen.emplace(key, i).first->second];
          std::replace(fan_of.begin(), fan_of.end(), own, other);
        }

      std::vector<std::vector<unsigned int>> fans;
      std::map<unsigned int, std::size_t> numbers;
      for (std::size_t i = 0; i < cells.size(); ++i)
      {
        const std::size_t number = numbers.emplace(fan_of[i], fans.size()).first->second;
        fans.resize(numbers.size());
        fans[number].push_back(cells[i]);
      }
      return fans;
    }

    /// Gives each fan round a vertex of the cut a copy of its own. On the cut's free rim there is one fan.
    void split_vertices(CellList &list, const std::set<CellList::Face> &cut)
    {
      std::map<unsigned int, std::vector<unsigned int>> cells_round;
      for (const CellList::Face &face : cut)
        for (const unsigned int vertex : face)
          if (vertex != CellList::none)
            cells_round.try_emplace(vertex);
      for (unsigned int c = 0; c < list.cells.size(); ++c)
        for (unsigned int v = 0; v < list.shape(list.cells[c]).n_corners; ++v)
          if (const auto found = cells_round.find(list.cells[c].vertices[v]); found != cells_round.end())
            found->second.push_back(c);

      std::vector<CellList::Cell> opened = list.cells;
      for (const auto &[vertex, cells] : cells_round)
      {
        const std::vector<std::vector<unsigned int>> fans = fans_round(list, vertex, cells, cut);
        for (std::size_t fan = 1; fan < fans.size(); ++fan)
        {
          const auto copy = static_cast<unsigned int>(list.vertices.size());
          list.vertices.push_back(CellList::Position(list.vertices[vertex]));
          for (const unsigned int c : fans[fan])
            std::replace(opened[c].vertices.begin(),
                         opened[c].vertices.begin() + list.shape(opened[c]).n_corners, vertex, copy);
        }
      }
      list.cells = std::move(opened);
    }

    /// As in Mesh::find_side(), a name comes before an id that is spelt the same.
    bool is_named(const CellList &list, const unsigned int id, const std::string &typed)
    {
      const auto has_name = [&](const auto &entry)
      { return canonical_name(entry.second) == canonical_name(typed); };
      return canonical_name(list.side_name(id)) == canonical_name(typed) ||
             (typed == std::to_string(id) && std::none_of(list.names.begin(), list.names.end(), has_name));
    }
  } // namespace

  std::vector<std::string> open_inner_sides(CellList &list, const std::vector<std::string> &named_sides)
  {
    const auto cells_of = cells_of_tagged_faces(list);
    std::map<unsigned int, std::vector<CellList::Face>> inner_faces;
    std::set<unsigned int> outer_ids;
    for (const auto &[face, cells] : cells_of)
      if (cells.size() == 1)
        outer_ids.insert(list.boundary_ids.at(face));
      else
        inner_faces[list.boundary_ids.at(face)].push_back(face);

    std::set<CellList::Face> cut;
    std::vector<std::string> warnings;
    for (const auto &[id, faces] : inner_faces)
      if (const std::string name = in_quotes(list.side_name(id)); outer_ids.count(id) > 0)
        warnings.push_back(concat("Part of the side ", name,
                                  " lies inside the mesh, and the flow passes through it there. To make that "
                                  "part a side, give it a group and a boundary condition of its own."));
      else if (std::none_of(named_sides.begin(), named_sides.end(),
                            [&, id = id](const std::string &typed) { return is_named(list, id, typed); }))
        warnings.push_back(
          concat("The group ", name,
                 " lies inside the mesh, and the flow passes through it. To make it a wall or "
                 "another side, give it a subsection of Boundary conditions."));
      else
        cut.insert(faces.begin(), faces.end());
    if (cut.empty())
      return warnings;

    split_vertices(list, cut);
    std::map<CellList::Face, unsigned int> ids;
    for (const auto &[face, cells] : cells_of)
    {
      const unsigned int id = list.boundary_ids.at(face);
      const std::size_t n_before = ids.size();
      for (const auto &[c, f] : cells)
        ids[CellList::key(list.face(list.cells[c], f))] = id;
      AssertThrow(cut.count(face) == 0 || ids.size() == n_before + 2,
                  ExcBadInput(concat("It cannot be opened along ", in_quotes(list.side_name(id)),
                                     ", which has a face with all its corners on the free rim. Mesh it with "
                                     "at least two faces across.")));
    }
    list.boundary_ids = std::move(ids);
    return warnings;
  }
} // namespace fvsdg::internal
