#include "solver/recorder.h"

namespace fvsdg::internal
{
  namespace
  {
    FieldNames field_names(const Case &setup)
    {
      const std::shared_ptr<const EquationModel> &equation = setup.method.problem.equation;
      return {equation->conserved_names, equation->primitive_names,
              [equation](const double *u, double *w) { equation->to_primitive(u, w); }, setup.derived_fields};
    }

    /// What SolutionStatistics::minima are of.
    std::vector<std::string> minimum_names(const EquationModel &equation)
    {
      return equation.positive_names.empty() && equation.n_components == 1 ? equation.conserved_names
                                                                           : equation.positive_names;
    }

    OutputSettings resumed_at(OutputSettings settings, const std::optional<double> time)
    {
      settings.resume_time = time;
      return settings;
    }

    std::optional<double> resume_time(const Solver &solver, const bool is_resumed)
    {
      return is_resumed ? std::optional(solver.tally().time) : std::nullopt;
    }
  } // namespace

  Recorder::Recorder(const Case &setup, const Solver &solver, const CheckpointHeader *resumed)
    : setup(setup), solver(solver), fields(setup.dim, setup.directory, field_names(setup), setup.communicator,
                                           resumed_at(setup.output, resume_time(solver, resumed != nullptr))),
      history(setup.directory, setup.method.problem.equation->conserved_names,
              minimum_names(*setup.method.problem.equation), setup.communicator,
              resume_time(solver, resumed != nullptr))
  {
    on_first_rank(setup.communicator,
                  [&]
                  {
                    std::ostringstream text;
                    text << Case::record_heading << "\n\n";
                    print_parameters(setup.file, text, ParameterFormat::prm);
                    replace_file(setup.directory + '/' + Case::record_name, text.str());
                  });
    if (resumed != nullptr)
      next_frame = next_stop();
    record_step();
  }

  double Recorder::next_stop() const
  {
    const double interval = setup.frame_interval;
    if (interval == 0)
      return setup.end_time;
    const double next = interval * (std::floor(solver.tally().time / interval + 1e-9) + 1);
    return next < setup.end_time - 1e-6 * interval ? next : setup.end_time;
  }

  void Recorder::record_step()
  {
    const Tally &tally = solver.tally();
    if (std::exchange(n_mesh_changes, solver.n_mesh_changes()) != solver.n_mesh_changes())
      fields.mesh_changed();
    history.append(tally.time, tally.last_step, solver.statistics().totals, solver.statistics().minima,
                   tally.troubled_fraction, solver.grid().n_global_cells);
    if (!setup.output.probes.empty())
      fields.record_probes(solver.snapshot());
    if (tally.time >= next_frame)
    {
      fields.write_frame(solver.snapshot());
      next_frame = next_stop();
      flush();
    }
  }

  void Recorder::flush()
  {
    fields.flush();
    history.flush();
  }

  void Recorder::write_checkpoint()
  {
    flush();
    solver.save(setup.directory);
  }

  Summary Recorder::summarize() const
  {
    const Tally &tally = solver.tally();
    const EquationModel &equation = *setup.method.problem.equation;
    int n_ranks = 1;
    MPI_Comm_size(setup.communicator, &n_ranks);

    Summary summary;
    summary.time = tally.time;
    summary.steps = static_cast<std::uint64_t>(tally.steps);
    summary.rejected_steps = static_cast<std::uint64_t>(tally.rejected_steps);
    summary.cells = solver.grid().n_global_cells;
    summary.ranks = n_ranks;
    summary.simd_lanes = n_lanes;
    summary.cell_stages = static_cast<std::uint64_t>(tally.cell_stages);
    summary.stepping_seconds = tally.stepping_seconds;
    summary.troubled_fraction =
      tally.steps > 0 ? tally.troubled_cell_stages / tally.cell_stages : tally.troubled_fraction;
    const Phases &phases = solver.phases();
    summary.phase_seconds = {{"operator", phases.stage},
                             {"limiter", phases.limiter},
                             {"survey", phases.statistics},
                             {"adaptation", phases.adaptation}};

    for (unsigned int c = 0; c < equation.n_components; ++c)
      summary.totals[equation.conserved_names[c]] = {tally.initial_totals[c], solver.statistics().totals[c]};
    for (unsigned int i = 0; i < tally.minima.size(); ++i)
      summary.minima[minimum_names(equation)[i]] = tally.minima[i];
    return summary;
  }

  std::map<std::string, Summary::Error> Recorder::compare_with_exact() const
  {
    const Snapshot snapshot = solver.snapshot();
    fields.write_profile(snapshot,
                         [&](const Position &x)
                         {
                           std::vector<double> state(snapshot.n_components);
                           setup.exact.evaluate(x, snapshot.time, state.data());
                           return state;
                         });

    // The norms end in a reduction, which a rank with a fault has to reach too.
    std::string fault;
    const Field exact{[&](const Position &x, const double t, double *u)
                      {
                        try
                        {
                          if (fault.empty())
                            setup.exact.evaluate(x, t, u);
                        }
                        catch (const ExcBadInput &exception)
                        {
                          fault = message_of(exception);
                        }
                      }};
    const std::vector<Norms> norms = error_norms(snapshot.grid, snapshot.n_components, snapshot.solution,
                                                 exact, snapshot.time, snapshot.subcells);
    fail_together(setup.communicator, [&] { AssertThrow(fault.empty(), ExcBadInput(fault)); });

    std::map<std::string, Summary::Error> errors;
    for (unsigned int c = 0; c < snapshot.n_components; ++c)
      errors[setup.method.problem.equation->conserved_names[c]] = {norms[c].L1, norms[c].L2, norms[c].Linf};
    return errors;
  }

  Summary Recorder::finish(const std::string &status, const std::string &message)
  {
    const Snapshot snapshot = solver.snapshot();
    flush();
    // A frame at the moment of a stop would not be in the unbroken run.
    if (status != "stopped")
      fields.write_frame(snapshot);
    if (setup.writes_cell_means)
      fields.write_cell_means(snapshot);

    Summary summary = summarize();
    summary.status = status;
    summary.message = message;
    std::string fault;
    try
    {
      if (setup.exact.evaluate)
        summary.errors = compare_with_exact();
    }
    catch (const ExcBadInput &exception)
    {
      fault = message_of(exception);
    }
    if (summary.errors.empty())
      fields.write_profile(snapshot);
    write_summary(setup.directory, summary, setup.communicator);
    AssertThrow(fault.empty() || status != "finished",
                ExcBadInput(fault + " All results but the norms are in " + setup.directory + "."));
    return summary;
  }
} // namespace fvsdg::internal
