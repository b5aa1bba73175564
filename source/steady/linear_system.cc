#include "steady/linear_system.h"

#include "steady/dense_blocks.h"
#include "steady/settings.h"

namespace fvsdg::internal
{
  namespace
  {
    /// The step of a finite difference, as a share of the unknowns' sizes.
    constexpr double difference_step = 1e-7;

  } // namespace

  LinearSystem::LinearSystem(SteadyEquations &equations, const Grid &grid, const CellGraph &graph)
    : equations(equations), grid(grid), graph(graph), ilu(graph, equations.block_size())
  {
  }

  double LinearSystem::bytes_needed(const Grid &grid, const unsigned int n_components)
  {
    constexpr double other_vectors = 10;
    const double n = n_components * grid.n_modes();
    return static_cast<double>(grid.n_global_cells) * n *
           (sizeof(float) * (n * (grid.shape().n_faces() + 1) + Gmres::most_iterations) +
            sizeof(double) * other_vectors);
  }

  void LinearSystem::assemble(const Point &point)
  {
    const std::size_t n = equations.block_size();
    shifted.assign(point.solution.begin(), point.solution.end());
    for (const std::vector<unsigned int> &cells : graph.colors)
    {
      std::vector<std::pair<std::size_t, float *>> blocks;
      for (const unsigned int cell : cells)
        for (const unsigned int row_cell : graph.stencils[cell])
          blocks.emplace_back(row_cell * n, ilu.block(row_cell, cell));

      for (std::size_t j = 0; j < n; ++j)
      {
        for (const unsigned int cell : cells)
          shifted[equations.index_of(cell, j)] += difference_step * equations.size_of(cell, j);
        equations.evaluate(shifted.data(), shifted_values);
        for (const unsigned int cell : cells)
          shifted[equations.index_of(cell, j)] = point.solution[equations.index_of(cell, j)];
        for (const auto &[first, block] : blocks)
          for (std::size_t i = 0; i < n; ++i)
            block[j * n + i] = static_cast<float>((point.values[first + i] - shifted_values[first + i]) *
                                                  (1 / difference_step));
      }
    }
    for (unsigned int cell = 0; cell < grid.n_owned; ++cell)
    {
      float *diagonal = ilu.block(cell, cell);
      for (std::size_t i = 0; i < n; ++i)
        diagonal[i * n + i] += static_cast<float>(point.inertia[cell]);
    }
    ilu.factorize();
  }

  void LinearSystem::multiply(const Point &point, Gmres::Vector &x)
  {
    double square = dense_blocks::sum_of_products(x.size(), x.data(), x.data());
    Reduction().sum(square).all_reduce(grid.communicator);
    const double step = difference_step * std::sqrt(static_cast<double>(grid.n_global_cells) / square),
                 inverse = 1 / step;

    const std::size_t n = equations.block_size();
    for (std::size_t cell = 0; cell < grid.n_owned; ++cell)
      for (std::size_t j = 0; j < n; ++j)
      {
        const std::size_t index = equations.index_of(cell, j);
        shifted[index] = point.solution[index] + step * equations.size_of(cell, j) * x[cell * n + j];
      }
    equations.evaluate(shifted.data(), shifted_values);
    for (std::size_t cell = 0; cell < grid.n_owned; ++cell)
      for (std::size_t i = cell * n; i < (cell + 1) * n; ++i)
        x[i] =
          static_cast<float>(point.inertia[cell] * x[i] + inverse * (point.values[i] - shifted_values[i]));
  }

  Gmres::Result LinearSystem::solve(const dealii::Vector<double> &solution, const std::vector<double> &values,
                                    const std::vector<double> &inertia, std::vector<double> &x)
  {
    const Point point{solution, values, inertia};
    if (is_stale)
      assemble(point);

    Gmres::Vector vector(values.begin(), values.end());
    const Gmres::Result result =
      gmres.solve([&](Gmres::Vector &v) { multiply(point, v); }, [&](Gmres::Vector &v) { ilu.solve(v); },
                  newton::linear_reduction, grid.communicator, vector);
    x.assign(vector.begin(), vector.end());

    // A new preconditioner is due once the old one has lost as much work as that takes.

    if (is_stale)
    {
      fresh_iterations = result.iterations;
      lost_iterations = 0;
    }
    lost_iterations += std::max(result.iterations - fresh_iterations, 0.);
    is_stale = !(result.reduction <= newton::linear_reduction) ||
               lost_iterations >
                 newton::column_cost * static_cast<double>(graph.colors.size()) * equations.block_size();
    return result;
  }
} // namespace fvsdg::internal
