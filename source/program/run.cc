#include "program/run.h"
#include "checkpoint/checkpoint.h"
#include "solver/call_hooks.h"
#include "solver/recorder.h"

#include <csignal>
#include <iomanip>

namespace fvsdg::internal
{
  namespace
  {
    volatile std::sig_atomic_t stop_requested = 0;

    /// While it lives, SIGTERM and SIGINT only ask for a stop. At other times there is nothing to save, and
    /// they end the program at once.
    class DeferredSignals
    {
    public:
      DeferredSignals() = default;
      DeferredSignals(const DeferredSignals &) = delete;
      DeferredSignals &operator=(const DeferredSignals &) = delete;

      ~DeferredSignals()
      {
        std::signal(SIGTERM, on_term);
        std::signal(SIGINT, on_int);
      }

    private:
      static void request_stop(int /*number*/) { stop_requested = 1; }

      void (*const on_term)(int) = std::signal(SIGTERM, request_stop);
      void (*const on_int)(int) = std::signal(SIGINT, request_stop);
    };

    /// The wall time after which the history and the probes go to their files.
    constexpr double flush_seconds = 2;

    void introduce(const Case &setup, const Solver &solver, Console &console)
    {
      console.say(concat(setup.file.text("Equation"), " in ", setup.dim, "D, degree ", setup.basis->degree,
                         ", ", solver.grid().n_global_cells, " cells, to ",
                         setup.course.is_steady ? "the steady state" : concat("t = ", setup.end_time)));
      for (const std::string &warning : setup.warnings)
        console.warn(warning);
      if (const double excess = solver.control().excess(solver.statistics()); excess > 1.1)
        console.warn(concat(std::setprecision(3), "Time stepping/CFL is ", excess, " times the stable ",
                            solver.control().cfl / excess,
                            excess > StepControl::tolerated_excess
                              ? ", so the stable step is taken instead."
                              : ". Only a limiter can hide that; auto is safe."));
      if (const double given = setup.method.problem.flux->fixed_speed, fastest = solver.statistics().speed;
          given > 0 && 1.01 * given < fastest)
        console.warn(concat(std::setprecision(3), "Discretization/Global wave speed is ", given,
                            ", but the fastest wave has ", fastest, ". Raise it, or choose auto."));
      setup.file.blaming("Output/Probes",
                         [&] { check_probes(solver.snapshot(), setup.output.probes, setup.communicator); });
      for (std::size_t i = 0; i < setup.output.lines.size(); ++i)
        if (!meets_mesh(solver.snapshot(), setup.output.lines[i], setup.communicator))
          console.warn(concat("Output/Lines: segment ", i + 1,
                              " has no point in the mesh, so its file will have no rows."));
    }

    /// The checkpoint to resume from, if that is asked for. A new run must not meet an earlier one's.
    std::optional<Checkpoint> find_checkpoint(const Case &setup, const CommandLine &options, Console &console)
    {
      std::optional<Checkpoint> checkpoint;
      if (options.resume)
      {
        checkpoint.emplace(setup.directory, setup.communicator);
        for (const std::string &warning : checkpoint->warnings())
          console.warn(warning);
      }
      else if (!options.overwrite)
        on_first_rank(setup.communicator,
                      [&]
                      {
                        AssertThrow(
                          !has_checkpoints(setup.directory),
                          ExcBadInput(setup.directory +
                                      " holds the checkpoints of an earlier run. Go on with --resume, "
                                      "start anew with --overwrite, or choose another --output."));
                      });
      return checkpoint;
    }

    /// How far a run has come, for messages.
    std::string place_of(const Tally &tally)
    {
      return tally.residual ? concat("step ", static_cast<std::uint64_t>(tally.steps))
                            : concat("t = ", tally.time);
    }

    /// Shows the progress, and says once why a steady run takes explicit steps.
    void report(const Case &setup, const Solver &solver, std::string &told, Console &console)
    {
      const Tally &tally = solver.tally();
      if (const std::string reason = solver.reason_for_explicit_steps();
          std::exchange(told, reason) != reason && !reason.empty())
        console.say(concat("From ", place_of(tally), " on the steps are explicit, since ", reason, "."));
      if (tally.residual)
        console.show_residual(*tally.residual, tally.steps, solver.grid().n_global_cells);
      else
        console.show_progress(tally.time, setup.end_time, tally.steps, solver.grid().n_global_cells);
    }

    /// Returns whether the run has finished, by itself or by a hook, and has neither been stopped nor given
    /// up.
    bool march(const Case &setup, Solver &solver, Recorder &recorder, Console &console,
               const RollCall &roll_call)
    {
      const Tally &tally = solver.tally();
      Stopwatch since_checkpoint, since_flush;
      std::string told;
      for (bool is_last = solver.has_finished(); !is_last;)
      {
        bool wants_checkpoint =
          setup.checkpoint_minutes > 0 && since_checkpoint.seconds() > 60 * setup.checkpoint_minutes;
        // Signals and clocks differ between the ranks, which agree in the step's own reduction.
        bool wants_stop = stop_requested != 0, wants_flush = since_flush.seconds() > flush_seconds;
        solver.step(recorder.next_stop(), Reduction().any(wants_stop).any(wants_checkpoint).any(wants_flush));
        recorder.record_step();
        is_last = call_hooks(setup, solver, roll_call) || solver.has_finished();
        report(setup, solver, told, console);

        if (wants_flush)
        {
          recorder.flush();
          since_flush = Stopwatch();
        }

        const bool stops = (wants_stop || solver.is_out_of_steps()) && !is_last;
        const bool is_counted =
          setup.checkpoint_steps > 0 && (std::fmod(tally.steps, setup.checkpoint_steps) == 0 || is_last);
        if (stops || is_counted || wants_checkpoint)
        {
          recorder.write_checkpoint();
          since_checkpoint = Stopwatch();
        }
        if (stops)
          return false;
      }
      return true;
    }

    /// Writes the results of a run that has left a checkpoint in place of its end.
    [[noreturn]] void end_stopped_run(const Solver &solver, Recorder &recorder)
    {
      const Tally &tally = solver.tally();
      std::string message =
        concat("Stopped at ", place_of(tally), " with a checkpoint. Go on with --resume.");
      if (solver.is_out_of_steps())
      {
        recorder.write_frame();
        message = concat(
          "Gave up at ", place_of(tally), " with a residual of ", std::setprecision(2),
          tally.residual.value_or(1),
          ", and wrote the results and a checkpoint. The flow may have no steady state. If the residual in "
          "history.csv still falls, raise Time stepping/Most steps and go on with --resume.");
      }
      recorder.finish("stopped", message);
      throw ExcRunFailed(message);
    }

    /// Writes the last state, which takes all ranks, and passes the failure on.
    [[noreturn]] void end_failed_run(const ExcRunFailed &failure, const Case &setup, Recorder &recorder,
                                     const RollCall &roll_call)
    {
      roll_call.require_shared(Failure(failure));

      // If the disk is at fault, this fails too, and the first message is the one that counts.
      std::string message = message_of(failure);
      try
      {
        recorder.finish("failed", message);
        message += " The last good state is in " + setup.directory + ".";
      }
      catch (const ExcRunFailed &)
      {
        message += " The last state could not be written.";
      }
      throw ExcRunFailed(message);
    }
  } // namespace

  Summary run(Case &setup, const CommandLine &options, Console &console,
              const std::function<void(const Solver &)> &inspect)
  {
    const std::optional<Checkpoint> checkpoint = find_checkpoint(setup, options, console);
    Solver solver(setup, setup.take_mesh(), checkpoint ? &*checkpoint : nullptr);
    introduce(setup, solver, console);

    const RollCall roll_call(setup.communicator);
    const DeferredSignals signals;
    if (checkpoint)
      console.say(concat("Resuming at ", place_of(solver.tally()), " from ", checkpoint->path()));
    else
      on_first_rank(setup.communicator, [&] { remove_checkpoints(setup.directory); });

    Recorder recorder(setup, solver, checkpoint ? &checkpoint->header() : nullptr);
    bool is_finished = !checkpoint && call_hooks(setup, solver, roll_call);
    if (!checkpoint && setup.checkpoint_steps > 0)
      recorder.write_checkpoint();

    try
    {
      is_finished = is_finished || march(setup, solver, recorder, console, roll_call);
    }
    catch (const ExcRunFailed &failure)
    {
      end_failed_run(failure, setup, recorder, roll_call);
    }
    catch (const ExcBadInput &failure)
    {
      // Data that prove bad only now must not cost the results so far.
      end_failed_run(ExcRunFailed(message_of(failure)), setup, recorder, roll_call);
    }
    catch (const std::exception &failure)
    {
      // Messages may still be on their way into the solver's buffers, so it has to outlive the wait.
      roll_call.require_shared(Failure(failure));
      throw;
    }

    if (!is_finished)
      end_stopped_run(solver, recorder);
    Summary summary = recorder.finish("finished");
    console.show_summary(summary);
    if (inspect)
      inspect(solver);
    return summary;
  }

  void check(Case &setup, const CommandLine &options, Console &console)
  {
    // A study of convergence keeps its checkpoints in a folder for each mesh, and can do without them.
    const std::optional<Checkpoint> checkpoint =
      options.resume && options.convergence == 0 ? find_checkpoint(setup, options, console) : std::nullopt;
    introduce(setup, Solver(setup, setup.take_mesh(), checkpoint ? &*checkpoint : nullptr), console);
    for (const std::string &line : setup.side_conditions)
      console.say(line);
    console.say("The input is valid.");
  }
} // namespace fvsdg::internal
