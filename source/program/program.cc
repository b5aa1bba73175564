#include "base/text.h"
#include "case/declarations.h"
#include "program/convergence.h"
#include "program/run.h"
#include <fvsdg/simulation/program.h>

#include <deal.II/base/mpi.h>

#include <iostream>
#include <thread>

namespace fvsdg
{
  using namespace internal;

  namespace
  {
    /// All entries with their defaults; with a file, those of its plugins too, and with its values.
    std::string parameter_text(const CommandLine &options)
    {
      ParameterFile file;
      std::vector<std::string> boundaries;
      if (!options.file.empty())
      {
        file = ParameterFile(options.file, options.overrides);
        load_plugins(file);
        boundaries = file.subsections("Boundary conditions");
      }
      else if (*options.print_parameters == ParameterFormat::markdown)
        boundaries = {"NAME"}; // In the other formats, a named side would keep the file from running.
      file.apply(declare_parameters(boundaries));
      std::ostringstream text;
      print_parameters(file, text, *options.print_parameters);
      return trim(text.str());
    }

    /// deal.II's test harness passes no options, compares standard error too, and keeps the name `output` for
    /// itself.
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
      {
        stop_on_signals();
        return study_convergence(options, overrides, MPI_COMM_WORLD, console);
      }
      Case setup(options.file, overrides, MPI_COMM_WORLD);
      if (options.check)
        return check(setup, options, console);
      stop_on_signals();
      run(setup, options, console);
      console.say("Output: " + (options.output.empty() ? setup.directory : options.output));
    }

    /// Says once what went wrong. If the other ranks do not follow soon, they are waiting for this one, and
    /// are taken down.
    int give_up(const MPI_Comm failures, const int status, const std::string &message)
    {
      const unsigned int rank = dealii::Utilities::MPI::this_mpi_process(failures);
      MPI_Request request;
      MPI_Ibarrier(failures, &request);
      int have_all_failed = 0;
      for (const Stopwatch watch; have_all_failed == 0 && watch.seconds() < 2 + 0.5 * std::log2(1. + rank);)
      {
        MPI_Test(&request, &have_all_failed, MPI_STATUS_IGNORE);
        std::this_thread::sleep_for(std::chrono::milliseconds(1));
      }
      if (rank == 0 || have_all_failed == 0)
        std::cerr << "fvsdg: " + message + '\n';
      if (have_all_failed == 0)
        MPI_Abort(MPI_COMM_WORLD, status);
      return status;
    }
  } // namespace

  int run_program(int argc, char **argv)
  {
    // PETSc, which deal.II starts, would take options such as -help for its own.
    int one_argument = 1;
    const dealii::Utilities::MPI::MPI_InitFinalize mpi(one_argument, argv, 1);
    MPI_Comm failures;
    MPI_Comm_dup(MPI_COMM_WORLD, &failures);
    int status = 0;
    try
    {
      carry_out(fitted_to_harness(CommandLine(argc, argv)));
    }
    catch (const ExcBadInput &exception)
    {
      status = give_up(failures, 2, message_of(exception));
    }
    catch (const std::bad_alloc &)
    {
      status = give_up(failures, 1,
                       "The memory has run out. Use fewer cells or levels, a lower degree or more machines.");
    }
    catch (const std::exception &exception)
    {
      status = give_up(failures, 1, message_of(exception));
    }
    MPI_Comm_free(&failures);
    return status;
  }
} // namespace fvsdg
