#include "subcells/prolongation.h"
#include "subcells/weno.h"

namespace fvsdg::internal
{
  namespace
  {
    /// The change of each field from the centre of a subcell to that of its upper half along an axis. At the
    /// rim of the cell the next two differences count.
    void half_changes(const SubcellSpace &space, const double *parent, const Lanes<unsigned int> &subcells,
                      const unsigned int stride, Pack *changes)
    {
      const unsigned int n = space.basis.n, n_subcells = space.basis.n_subcells;
      Lanes<unsigned int> firsts;
      for (unsigned int l = 0; l < n_lanes; ++l)
      {
        const unsigned int place = subcells[l] / stride % n;
        firsts[l] = subcells[l] - (place == 0 ? 0 : place + 1 == n ? 2 : 1) * stride;
      }
      const auto value = [&](const unsigned int c, const unsigned int i) {
        return make_pack([&](const unsigned int l)
                         { return parent[c * n_subcells + firsts[l] + i * stride]; });
      };
      const auto limited = [&](const unsigned int c, const unsigned int i)
      {
        return c == 0 && space.n_fields > space.n_components ? value(0, i) + value(space.n_components, i)
                                                             : value(c, i);
      };

      // The level of dry land is no surface.
      const Pack least =
        space.equation.may_vanish ? math::min(value(0, 0), math::min(value(0, 1), value(0, 2))) : Pack(1.);
      for (unsigned int c = 0; c < space.n_fields; ++c)
        changes[c] = math::if_less(
          Pack(math::tiny), least,
          0.5 * half_minmod(limited(c, 1) - limited(c, 0), limited(c, 2) - limited(c, 1)), Pack(0.));
      if (space.n_fields > space.n_components)
        changes[0] -= changes[space.n_components];
    }
  } // namespace

  // Here the lanes hold subcells of the child.
  void prolong(const SubcellSpace &space, const InvariantSet &set, const bool has_slopes,
               const double *parent, const unsigned int child, double *row)
  {
    const unsigned int dim = space.basis.dim, n = space.basis.n, n_subcells = space.basis.n_subcells,
                       n_corners = 1U << dim;
    std::vector<Pack> means(space.n_fields), changes(means), corners(std::size_t(space.n_fields) * n_corners);
    for (unsigned int first = 0; first < n_subcells; first += n_lanes)
    {
      const unsigned int count = std::min(n_subcells - first, n_lanes);
      Lanes<unsigned int> sources{}, halves{};
      for (unsigned int l = 0; l < n_lanes; ++l)
        for (unsigned int d = 0, stride = 1; d < dim; ++d, stride *= n)
        {
          const unsigned int place = (child >> d & 1) * n + (first + std::min(l, count - 1)) / stride % n;
          sources[l] += place / 2 * stride;
          halves[l] += place % 2 << d;
        }

      for (unsigned int c = 0; c < space.n_fields; ++c)
      {
        means[c] = make_pack([&](const unsigned int l) { return parent[c * n_subcells + sources[l]]; });
        std::fill_n(&corners[c * n_corners], n_corners, means[c]);
      }
      for (unsigned int d = 0, stride = 1; has_slopes && d < dim; ++d, stride *= n)
      {
        half_changes(space, parent, sources, stride, changes.data());
        for (unsigned int i = 0; i < corners.size(); ++i)
          corners[i] += (i >> d & 1) != 0 ? changes[i / n_corners] : -changes[i / n_corners];
      }

      const Pack theta = set.theta(means.data(), n_corners, corners.data());
      for (unsigned int c = 0; c < space.n_fields; ++c)
      {
        const Pack half =
          make_pack([&](const unsigned int l) -> double { return corners[c * n_corners + halves[l]][l]; });
        const Pack scaled = means[c] + theta * (half - means[c]);
        for (unsigned int l = 0; l < count; ++l)
          row[c * n_subcells + first + l] = scaled[l];
      }
    }
  }
} // namespace fvsdg::internal
