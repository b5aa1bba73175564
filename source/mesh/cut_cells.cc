#include "base/text.h"
#include "grid/geometry.h"
#include "mesh/cell_list.h"
#include <fvsdg/base/exceptions.h>

#include <algorithm>

namespace fvsdg::internal
{
  namespace
  {
    class CellCutter
    {
    public:
      explicit CellCutter(CellList &list) : list(list) {}

      /// A corner lies on `dim` faces. The vertices of its box are the centres of where any of those meet.
      void cut(const CellList::Cell &cell)
      {
        const ElementShape shape = list.shape(cell);
        const std::vector<unsigned int> all_faces = shape.faces();
        const unsigned int whole = (1U << shape.n_corners) - 1, middle = add_centre(vertices_of(cell, whole));
        for (unsigned int corner = 0; corner < shape.n_corners; ++corner)
        {
          std::vector<unsigned int> faces;
          std::copy_if(all_faces.begin(), all_faces.end(), std::back_inserter(faces),
                       [&](const unsigned int face) { return (face >> corner & 1) == 1; });
          CellList::Cell &box = boxes.emplace_back(cell);
          box.n_corners = 0;
          for (unsigned int v = 0; v < 1U << list.dim; ++v)
          {
            unsigned int common = whole;
            for (unsigned int d = 0; d < list.dim; ++d)
              common &= (v >> d & 1) == 0 ? faces[d] : whole;
            box.vertices[v] = common == whole ? middle : shared_centre(vertices_of(cell, common));
          }
          for (unsigned int d = 0; d < list.dim; ++d)
            if (const auto id = list.boundary_ids.find(key_of(vertices_of(cell, faces[d])));
                id != list.boundary_ids.end())
              boundary_ids[CellList::key(list.face(box, 2 * d))] = id->second;
        }
      }

      void finish()
      {
        list.cells = std::move(boxes);
        list.boundary_ids = std::move(boundary_ids);
      }

    private:
      static std::vector<unsigned int> vertices_of(const CellList::Cell &cell, const unsigned int corners)
      {
        std::vector<unsigned int> vertices;
        for (unsigned int v = 0; v < cell.vertices.size(); ++v)
          if ((corners >> v & 1) == 1)
            vertices.push_back(cell.vertices[v]);
        return vertices;
      }

      static CellList::Face key_of(const std::vector<unsigned int> &vertices)
      {
        CellList::Face face;
        for (unsigned int v = 0; v < face.size(); ++v)
          face[v] = v < vertices.size() ? vertices[v] : CellList::none;
        return CellList::key(face);
      }

      /// Summing differences keeps a coordinate exact where it is constant.
      unsigned int add_centre(const std::vector<unsigned int> &vertices)
      {
        const Position first = list.vertices[vertices[0]];
        Position sum{};
        for (const unsigned int v : vertices)
          sum = moved(sum, 1, moved(list.vertices[v], -1, first));
        list.vertices.push_back(moved(first, 1. / vertices.size(), sum));
        return list.vertices.size() - 1;
      }

      unsigned int shared_centre(const std::vector<unsigned int> &vertices)
      {
        if (vertices.size() == 1)
          return vertices[0];
        const auto [entry, is_new] = centres.try_emplace(key_of(vertices));
        if (is_new)
          entry->second = add_centre(vertices);
        return entry->second;
      }

      CellList &list;
      std::vector<CellList::Cell> boxes;
      std::map<CellList::Face, unsigned int> centres, boundary_ids;
    };

    /// Such as "10 triangles and 37 quadrilaterals".
    std::string count_shapes(const CellList &list)
    {
      const std::map<unsigned int, std::string> names = {{3, "triangles"},
                                                         {4, list.dim == 2 ? "quadrilaterals" : "tetrahedra"},
                                                         {6, "prisms"},
                                                         {8, "hexahedra"}};
      std::map<unsigned int, std::size_t> counts;
      for (const CellList::Cell &cell : list.cells)
        ++counts[list.shape(cell).n_corners];
      std::vector<std::string> parts;
      parts.reserve(counts.size());
      for (const auto &[n_corners, count] : counts)
        parts.push_back(concat(count, ' ', names.at(n_corners)));
      return join(parts, " and ");
    }
  } // namespace

  void cut_into_boxes(CellList &list)
  {
    const std::string before = count_shapes(list);
    CellCutter cutter(list);
    for (const CellList::Cell &cell : list.cells)
      cutter.cut(cell);
    cutter.finish();
    list.warnings.push_back(
      concat("The mesh's ", before, " are cut into ", count_shapes(list), ".",
             list.dim == 2 ? " Set Mesh/Cell shape = triangle for triangles instead." : ""));
  }
} // namespace fvsdg::internal
