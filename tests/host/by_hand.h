#pragma once

// What the classes for hosts do, done plainly with FEValues.

#include <fvsdg/fvsdg.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/lac/full_matrix.h>
#include <deal.II/lac/vector.h>

#include <map>

using namespace dealii;
using Cell = DoFHandler<2>::cell_iterator;
using State = fvsdg::Values<double, 4>;

inline const fvsdg::Euler<2> euler(1.4);

inline std::vector<State> states_at(const FEValuesBase<2> &values, const Vector<double> &u)
{
  std::vector<Vector<double>> columns(values.n_quadrature_points, Vector<double>(4));
  values.get_function_values(u, columns);
  std::vector<State> states;
  states.reserve(columns.size());
  for (const Vector<double> &column : columns)
    states.push_back(State::from(column));
  return states;
}

/// Solves with the mass matrix for the weights `weight(q)`.
template <typename Weight>
void divide_by_mass(const FEValues<2> &values, const Weight &weight, const Cell &cell,
                    const Vector<double> &load, Vector<double> &result)
{
  const FiniteElement<2> &fe = values.get_fe();
  FullMatrix<double> mass(load.size());
  for (const unsigned int i : values.dof_indices())
    for (const unsigned int j : values.dof_indices())
      if (fe.system_to_component_index(i).first == fe.system_to_component_index(j).first)
        for (const unsigned int q : values.quadrature_point_indices())
          mass(i, j) += values.shape_value(i, q) * values.shape_value(j, q) * weight(q);
  mass.gauss_jordan();
  Vector<double> local(load.size());
  mass.vmult(local, load);
  cell->set_dof_values(local, result);
}

/// The projection on the reference cell of `state(cell, values, q)`, which is indexable by component.
template <typename Function>
Vector<double> project_by_hand(const Mapping<2> &mapping, const DoFHandler<2> &dofs, const Function &state)
{
  const QGauss<2> rule(dofs.get_fe().degree + 1);
  FEValues<2> values(mapping, dofs.get_fe(), rule, update_values | update_quadrature_points);
  Vector<double> result(dofs.n_dofs());
  for (const auto &cell : dofs.active_cell_iterators())
  {
    values.reinit(cell);
    Vector<double> load(values.dofs_per_cell);
    for (const unsigned int q : values.quadrature_point_indices())
    {
      const auto here = state(cell, values, q);
      for (const unsigned int i : values.dof_indices())
        load[i] +=
          values.shape_value(i, q) * here[dofs.get_fe().system_to_component_index(i).first] * rule.weight(q);
    }
    divide_by_mass(
      values, [&](const unsigned int q) { return rule.weight(q); }, cell, load, result);
  }
  return result;
}

/// The integral of each component over each cell.
inline Vector<double> integrals_by_hand(const Mapping<2> &mapping, const DoFHandler<2> &dofs,
                                        const Vector<double> &u)
{
  const unsigned int n = dofs.get_fe().n_components();
  FEValues<2> values(mapping, dofs.get_fe(), QGauss<2>(5), update_values | update_JxW_values);
  Vector<double> integrals(n * dofs.get_triangulation().n_active_cells());
  std::vector<Vector<double>> states(values.n_quadrature_points, Vector<double>(n));
  for (const auto &cell : dofs.active_cell_iterators())
  {
    values.reinit(cell);
    values.get_function_values(u, states);
    for (const unsigned int q : values.quadrature_point_indices())
      for (unsigned int c = 0; c < n; ++c)
        integrals[n * cell->active_cell_index() + c] += states[q][c] * values.JxW(q);
  }
  return integrals;
}

/// Euler's DG operator with walls all round, on one rank. A hanging face has the smaller cell's geometry.
inline Vector<double> operator_by_hand(const Mapping<2> &mapping, const DoFHandler<2> &dofs,
                                       const Quadrature<2> &rule, const Quadrature<2> &exact_rule,
                                       const Quadrature<1> &face_rule, const Vector<double> &u)
{
  const FiniteElement<2> &fe = dofs.get_fe();
  FEValues<2> values(mapping, fe, rule, update_values | update_gradients | update_JxW_values),
    exact(mapping, fe, exact_rule, update_values | update_JxW_values);
  const UpdateFlags flags = update_values | update_quadrature_points;
  FEFaceValues<2> inside(mapping, fe, face_rule, flags | update_normal_vectors | update_JxW_values),
    whole(mapping, fe, face_rule, flags);
  std::optional<FESubfaceValues<2>> half;
  std::map<Cell, Vector<double>> loads;
  const auto add = [&](const Cell &cell, const FEValuesBase<2> &side, const unsigned int q, const State &flux)
  {
    Vector<double> &load = loads.try_emplace(cell, fe.n_dofs_per_cell()).first->second;
    for (const unsigned int i : side.dof_indices())
      load[i] += side.shape_value(i, q) * flux[fe.system_to_component_index(i).first];
  };

  for (const auto &cell : dofs.active_cell_iterators())
    for (const unsigned int f : cell->face_indices())
    {
      const bool is_wall = cell->at_boundary(f), is_hanging = !is_wall && cell->neighbor_is_coarser(f);
      if (!is_wall && cell->neighbor(f)->has_children())
        continue;
      inside.reinit(cell, f);
      if (is_hanging)
      {
        const auto [face, part] = cell->neighbor_of_coarser_neighbor(f);
        half.emplace(mapping, fe, face_rule, flags).reinit(cell->neighbor(f), face, part);
      }
      else if (!is_wall)
        whole.reinit(cell->neighbor(f), cell->neighbor_of_neighbor(f));
      const FEValuesBase<2> &outside = is_wall      ? inside
                                       : is_hanging ? static_cast<FEValuesBase<2> &>(*half)
                                                    : whole;
      const std::vector<State> own = states_at(inside, u), other = states_at(outside, u);
      for (const unsigned int q : inside.quadrature_point_indices())
      {
        const Tensor<1, 2> &normal = inside.normal_vector(q);
        const State flux =
          inside.JxW(q) * fvsdg::StegerWarming()(
                            euler, own[q], is_wall ? euler.wall_state(own[q], normal) : other[q], normal);
        add(cell, inside, q, -1. * flux);
        if (is_hanging)
          add(cell->neighbor(f), outside, q, flux);
      }
    }

  Vector<double> result(dofs.n_dofs());
  for (auto &[cell, load] : loads)
  {
    values.reinit(cell);
    exact.reinit(cell);
    const std::vector<State> states = states_at(values, u);
    for (const unsigned int q : values.quadrature_point_indices())
      for (const unsigned int i : values.dof_indices())
        load[i] += euler.flux(states[q], values.shape_grad(i, q))[fe.system_to_component_index(i).first] *
                   values.JxW(q);
    divide_by_mass(
      exact, [&](const unsigned int q) { return exact.JxW(q); }, cell, load, result);
  }
  return result;
}
