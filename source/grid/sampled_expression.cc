#include "grid/sampled_expression.h"
#include <fvsdg/base/exceptions.h>

namespace fvsdg::internal
{
  namespace
  {
    using Operation = ExpressionGraph::Operation;

    /// What a node depends on.
    constexpr unsigned int on_place = 1, on_time = 2, on_others = 4;

    /// A loop of its own for each operation.
    template <int number = static_cast<int>(Operation::add)>
    void operate_on_all(const Operation operation, const unsigned int n,
                        const std::array<const Pack *, 3> &in, Pack *__restrict out)
    {
      if constexpr (number < static_cast<int>(Operation::sqrt))
        if (static_cast<int>(operation) != number)
          return operate_on_all<number + 1>(operation, n, in, out);
      const auto [a, b, c] = in;
      for (unsigned int q = 0; q < n; ++q)
        out[q] = operate(static_cast<Operation>(number), a[q], b[q], c[q]);
    }
  } // namespace

  SampledExpression::SampledExpression(const Expression &expression, const Geometry &points)
    : expression(expression), graph(expression), points(points), n_points(points.size()),
      registers(graph.nodes.size() * n_points)
  {
    std::vector<unsigned int> dependence;
    std::vector<bool> is_needed(graph.nodes.size());
    for (unsigned int i = 0; i < graph.nodes.size(); ++i)
    {
      const ExpressionGraph::Node &node = graph.nodes[i];
      unsigned int own = node.operation != Operation::variable ? 0
                         : node.value < 3                      ? on_place
                         : node.value == 3                     ? on_time
                                                               : on_others;
      for (const unsigned int argument : node.arguments)
        own |= dependence[argument];
      for (const unsigned int argument : node.arguments)
        is_needed[argument] = is_needed[argument] || own != on_place;
      dependence.push_back(own);
      (own == on_place ? steady : (own | on_time) == on_time ? uniform : changing).push_back(i);
      places.push_back(&registers[i * n_points]);
    }
    for (const unsigned int i : graph.results)
      is_needed[i] = true;
    std::copy_if(steady.begin(), steady.end(), std::back_inserter(kept),
                 [&](const unsigned int i) { return is_needed[i]; });
    gathered.resize(of_cells.row_length = kept.size() * n_points);
  }

  void SampledExpression::compute(const std::vector<unsigned int> &numbers)
  {
    std::vector<double> arguments;
    for (const unsigned int i : numbers)
    {
      const ExpressionGraph::Node &node = graph.nodes[i];
      Pack *const out = &registers[i * n_points];
      if (node.operation == Operation::variable)
        continue;
      places[i] = out;
      if (node.operation == Operation::constant)
        std::fill_n(out, n_points, Pack(node.value));
      else if (node.operation != Operation::call)
        operate_on_all(node.operation, n_points,
                       {{places[node.arguments[0]], places[node.arguments[node.arguments.size() / 2]],
                         places[node.arguments.back()]}},
                       out);
      else
        for (unsigned int q = 0; q < n_points; ++q)
          out[q] = make_pack(
            [&](const unsigned int l)
            {
              arguments.clear();
              for (const unsigned int argument : node.arguments)
                arguments.push_back(places[argument][q][l]);
              double value = 0;
              graph.functions[static_cast<std::size_t>(node.value)].evaluate(arguments.data(), &value);
              return value;
            });
    }
  }

  void SampledExpression::compute_kept(const Lanes<unsigned int> &cells, Pack *kept_values)
  {
    for (const unsigned int i : steady)
      if (const ExpressionGraph::Node &node = graph.nodes[i]; node.operation == Operation::variable)
      {
        places[i] = &registers[i * n_points];
        for (unsigned int q = 0; q < n_points; ++q)
          registers[i * n_points + q] =
            make_pack([&](const unsigned int l)
                      { return points.position(cells[l], q)[static_cast<std::size_t>(node.value)]; });
      }
    compute(steady);
    for (const unsigned int i : kept)
      kept_values = std::copy_n(places[i], n_points, kept_values);
  }

  void SampledExpression::bind_kept(const PackAt &where)
  {
    const Lanes<unsigned int> &cells = where.pack.cells;
    const Pack *values = gathered.data();
    if (where.number != none)
    {
      of_packs.resize(std::max<std::size_t>(of_packs.size(), where.number + 1));
      if (of_packs[where.number].empty())
      {
        compute_kept(cells, gathered.data());
        of_packs[where.number] = gathered;
      }
      values = of_packs[where.number].data();
    }
    else if (std::all_of(cells.begin(), cells.end(),
                         [&](const unsigned int cell) { return of_cells.has(cell); }))
      load_rows(of_cells, cells, gathered.data());
    else
    {
      compute_kept(cells, gathered.data());
      for (const unsigned int cell : cells)
        of_cells.add(cell);
      store_rows(gathered.data(), cells, of_cells);
    }
    for (std::size_t k = 0; k < kept.size(); ++k)
      places[kept[k]] = values + k * n_points;
  }

  void SampledExpression::evaluate(const PackAt &where, const Pack *const *others, Pack *values)
  {
    const auto variable = [&](const unsigned int i)
    {
      return graph.nodes[i].operation == Operation::variable ? static_cast<unsigned int>(graph.nodes[i].value)
                                                             : none;
    };
    try
    {
      if (where.time != uniform_time)
      {
        uniform_time = std::numeric_limits<double>::quiet_NaN();
        for (const unsigned int i : uniform)
          if (variable(i) != none)
            std::fill_n(&registers[i * n_points], n_points, Pack(where.time));
        compute(uniform);
        uniform_time = where.time;
      }
      if (!kept.empty())
        bind_kept(where);
      for (const unsigned int i : changing)
        if (variable(i) != none)
          places[i] = others[variable(i) - 4];
      compute(changing);
    }
    catch (const ExcBadInput &)
    {
      // Packs take both branches of a choice, and the data may be missing only in the one that is not meant.
      return evaluate_one_by_one(where, others, values);
    }
    for (const unsigned int i : graph.results)
      values = std::copy_n(places[i], n_points, values);
  }

  void SampledExpression::evaluate_one_by_one(const PackAt &where, const Pack *const *others,
                                              Pack *values) const
  {
    const std::vector<std::string> &names = expression.definition().variables;
    std::vector<double> variables(names.size()), results(expression.n_components());
    for (unsigned int q = 0; q < n_points; ++q)
      for (unsigned int l = 0; l < n_lanes; ++l)
      {
        std::copy_n(points.position(where.pack.cells[l], q).begin(), 3, variables.begin());
        variables[3] = where.time;
        for (std::size_t v = 4; v < names.size(); ++v)
          variables[v] = expression.depends_on(names[v]) ? double(others[v - 4][q][l]) : 0;
        expression.evaluate(variables.data(), results.data());
        for (unsigned int c = 0; c < results.size(); ++c)
          values[c * n_points + q][l] = results[c];
      }
  }
} // namespace fvsdg::internal
