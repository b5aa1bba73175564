#pragma once

// The meshes, numberings and vectors that hosts may have.

#include "by_hand.h"
#include "checks.h"

#include "base/compat.h"

#include <deal.II/distributed/tria.h>
#include <deal.II/fe/fe_dgp.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/la_parallel_vector.h>
#include <deal.II/lac/trilinos_vector.h>

#include <random>

using Native = LinearAlgebra::distributed::Vector<double>;
using Trilinos = TrilinosWrappers::MPI::Vector;

/// A ring of curved cells, of which some are finer, on one rank or on all.
struct Host
{
  explicit Host(const bool is_distributed, const FiniteElement<2> &element = FE_DGP<2>(2),
                const unsigned int n = 4)
    : triangulation(is_distributed ? std::make_unique<parallel::distributed::Triangulation<2>>(MPI_COMM_WORLD)
                                   : std::make_unique<Triangulation<2>>(
                                       Triangulation<2>::limit_level_difference_at_vertices)),
      dofs(*triangulation)
  {
    GridGenerator::hyper_shell(*triangulation, Point<2>(), 1, 2, 6);
    triangulation->refine_global(1);
    for (const auto &cell : triangulation->active_cell_iterators())
      if (cell->is_locally_owned() && cell->center()[0] > 0.1 && cell->center().norm() > 1.5)
        cell->set_refine_flag();
    triangulation->execute_coarsening_and_refinement();
    dofs.distribute_dofs(FESystem<2>(element, n));
  }

  /// Shuffles runs of so many DoFs.
  void shuffle(const unsigned int run)
  {
    std::vector<types::global_dof_index> starts, numbers;
    for (unsigned int i = 0; i < dofs.n_locally_owned_dofs(); i += run)
      starts.push_back(dofs.locally_owned_dofs().nth_index_in_set(i));
    std::shuffle(starts.begin(), starts.end(), std::mt19937(run));
    for (const auto start : starts)
      for (unsigned int i = 0; i < run; ++i)
        numbers.push_back(start + i);
    dofs.renumber_dofs(numbers);
  }

  Cell cell_at(const Point<2> &centre) const
  {
    for (const auto &cell : dofs.active_cell_iterators())
      if (cell->center().distance(centre) < 1e-12)
        return cell;
    throw ExcMessage("The meshes differ.");
  }

  /// Calls `visit(index, twin's index)` for the owned DoFs. The twin has the same mesh on one rank.
  template <typename Visit>
  void match(const Host &twin, const Visit &visit) const
  {
    std::vector<types::global_dof_index> own(dofs.get_fe().n_dofs_per_cell()), other(own);
    for (const auto &cell : dofs.active_cell_iterators())
      if (cell->is_locally_owned())
      {
        cell->get_dof_indices(own);
        twin.cell_at(cell->center())->get_dof_indices(other);
        for (unsigned int i = 0; i < own.size(); ++i)
          visit(own[i], other[i]);
      }
  }

  /// Calls `visit(name, vector)` with each kind of vector that holds the twin's values.
  template <typename Visit>
  void for_each_vector(const Host &twin, const Vector<double> &values, const Visit &visit) const
  {
    const IndexSet &owned = dofs.locally_owned_dofs(), all = complete_index_set(dofs.n_dofs());
    const MPI_Comm communicator = fvsdg::internal::communicator_of(*triangulation);
    const auto filled = [&](auto vector)
    {
      match(twin, [&](const auto i, const auto j) { vector[i] = values[j]; });
      vector.compress(VectorOperation::insert);
      return vector;
    };
    // What a rank holds of the others' entries must be theirs.
    const auto check_ghosts = [&](const auto &vector)
    {
      check(vector.has_ghost_elements(), "the vector has lost its ghosts");
      std::vector<double> entries(vector.size());
      for (const auto i : owned)
        entries[i] = vector(i);
      Utilities::MPI::sum(entries, communicator, entries);
      for (const auto i : all)
        check(vector(i) == entries[i], "ghost ", i, " is stale");
    };

    Trilinos plain = filled(Trilinos(owned, communicator)), ghosted(owned, all, communicator);
    ghosted = plain;
    visit("Trilinos", plain);
    visit("ghosted Trilinos", ghosted);
    if (owned != all)
      check_ghosts(ghosted);
    if (Utilities::MPI::min(owned.is_contiguous() ? 1 : 0, communicator) == 1)
    {
      Native native = filled(Native(owned, communicator)), with_ghosts(owned, all, communicator);
      with_ghosts.copy_locally_owned_data_from(native);
      with_ghosts.update_ghost_values();
      visit("distributed", native);
      visit("ghosted distributed", with_ghosts);
      check_ghosts(with_ghosts);
    }
    if (Utilities::MPI::n_mpi_processes(communicator) == 1)
    {
      Vector<double> serial = filled(Vector<double>(dofs.n_dofs()));
      visit("serial", serial);
    }
  }

  template <typename VectorType>
  void compare(const VectorType &u, const Host &twin, const Vector<double> &expected, const double tolerance,
               const std::string &what) const
  {
    match(twin,
          [&](const auto i, const auto j) { check_near(u(i), expected[j], tolerance, what, ", entry ", i); });
  }

  const MappingQ<2> mapping{2};
  std::unique_ptr<Triangulation<2>> triangulation;
  DoFHandler<2> dofs;
};

using Operator = fvsdg::DGOperator<2>;
using Limiter = fvsdg::Limiter<2>;

inline State smooth(const double x, const double y)
{
  return euler.to_conserved(
    State{{{1 + 0.2 * std::sin(x + y), 0.3 * y, 0.1 - 0.2 * x, 2 + 0.3 * std::cos(x)}}});
}

inline State jump(const double x, const double y)
{
  return (y < 0.3 + 0.4 * x ? 1. : 0.02) * smooth(0.1 * x, 0.1 * y);
}

inline fvsdg::Field field(State (*state)(double, double))
{
  return {[state](const fvsdg::Position &x, double, double *u) { std::copy_n(&state(x[0], x[1])[0], 4, u); }};
}

inline Operator::AdditionalData walls()
{
  Operator::AdditionalData data;
  data.boundaries.elsewhere = fvsdg::BoundaryType::wall;
  return data;
}

inline Operator operator_of(const Host &host)
{
  return {host.mapping, host.dofs, euler, fvsdg::StegerWarming(), walls()};
}

inline Vector<double> projected(const Host &host, State (*state)(double, double))
{
  Vector<double> u(host.dofs.n_dofs());
  operator_of(host).project(field(state), u);
  return u;
}
