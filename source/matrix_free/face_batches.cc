#include "matrix_free/face_batches.h"

#include <fvsdg/base/exceptions.h>
#include <fvsdg/matrix_free/evaluation.h>

#include <map>

namespace fvsdg::internal
{
  namespace
  {
    template <int dim>
    class BatchPacker
    {
    public:
      BatchPacker(FaceBatches &result, const MatrixFreeSpace<dim> &space, const Grid &grid,
                  const BoundaryConditions &conditions)
        : visits(grid.faces.size()), result(result), space(space), grid(grid), condition_of(grid, conditions),
          evaluator(space.matrix_free)
      {
        for (unsigned int f = 0; f < 2 * dim; ++f)
          points.emplace_back(grid, grid.shape().on_face(f, grid.basis->face_rule.points));
      }

      /// Returns whether the grid has such a face.
      bool add_batch(const unsigned int batch)
      {
        const auto interior = space.side_of(batch, true);
        const auto exterior = batch < space.matrix_free.n_inner_face_batches() ? space.side_of(batch, false)
                                                                               : std::pair(none, none);
        const bool owns_interior = interior.first < grid.n_owned;
        const auto &own = owns_interior ? interior : exterior, &other = owns_interior ? exterior : interior;
        if (own.first < grid.n_owned)
          for (const Grid::Link &link : grid.links(own.first, own.second))
            if (link.neighbor == other.first)
            {
              ++visits[link.face];
              add(grid.faces[link.face], batch,
                  link.is_inside == owns_interior ? Via::face_interior : Via::face_exterior);
              return true;
            }
        return false;
      }

      /// A face that has no batch is reached through its cells.
      void add(const Grid::Face &face, const unsigned int batch, const Via inside)
      {
        const unsigned int condition = face.outside == none ? condition_of(face) : none;
        const bool is_curved = grid.cells[face.inside].curved != none;
        unsigned int &number = open
                                 .try_emplace({{condition, face.inside_face, face.outside_face, face.match,
                                                is_curved, static_cast<unsigned int>(inside)}},
                                              none)
                                 .first->second;
        if (number == none || result.packs[number].count == n_lanes)
        {
          number = result.packs.size();
          if (batch != none)
            result.pack_at[batch] = number;
          const Via outside = inside == Via::cell            ? Via::cell
                              : inside == Via::face_interior ? Via::face_exterior
                                                             : Via::face_interior;
          result.packs.push_back({{{}, {}, inside, face.inside_face},
                                  {{}, {}, outside, face.outside_face},
                                  0,
                                  condition,
                                  face.match,
                                  is_curved,
                                  std::vector<Pack>((is_curved ? points[0].size() : 1) * (dim + 1))});
        }

        FaceBatches::FacePack &pack = result.packs[number];
        for (const auto &[side, cell] : {std::pair(&pack.inside, face.inside), {&pack.outside, face.outside}})
        {
          std::fill(side->cells.begin() + pack.count, side->cells.end(), cell);
          std::fill(side->batches.begin() + pack.count, side->batches.end(),
                    batch != none ? batch : space.batches[cell]);
        }
        if (batch != none)
          evaluator.reinit(batch);
        for (unsigned int q = 0; q < pack.geometry.size() / (dim + 1); ++q)
        {
          const Position normal =
            batch != none ? batch_normal(face, inside, is_curved, q) : grid_normal(face, q);
          const double area = norm(normal);
          for (unsigned int d = 0; d <= dim; ++d)
            for (unsigned int l = pack.count; l < n_lanes; ++l)
              pack.geometry[q * (dim + 1) + d][l] = d < dim ? normal[d] / area : area;
        }
        ++pack.count;
      }

      /// Later faces go to new packs.
      void close() { open.clear(); }

      /// By face of the grid.
      std::vector<unsigned int> visits;

    private:
      /// The outward normal times the area, at one of the inside's points.
      Position batch_normal(const Grid::Face &face, const Via inside, const bool is_curved,
                            const unsigned int point) const
      {
        const bool is_reversed = inside == Via::face_exterior;
        unsigned int q = 0;
        if (is_curved)
        {
          const Position x = points[face.inside_face].position(face.inside, point);
          q = nearest_point(is_reversed && face.label != none ? moved(x, -1, grid.shifts[face.label]) : x);
        }
        const double area = evaluator.JxW(q)[0] / grid.basis->face_rule.weights[q];
        Position normal{};
        for (unsigned int d = 0; d < dim; ++d)
          normal[d] = (is_reversed ? -area : area) * evaluator.normal_vector(q)[d][0];
        return normal;
      }

      Position grid_normal(const Grid::Face &face, const unsigned int point) const
      {
        const Metric metric = points[face.inside_face].metric(face.inside, point);
        return moved({}, grid.shape().sign_of(face.inside_face), metric.rows[face.inside_face / 2]);
      }

      /// MatrixFree orders the points by the face's own orientation, and the grid by the cell's.
      unsigned int nearest_point(const Position &x) const
      {
        std::pair<double, unsigned int> nearest(std::numeric_limits<double>::infinity(), 0);
        for (unsigned int q = 0; q < evaluator.n_q_points; ++q)
        {
          Position offset = x;
          for (unsigned int d = 0; d < dim; ++d)
            offset[d] -= evaluator.quadrature_point(q)[d][0];
          nearest = std::min(nearest, {dot(offset, offset), q});
        }
        return nearest.second;
      }

      FaceBatches &result;
      const MatrixFreeSpace<dim> &space;
      const Grid &grid;
      const ConditionFinder condition_of;
      DGPFaceEvaluation<dim, -1, 0, 1, double, OneLane> evaluator;
      std::vector<Geometry> points;

      /// By kind of face, the last pack.
      std::map<std::array<unsigned int, 6>, unsigned int> open;
    };
  } // namespace

  template <int dim>
  FaceBatches::FaceBatches(const MatrixFreeSpace<dim> &space, const Grid &grid,
                           const BoundaryConditions &conditions)
    : pack_at(space.matrix_free.n_inner_face_batches() + space.matrix_free.n_boundary_face_batches(), none)
  {
    // The ranges are those of a loop that does nothing.
    std::vector<BatchRange> ranges;
    DistributedVector source, destination;
    space.matrix_free.initialize_dof_vector(source);
    space.matrix_free.initialize_dof_vector(destination);
    space.loop([](const BatchRange &) {}, [&](const BatchRange &range) { ranges.push_back(range); },
               destination, source);

    BatchPacker<dim> packer(*this, space, grid, conditions);
    bool is_wrong = false;
    for (const auto &[first, end] : ranges)
    {
      for (unsigned int batch = first; batch < end; ++batch)
        is_wrong = !packer.add_batch(batch) || is_wrong;
      packer.close();
    }

    // Both ranks know a face between them, and one must visit it.
    first_omitted = packs.size();
    double n_missing = 0;
    for (unsigned int i = 0; i < grid.faces.size(); ++i)
    {
      const Grid::Face &face = grid.faces[i];
      is_wrong = is_wrong || packer.visits[i] > 1;
      if (face.outside != none && std::max(face.inside, face.outside) >= grid.n_owned)
        n_missing += 0.5 - packer.visits[i];
      else if (packer.visits[i] == 0 && face.outside == none)
        is_wrong = true;
      else if (packer.visits[i] == 0)
        packer.add(face, none, Via::cell);
    }
    Reduction().any(is_wrong).sum(n_missing).all_reduce(grid.communicator);
    AssertThrow(!is_wrong && n_missing == 0,
                ExcBadInput("The matrix free back end cannot take this mesh: MatrixFree::loop does not visit "
                            "each of its faces once. Use the native back end."));
  }

  template FaceBatches::FaceBatches(const MatrixFreeSpace<2> &, const Grid &, const BoundaryConditions &);
  template FaceBatches::FaceBatches(const MatrixFreeSpace<3> &, const Grid &, const BoundaryConditions &);
} // namespace fvsdg::internal
