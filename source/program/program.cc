#include "base/roll_call.h"
#include "base/text.h"
#include "case/declarations.h"
#include "program/convergence.h"
#include "program/run.h"
#include <fvsdg/simulation/program.h>

#include <deal.II/base/mpi.h>

namespace fvsdg
{
  using namespace internal;

  namespace
  {
    /// All entries with their defaults; with a file, those of its plugins too, and with its values.
    std::string parameter_text(const CommandLine &options)
    {
      ParameterFile file;

      if (!options.file.empty())
      {
        file = ParameterFile(options.file, options.overrides);
        load_plugins(file);
      }
      // In the other formats, a subsection NAME would keep the file from running.
      const bool shows_names = options.file.empty() && *options.print_parameters == ParameterFormat::markdown;
      file.apply(declare_parameters(
        [&](const std::string &section)
        { return shows_names ? std::vector<std::string>{"NAME"} : file.subsections(section); }));
      std::ostringstream text;
      print_parameters(file, text, *options.print_parameters);
      return trim(text.str());
    }

    /// deal.II's test harness passes no options, compares standard error too, and keeps the name `output` for
    /// itself. A test must also be able to run again, over its own checkpoints.
    CommandLine fitted_to_harness(CommandLine options)
    {
      if (std::getenv("FVSDG_REGRESSION") == nullptr)
        return options;
      options.quiet = options.overwrite = true;
      options.output = options.output.empty() ? "results" : options.output;
      return options;
    }

    void carry_out(const CommandLine &options)
    {
      Console console(MPI_COMM_WORLD, options.quiet);
      if (options.help)
        return console.say(help_text());
      if (options.version)
        return console.say(concat("fvsdg ", FVSDG_VERSION, " on deal.II ", DEAL_II_PACKAGE_VERSION, ", ",
                                  n_lanes, " SIMD lanes"));
      if (options.print_parameters)
        return console.say(parameter_text(options));

      std::vector<std::string> overrides = options.overrides;
      if (!options.output.empty())
        overrides.push_back("Output/Directory=" + options.output);
      if (options.convergence > 0 && !options.check)
        return study_convergence(options, overrides, MPI_COMM_WORLD, console);
      Case setup(options.file, overrides, MPI_COMM_WORLD);
      if (options.check)
        return check(setup, options, console);
      run(setup, options, console);
      console.say("Output: " + (options.output.empty() ? setup.directory : options.output));
    }
  } // namespace

  int run_program(int argc, char **argv)
  {
    // PETSc, which deal.II starts, would take options such as -help for its own.
    int one_argument = 1;
    const dealii::Utilities::MPI::MPI_InitFinalize mpi(one_argument, argv, 1);
    const RollCall roll_call(MPI_COMM_WORLD);
    try
    {
      carry_out(fitted_to_harness(CommandLine(argc, argv)));
    }
    catch (const std::exception &exception)
    {
      const Failure failure(exception);
      roll_call.require_shared(failure);
      if (dealii::Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
        failure.print();
      return failure.exit_status;
    }
    return 0;
  }
} // namespace fvsdg
