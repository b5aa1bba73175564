#include "limiters/is_l2.h"
#include "limiters/minmod.h"
#include <fvsdg/base/exceptions.h>

#include <algorithm>

namespace fvsdg::internal
{
  namespace
  {
    using Work = std::array<Pack, Basis::max_modes + 3>;

    unsigned int degree_after_dropping(const unsigned int degree, const IsL2 &settings)
    {
      return settings.even_degrees == IsL2::EvenDegrees::drop_top && degree > 0 && degree % 2 == 0
               ? degree - 1
               : degree;
    }
  } // namespace

  Matrix smoothness_matrix(const Basis &basis, const Position &factors)
  {
    std::vector<Matrix> along = basis.derivatives;
    if (basis.shape.is_triangle) // On the equilateral triangle ∂/∂y = (2 ∂/∂η - ∂/∂ξ) / √3.
      along[1] = Matrix(along[0].rows(), along[0].rows())
                   .add(2 / std::sqrt(3.), along[1])
                   .add(-1 / std::sqrt(3.), along[0]);

    Matrix sum(basis.modes.size(), basis.modes.size());
    for (unsigned int m = 1; m < basis.modes.size(); ++m)
    {
      const std::array<unsigned int, 3> &orders = basis.modes.exponents(m);
      Matrix derivative = Matrix::identity(basis.modes.size());
      double weight = 1;
      for (unsigned int d = 0, taken = 0; d < basis.shape.dim; ++d)
        for (unsigned int i = 1; i <= orders[d]; ++i)
        {
          derivative = along[d] * derivative;
          // On a triangle the binomial coefficient (i + j)! / (i! j!) makes the sum invariant under rotation.
          weight *= factors[d] * (basis.shape.is_triangle ? 1. * ++taken / i : 1);
        }
      sum.add(weight, derivative.transposed() * derivative);
    }
    return sum;
  }

  IsL2Reconstruction::IsL2Reconstruction(const Grid &grid, const IsL2 &settings)
    : grid(grid), settings(settings), kept_degree(degree_after_dropping(grid.basis->degree, settings)),
      by_cell(grid.n_owned)
  {
    AssertThrow(settings.smoothness_weight >= 0 && settings.l2_weight >= 0 &&
                  settings.smoothness_weight + settings.l2_weight > 0,
                ExcBadInput("The weights of the IS/L2 limiter must not be negative, nor both zero."));
    const Modes &modes = grid.basis->modes;
    const unsigned int dim = grid.dim();
    if (grid.shape().is_triangle)
      mode_groups.push_back({{}, 0, 3, {}, {}});
    else
      for (unsigned int d = 0; d < dim + (dim > 1 && modes.degree > 1 ? 1 : 0); ++d)
        mode_groups.push_back({{}, d < dim ? 2 * d : 0, d < dim ? 2U : 0U, {}, {}});

    for (unsigned int m = 1; m < modes.size(); ++m)
    {
      const auto &powers = modes.exponents(m);
      const std::size_t axis = std::find(powers.begin(), powers.end(), modes.degree_of(m)) - powers.begin();
      mode_groups[std::min(axis, mode_groups.size() - 1)].modes.push_back(m);
    }
    for (Group &group : mode_groups)
    {
      group.deviations = Matrix(group.n_faces, group.modes.size(),
                                [&](const unsigned int f, const unsigned int i)
                                { return grid.basis->traces[group.first_face + f](0, group.modes[i]); });
      group.kept_deviations =
        Matrix(group.n_faces, group.modes.size(),
               [&](const unsigned int f, const unsigned int i)
               { return modes.degree_of(group.modes[i]) <= kept_degree ? group.deviations(f, i) : 0; });
    }
  }

  // The paper's saddle-point system (6.30), in 2D (6.40), by its Schur complement. With the Hessian
  // H = ω_IS M_IS + ω_L2 I and the constraints C a = d, the new modes are
  //   a = G d + ω_L2 (H⁻¹ - G C H⁻¹) a_old,  G = H⁻¹ Cᵀ (C H⁻¹ Cᵀ)⁻¹.
  IsL2Reconstruction::Optimum IsL2Reconstruction::solve(const Position &widths) const
  {
    const Basis &basis = *grid.basis;
    const bool as_published = settings.scaling == IsL2::Scaling::paper;
    const double volume = widths[0] * widths[1] * widths[2], length = as_published ? volume : 1;
    Position factors;
    for (unsigned int d = 0; d < 3; ++d)
      factors[d] = std::pow(length / widths[d], 2);
    const Matrix smoothness = smoothness_matrix(basis, factors);
    const double l2_weight = settings.l2_weight * length;

    Optimum optimum;
    for (const Group &group : mode_groups)
    {
      const unsigned int n = group.modes.size();
      const auto is_kept = [&](const unsigned int i)
      { return basis.modes.degree_of(group.modes[i]) <= kept_degree; };
      const Matrix inverse_hessian =
        Matrix(n, n,
               [&](const unsigned int i, const unsigned int j)
               {
                 if (!is_kept(i) || !is_kept(j))
                   return i == j ? 1. : 0.;
                 return settings.smoothness_weight * smoothness(group.modes[i], group.modes[j]) +
                        (i == j ? l2_weight : 0);
               })
          .inverse();

      // The deviations of a linear function sum to zero, so the last constraint follows from the others.
      const unsigned int n_constraints = group.n_faces - (kept_degree == 1 && group.n_faces > 0 ? 1 : 0);
      const Matrix constraints(n_constraints, n,
                               [&](const unsigned int f, const unsigned int i)
                               { return group.kept_deviations(f, i); });
      const Matrix response = inverse_hessian * constraints.transposed();
      const Matrix from_faces = response * (constraints * response).inverse();
      const Matrix from_old = Matrix(inverse_hessian).add(-1, from_faces * response.transposed());
      optimum.emplace_back(n, n + group.n_faces,
                           [&](const unsigned int i, const unsigned int j)
                           {
                             if (j < n)
                               return is_kept(j) ? l2_weight * from_old(i, j) : 0;
                             return j - n < n_constraints ? from_faces(i, j - n) : 0;
                           });
    }
    return optimum;
  }

  const IsL2Reconstruction::Optimum &IsL2Reconstruction::optimum_of(const unsigned int cell)
  {
    AssertIndexRange(cell, by_cell.size());
    if (by_cell[cell] != nullptr)
      return *by_cell[cell];

    // Rounding lets cells share a matrix. Only an affine box has widths that deserve many digits.
    const unsigned int dim = grid.dim();
    const bool is_triangle = grid.shape().is_triangle;
    const double steps = is_triangle || grid.cells[cell].curved != none ? 2 : 0x1p36;
    Position logarithms{}, widths;
    for (unsigned int d = 0; d < dim; ++d)
      logarithms[d] =
        is_triangle ? std::log2(grid.cells[cell].volume) / 2 : -std::log2(grid.inverse_width(cell, d));
    const double unit =
      settings.scaling == IsL2::Scaling::paper ? 0 : (logarithms[0] + logarithms[1] + logarithms[2]) / dim;
    for (unsigned int d = 0; d < 3; ++d)
    {
      logarithms[d] = d < dim ? std::round((logarithms[d] - unit) * steps) / steps : 0;
      widths[d] = std::exp2(logarithms[d]);
    }

    Optimum &optimum = by_shape[logarithms];
    if (optimum.empty())
      optimum = solve(widths);
    return *(by_cell[cell] = &optimum);
  }

  void IsL2Reconstruction::load_neighbors(const Grid::CellPack &pack, Pack *, unsigned int)
  {
    Lanes<const Optimum *> optima;
    for (unsigned int l = 0; l < n_lanes; ++l)
      optima[l] = &optimum_of(pack.cells[l]);
    shapes_in_pack.clear();
    for (unsigned int l = 0; l < n_lanes; ++l)
      if (std::find(optima.begin(), optima.end(), optima[l]) == optima.begin() + l)
        shapes_in_pack.emplace_back(
          optima[l], make_pack([&](const unsigned int i) { return optima[i] == optima[l] ? 1. : 0.; }));
  }

  void IsL2Reconstruction::limit_group(const unsigned int number, const Pack *modes, const Pack *estimates,
                                       const Pack *thresholds, Pack *result) const
  {
    AssertIndexRange(number, mode_groups.size());
    Assert(!shapes_in_pack.empty(), dealii::ExcMessage("Call load_neighbors() first."));
    const Group &group = mode_groups[number];
    const unsigned int n = group.modes.size();
    Work input, output;
    std::copy_n(modes, n, input.begin());
    Pack *deviations = &input[n];
    group.kept_deviations.apply(modes, deviations);
    for (unsigned int f = 0; f < group.n_faces; ++f)
      deviations[f] = tvb_minmod(deviations[f], estimates + 2 * f, thresholds[grid.shape().axis_of(f)]);
    if (kept_degree == 1)
      balance_deviations(group.n_faces, deviations);

    (*shapes_in_pack[0].first)[number].apply(input.data(), result);
    for (unsigned int shape = 1; shape < shapes_in_pack.size(); ++shape)
    {
      (*shapes_in_pack[shape].first)[number].apply(input.data(), output.data());
      for (unsigned int i = 0; i < n; ++i)
        result[i] = math::if_less(Pack(0.), shapes_in_pack[shape].second, output[i], result[i]);
    }
  }

  void IsL2Reconstruction::limit(const TroubledField &field)
  {
    Work old, limited;
    for (unsigned int g = 0; g < mode_groups.size(); ++g)
    {
      const Group &group = mode_groups[g];
      for (unsigned int i = 0; i < group.modes.size(); ++i)
        old[i] = field.modes[group.modes[i]];
      limit_group(g, old.data(), field.estimates + 2 * group.first_face,
                  field.thresholds + grid.shape().axis_of(group.first_face), limited.data());
      for (unsigned int i = 0; i < group.modes.size(); ++i)
        field.modes[group.modes[i]] = limited[i];
    }
  }
} // namespace fvsdg::internal
