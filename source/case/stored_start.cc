#include "case/stored_start.h"

#include "base/text.h"

#include <filesystem>

namespace fvsdg::internal
{
  namespace
  {
    const std::string start_entry = "Initial condition/Checkpoint";

    /// The case's own run replaces the checkpoints of its directory.
    void check_place(const Case &setup, const std::filesystem::path &place)
    {
      std::error_code missing;
      const bool is_file = std::filesystem::is_regular_file(place, missing);
      AssertThrow(is_file || has_checkpoints(place),
                  ExcBadInput(concat("there is no checkpoint at ", in_quotes(place.string()),
                                     ". A run leaves one at its end if Checkpoint/Steps is set.")));
      AssertThrow(
        !std::filesystem::equivalent(is_file ? std::filesystem::canonical(place).parent_path() : place,
                                     setup.directory, missing),
        ExcBadInput("it is in this run's own directory, where the run would replace it. Choose another "
                    "--output, or go on with --resume."));
    }

    /// All that says what the stored numbers mean must be the same.
    void check_settings(const Case &setup, const Checkpoint &checkpoint)
    {
      std::map<std::string, std::string> then = checkpoint.header().settings;
      then.emplace("Mesh/Symmetry", "none");
      for (const auto &[path, now] : state_settings(setup))
        if (const auto found = then.find(path); found != then.end())
          AssertThrow(found->second == now,
                      ExcBadInput(concat(path, " was ", in_quotes(found->second), " in its run, and is now ",
                                         in_quotes(now), ".")));
    }

    /// The description of a mesh that is finer by some levels, or coarser, and tells the user nothing again.
    MeshDescription refined_by(const int levels, MeshDescription description)
    {
      const int refinements = static_cast<int>(description.global_refinements) + levels;
      description.global_refinements = std::max(refinements, 0);
      for (unsigned int &n : description.cells)
        n = std::max(n >> std::max(-refinements, 0), 1U);
      description.check_size = {};
      description.warn = {};
      description.report_polygon = {};
      return description;
    }
  } // namespace

  void StoredStart::load(const Case &setup, const MeshDescription &description, const Domain &domain,
                         const Grid &grid)
  {
    const std::string place = setup.file.output_path(start_entry);
    const auto read = [&]
    {
      on_first_rank(setup.communicator, [&] { check_place(setup, place); });
      checkpoint.emplace(place, setup.communicator);
      check_settings(setup, *checkpoint);

      const double ratio =
        static_cast<double>(checkpoint->n_starting_cells()) / static_cast<double>(grid.n_global_cells);
      const double levels = std::log2(ratio) / setup.dim;
      AssertThrow(levels == std::round(levels),
                  ExcBadInput(concat("its mesh has ", checkpoint->n_starting_cells(),
                                     " cells before any adaptation, and this one ", grid.n_global_cells,
                                     ". They may differ only by refinement.")));
      const std::unique_ptr<Domain> stored =
        Domain::create(setup.dim, refined_by(static_cast<int>(levels), description), setup.communicator);
      level_shift = static_cast<int>(levels) + domain.base_level() - stored->base_level();
      stored->restore_cells(*checkpoint);

      n_components = setup.method.problem.equation->n_components;
      degree = std::stoi(checkpoint->header().settings.at("Discretization/Degree"));
      State state(
        setup.method.physics_on(stored->make_grid(std::make_shared<Basis>(grid.shape(), degree)), 0));
      stored->restore_rows(*checkpoint, state);
      kept.emplace(KeptSolution({state.grid(), n_components, state.modes().begin(), 0, {}, {}})
                     .whole(setup.communicator));
      field = kept->field();

      int finest = 0;
      for (const Grid::Cell &cell : state.grid().cells)
        finest = std::max(finest, cell.level);
      fits = levels == 0 && degree == grid.basis->degree &&
             dealii::Utilities::MPI::max(finest, setup.communicator) <=
               domain.base_level() + static_cast<int>(setup.adaptive_levels);
    };
    setup.file.blaming(start_entry, read);
  }

  void StoredStart::project(const Grid &grid, double *solution) const
  {
    const Rule rule = CellIntegrals(grid, std::max(degree, grid.basis->degree) + 2).rule;
    const std::vector<int> levels = kept->finest_levels(grid);
    std::map<int, CellIntegrals> by_depth;
    std::vector<double> samples, state(n_components);
    for (unsigned int cell = 0; cell < grid.n_owned; ++cell)
    {
      const int depth = std::max(levels[cell] + level_shift - grid.cells[cell].level, 0);
      if (by_depth.count(depth) == 0)
        by_depth.try_emplace(depth, grid, composite_rule(grid.shape(), rule, 1U << depth));
      const CellIntegrals &integrals = by_depth.at(depth);
      const std::size_t n_points = integrals.rule.size();
      samples.resize(n_components * n_points);
      for (unsigned int q = 0; q < n_points; ++q)
      {
        evaluate(integrals.geometry.position(cell, q), state.data());
        for (unsigned int c = 0; c < n_components; ++c)
          samples[c * n_points + q] = state[c];
      }
      integrals.project(cell, n_components, samples.data(),
                        solution + std::size_t(cell) * n_components * grid.n_modes());
    }
  }
} // namespace fvsdg::internal
