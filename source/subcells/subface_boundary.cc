#include "subcells/subface_boundary.h"

namespace fvsdg::internal
{
  SubfaceBoundary::SubfaceBoundary(SubcellSpace &space, const Problem &problem)
    : space(space), condition_of(space.grid, problem.boundaries), models(problem.boundary_models()),
      geometry(std::size_t(space.basis.dim + 1) * space.basis.n_subfaces),
      given_fields(std::size_t(space.equation.given.n_components) * space.basis.n_subfaces)
  {
    for (unsigned int f = 0; f < 2 * space.basis.dim; ++f)
      points.emplace_back(space.grid, space.grid.shape().on_face(f, space.basis.subface_centres));
    rows.resize(n_lanes * std::max(geometry.size(), given_fields.size()));

    // The packs change from stage to stage, so no values can be kept.
    for (unsigned int condition = 0; condition < models.size(); ++condition)
    {
      GivenField state = problem.boundary_state(condition);
      state.field.depends_on_time = true;
      given_states.emplace_back(std::move(state));
    }
  }

  std::vector<SubfaceBoundary::FacePack> SubfaceBoundary::pack(const std::vector<unsigned int> &faces) const
  {
    std::vector<FacePack> packs;
    std::vector<unsigned int> open(models.size() * points.size(), none);
    for (const unsigned int index : faces)
    {
      const Grid::Face &face = space.grid.faces[index];
      const unsigned int condition = condition_of(face);
      unsigned int &number = open[condition * points.size() + face.inside_face];
      if (number == none || packs[number].count == n_lanes)
      {
        number = packs.size();
        packs.push_back({{}, {}, 0, face.inside_face, condition});
      }
      FacePack &pack = packs[number];
      std::fill(pack.faces.begin() + pack.count, pack.faces.end(), index);
      std::fill(pack.cells.begin() + pack.count++, pack.cells.end(), face.inside);
    }
    return packs;
  }

  void SubfaceBoundary::load(const FacePack &pack, const double time, std::exception_ptr &fault)
  {
    loaded = &pack;
    loaded_time = time;
    for (unsigned int l = 0; l < pack.count; ++l)
      space.geometry.face_normals(pack.cells[l], pack.face, &rows[l * geometry.size()]);
    load_rows(rows.data(), geometry.size(), first_lanes(pack.count), geometry.data());

    for (unsigned int l = 0; !given_fields.empty() && l < pack.count; ++l)
      space.geometry.given_fields(pack.cells[l], pack.face / 2, pack.face % 2 * space.basis.n, 1, time,
                                  &rows[l * given_fields.size()], fault);
    load_rows(rows.data(), given_fields.size(), first_lanes(pack.count), given_fields.data());

    SampledField &state = given_states[pack.condition];
    given_state.resize(state ? space.n_components * space.basis.n_subfaces : 0);
    if (state)
      state.evaluate(0, points[pack.face], pack.cells, time, given_state.data(), fault);
  }

  void SubfaceBoundary::outer_states(Pack *inside, Pack *outside) const
  {
    std::copy(
      inside,
      std::copy(given_fields.begin(), given_fields.end(), inside + space.n_fields * space.basis.n_subfaces),
      outside);
    std::copy(given_state.begin(), given_state.end(), outside);
    model().outer_states({centres(), loaded->cells, normals(), loaded_time,
                          space.physics.offset_in(inside, space.basis.n_subfaces)},
                         inside, outside);
  }
} // namespace fvsdg::internal
