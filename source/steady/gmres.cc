#include "steady/gmres.h"

#include "steady/dense_blocks.h"

namespace fvsdg::internal
{
  namespace
  {
    void add_multiple(const double factor, const Gmres::Vector &x, Gmres::Vector &y)
    {
      const auto a = static_cast<float>(factor);
      for (std::size_t i = 0; i < y.size(); ++i)
        y[i] += a * x[i];
    }
  } // namespace

  std::vector<double> Gmres::orthonormalize(const unsigned int k, const MPI_Comm communicator)
  {
    Vector &v = basis[k];
    std::vector<double> column(k);
    for (unsigned int j = 0; j < k; ++j)
      column[j] = dense_blocks::sum_of_products(v.size(), v.data(), basis[j].data());
    Reduction().sum(column).all_reduce(communicator);
    for (unsigned int j = 0; j < k; ++j)
      add_multiple(-column[j], basis[j], v);

    double square = dense_blocks::sum_of_products(v.size(), v.data(), v.data());
    Reduction().sum(square).all_reduce(communicator);
    column.push_back(std::sqrt(square));
    const auto inverse = static_cast<float>(square > 0 ? 1 / column.back() : 0);
    for (float &entry : v)
      entry *= inverse;
    return column;
  }

  Gmres::Result Gmres::solve(const Operator &matrix, const Operator &preconditioner, const double reduction,
                             const MPI_Comm communicator, Vector &x)
  {
    basis[0] = x;
    std::vector<double> rhs = orthonormalize(0, communicator), cosines, sines;
    const double first = rhs[0];

    // Givens rotations keep the Hessenberg matrix triangular.
    std::vector<std::vector<double>> columns;
    Result result;
    for (unsigned int &k = result.iterations; k < most_iterations && result.reduction > reduction; ++k)
    {
      basis[k + 1] = basis[k];
      preconditioner(basis[k + 1]);
      matrix(basis[k + 1]);
      std::vector<double> &h = columns.emplace_back(orthonormalize(k + 1, communicator));
      for (unsigned int j = 0; j < k; ++j)
      {
        const double upper = h[j], lower = h[j + 1];
        h[j] = cosines[j] * upper + sines[j] * lower;
        h[j + 1] = cosines[j] * lower - sines[j] * upper;
      }
      const double length = std::hypot(h[k], h[k + 1]);
      cosines.push_back(h[k] / length);
      sines.push_back(h[k + 1] / length);
      h[k] = length;
      rhs.push_back(-sines[k] * rhs[k]);
      rhs[k] *= cosines[k];
      result.reduction = std::abs(rhs[k + 1]) / first;
    }

    std::fill(x.begin(), x.end(), 0.F);
    for (unsigned int k = result.iterations; k-- > 0;)
    {
      const double y = rhs[k] / columns[k][k];
      for (unsigned int j = 0; j < k; ++j)
        rhs[j] -= y * columns[k][j];
      add_multiple(y, basis[k], x);
    }
    preconditioner(x);
    return result;
  }
} // namespace fvsdg::internal
