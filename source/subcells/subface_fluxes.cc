#include "subcells/subface_fluxes.h"

namespace fvsdg::internal
{
  SubfaceFluxes::SubfaceFluxes(const SubcellSpace &space, SubcellLaw &law, const unsigned int n_places)
    : n_places(n_places), n_points(n_places * space.basis.n_subfaces), length(space.n_components * n_points),
      left(std::size_t(space.n_fields + space.equation.given.n_components) * n_points), right(left),
      left_means(left), right_means(left), space(space), law(law),
      high(std::size_t(space.physics.is_conservative ? 1 : 2) * length), low(high), is_unsafe(n_points)
  {
  }

  void SubfaceFluxes::reconstruct(const Lanes<unsigned int> &cells, const Pack *means,
                                  const Directions line_normals, const Pack *given)
  {
    const unsigned int n_lines = space.basis.n_subfaces;
    law.reconstruct({n_lines, n_places, means, line_normals, cells, left.data(), right.data()});
    for (unsigned int c = 0; c < space.n_fields; ++c, means += n_points + 5 * n_lines)
    {
      std::copy_n(means + 2 * n_lines, n_points, &left_means[c * n_points]);
      std::copy_n(means + 3 * n_lines, n_points, &right_means[c * n_points]);
    }
    const std::size_t first = std::size_t(space.n_fields) * n_points;
    for (std::vector<Pack> *states : {&left, &right, &left_means, &right_means})
      std::copy_n(given, states->size() - first, states->begin() + first);
  }

  void SubfaceFluxes::solve(const Directions normals, const Pack &ratio, const FluxModel *special)
  {
    const Subfaces faces{n_points, left.data(), right.data(), left_means.data(), right_means.data(), normals};
    law.fluxes(special != nullptr ? *special : *law.flux, faces, high.data(), high.data() + length);
    law.find_unsafe(faces, ratio, high.data(), is_unsafe.data());
    Pack is_any_unsafe = 0.;
    for (const Pack &flag : is_unsafe)
      is_any_unsafe += flag;
    if (!any_positive(is_any_unsafe))
      return;

    std::copy(left_means.begin(), left_means.end(), left.begin());
    std::copy(right_means.begin(), right_means.end(), right.begin());
    law.fluxes(special != nullptr ? *special : *law.safe_flux, faces, low.data(), low.data() + length);
    for (std::size_t first = 0; first < high.size(); first += n_points)
      for (unsigned int q = 0; q < n_points; ++q)
        high[first + q] = math::if_less(Pack(0.), is_unsafe[q], low[first + q], high[first + q]);
  }
} // namespace fvsdg::internal
