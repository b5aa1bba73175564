#include "program/convergence.h"
#include "base/text.h"
#include "checkpoint/checkpoint.h"
#include "output/kept_solution.h"
#include "output/output_files.h"

#include <deal.II/base/convergence_table.h>

#include <filesystem>

namespace fvsdg::internal
{
  namespace
  {
    /// The errors on one mesh, by component.
    struct Row
    {
      std::uint64_t cells;
      std::vector<Norms> errors;
    };

    const std::array<std::pair<std::string, double Norms::*>, 3> norms{
      {{"L1", &Norms::L1}, {"L2", &Norms::L2}, {"Linf", &Norms::Linf}}};

    std::string table_of(const std::vector<Row> &rows, const unsigned int component)
    {
      dealii::ConvergenceTable table;
      for (const Row &row : rows)
      {
        table.add_value("cells", row.cells);
        for (const auto &[name, norm] : norms)
          table.add_value(name, row.errors[component].*norm);
      }
      for (const auto &[name, norm] : norms)
      {
        table.set_scientific(name, true);
        if (std::all_of(rows.begin(), rows.end(),
                        [&, norm = norm](const Row &row) { return row.errors[component].*norm > 0; }))
          table.evaluate_convergence_rates(name, dealii::ConvergenceTable::reduction_rate_log2);
      }
      std::ostringstream text;
      table.write_text(text);
      return text.str();
    }

    std::string csv_of(const std::vector<Row> &rows, const std::vector<std::string> &variables)
    {
      std::vector<std::string> columns{"cells"};
      for (const std::string &variable : variables)
        for (const auto &norm : norms)
          columns.push_back(norm.first + '_' + variable);
      std::string text = csv_header(columns);
      for (const Row &row : rows)
      {
        std::vector<double> numbers{static_cast<double>(row.cells)};
        for (const Norms &error : row.errors)
          numbers.insert(numbers.end(), {error.L1, error.L2, error.Linf});
        append_csv_row(text, numbers.data(), numbers.size());
      }
      return text;
    }

    /// A note if the time scheme is of lower order than the polynomials; otherwise empty.
    std::string note_on_time_scheme(const Case &setup)
    {
      const unsigned int in_time = row_of(setup.method.control.scheme).order,
                         in_space = setup.basis->degree + 1;
      if (in_space <= in_time || setup.end_time == 0 || setup.course.is_steady)
        return "";
      return concat("Degree ", setup.basis->degree, " can give order ", in_space,
                    ", but the time scheme limits it to ", in_time, " once the error in time shows.\n",
                    in_time == 4    ? "Lower Time stepping/CFL"
                    : in_space <= 4 ? "Set Time stepping/Scheme = ssprk104"
                                    : "Set Time stepping/Scheme = ssprk104 and lower Time stepping/CFL",
                    " to see the order in space.\n");
    }

    /// A study that is resumed runs those meshes anew that have no checkpoint.
    CommandLine options_for(const Case &setup, CommandLine options)
    {
      int has_one = 0;
      on_first_rank(setup.communicator, [&] { has_one = has_checkpoints(setup.directory) ? 1 : 0; });
      MPI_Bcast(&has_one, 1, MPI_INT, 0, setup.communicator);
      options.resume = options.resume && has_one != 0;
      return options;
    }
  } // namespace

  void study_convergence(const CommandLine &options, const std::vector<std::string> &overrides,
                         const MPI_Comm communicator, Console &console)
  {
    std::vector<Row> rows;
    std::vector<std::string> variables;
    std::string directory, note;
    bool has_exact = false;
    std::optional<KeptSolution> coarser;
    std::uint64_t coarser_cells = 0;

    for (unsigned int mesh = 0; rows.size() < options.convergence; ++mesh)
    {
      Case setup(options.file, overrides, communicator, mesh, concat("mesh-", mesh + 1));
      variables = setup.method.problem.equation->conserved_names;
      directory = std::filesystem::path(setup.directory).parent_path();
      note = note_on_time_scheme(setup);
      has_exact = static_cast<bool>(setup.exact.evaluate);

      const auto compare = [&](const Solver &solver)
      {
        const Snapshot now = solver.snapshot();
        if (coarser)
          rows.push_back({coarser_cells, coarser->distance_to(now)});
        if (rows.size() < options.convergence)
          coarser.emplace(now);
        coarser_cells = now.grid.n_global_cells;
      };
      if (!has_exact)
      {
        run(setup, options_for(setup, options), console, compare);
        continue;
      }
      const Summary summary = run(setup, options_for(setup, options), console);
      rows.push_back({summary.cells, {}});
      for (const std::string &variable : variables)
        rows.back().errors.push_back(summary.errors.at(variable));
    }

    on_first_rank(communicator,
                  [&] { replace_file(directory + "/convergence.csv", csv_of(rows, variables)); });
    console.say("");
    for (unsigned int c = 0; c < variables.size(); ++c)
      console.say(concat("Errors and orders of ", variables[c], ", against the ",
                         has_exact ? "exact solution" : "next finer mesh", ":\n", table_of(rows, c)));
    if (!note.empty())
      console.say(note);
    console.say("Output: " + directory);
  }
} // namespace fvsdg::internal
