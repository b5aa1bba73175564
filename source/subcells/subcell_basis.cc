#include "subcells/subcell_basis.h"

#include "grid/projection.h"

namespace fvsdg::internal
{
  namespace
  {
    /// The product over the axes of `table(part, exponent)`, for each part of a box and each mode.
    Matrix tensor_table(const Modes &modes, const unsigned int n_parts, const Matrix &table)
    {
      return {n_parts, modes.size(),
              [&](unsigned int part, const unsigned int m)
              {
                double product = 1;
                for (unsigned int d = 0; d < modes.shape.dim; ++d, part /= table.rows())
                  product *= table(part % table.rows(), modes.exponents(m)[d]);
                return product;
              }};
    }

    Matrix least_squares(const Matrix &matrix)
    {
      return (matrix.transposed() * matrix).inverse() * matrix.transposed();
    }

    /// The number of the part that holds a point, in a box with `n` parts a direction.
    unsigned int part_at(const Position &point, const unsigned int dim, const unsigned int n)
    {
      unsigned int part = 0;
      for (unsigned int d = dim; d-- > 0;)
        part = part * n + static_cast<unsigned int>(point[d] * n);
      return part;
    }
  } // namespace

  Matrix interval_means(const unsigned int degree, const unsigned int n)
  {
    const ReferenceCell line{1};
    const Rule piece = line.gauss(degree + 1);
    const Matrix values = Modes(line, degree).values(composite_rule(line, piece, n).points);
    return {n, degree + 1,
            [&](const unsigned int i, const unsigned int m)
            {
              double mean = 0;
              for (unsigned int q = 0; q < piece.size(); ++q)
                mean += piece.weights[q] * values(i * piece.size() + q, m);
              return m == 0 ? 1 : mean;
            }};
  }

  SubcellBasis::SubcellBasis(const Basis &basis)
    : dim(basis.shape.dim), n(basis.n_subcells_1d()), n_subfaces(basis.n_subcells() / n),
      n_subcells(basis.n_subcells())
  {
    Assert(!basis.shape.is_triangle && basis.degree > 0, dealii::ExcInternalError());
    const Matrix line = interval_means(basis.degree + 1, n);
    means = tensor_table(basis.modes, n_subcells, line);
    fit = least_squares(means);
    subface_means = tensor_table(basis.face_modes, n_subfaces, line);

    // The normal of a curved face has up to degree k + 1. So has this fit, or it would not keep a uniform
    // flow.
    face_fit = tensor_table(basis.face_modes, n_subfaces, least_squares(line).transposed()).transposed();

    std::vector<double> middles;
    for (unsigned int i = 0; i < n; ++i)
      middles.push_back((i + 0.5) / n);
    centres = basis.shape.tensor_product(middles);
    subface_centres = ReferenceCell{dim - 1}.tensor_product(middles);

    for (unsigned int f = 0; f < 2 * dim; ++f)
      for (unsigned int depth = 0; depth < n; ++depth)
        for (Position point : basis.shape.on_face(f, subface_centres))
        {
          point[f / 2] = middles[f % 2 == 0 ? depth : n - 1 - depth];
          layers.push_back(part_at(point, dim, n));
        }
    for (unsigned int code = 0; code < FaceMatch::n_codes; ++code)
      for (const Position &point : subface_centres)
        matches.push_back(part_at(FaceMatch::from_code(code)(point), dim - 1, n));
  }
} // namespace fvsdg::internal
