#include "solver/recorder.h"
#include "output/vorticity.h"

namespace fvsdg::internal
{
  namespace
  {
    FieldNames field_names(const Case &setup)
    {
      const std::shared_ptr<const EquationModel> &equation = setup.method.problem.equation;
      return {equation->conserved_names, equation->primitive_names,
              [equation](const double *u, double *w) { equation->to_primitive(u, w); }, setup.derived_fields,
              setup.writes_vorticity ? Vorticity::names(setup.dim) : std::vector<std::string>()};
    }

    /// The volumes at the start and the end, and all that has entered between them. What a source has brought
    /// is `other`.
    std::vector<std::pair<std::string, double>> water_budget(const Tally &tally, const double final)
    {
      const Ledger &passed = tally.passed;
      double through_sides = 0;
      for (unsigned int side = 0; side < passed.plan.sides.size(); ++side)
        through_sides -= passed.flows(side)[0];
      const double rain = passed.values[Ledger::rain], infiltration = passed.values[Ledger::infiltration],
                   inflow = passed.values[Ledger::inflow], initial = tally.initial_totals[0];
      return {{"initial", initial},
              {"rain", rain},
              {"infiltration", infiltration},
              {"inflow", inflow},
              {"sides", through_sides},
              {"other", final - (initial + rain + infiltration + inflow + through_sides)},
              {"final", final}};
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
    : setup(setup), solver(solver), maps(setup, solver, resumed),
      fields(setup.dim, setup.directory, field_names(setup), setup.communicator,
             resumed_at(setup.output, resume_time(solver, resumed != nullptr))),
      history(setup.directory, setup.method.problem.equation->conserved_names,
              minimum_names(*setup.method.problem.equation), setup.communicator,
              resume_time(solver, resumed != nullptr), solver.tally().residual.has_value()),
      sides(setup.directory, side_reports(), setup.communicator, resume_time(solver, resumed != nullptr))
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

  Snapshot Recorder::snapshot() const
  {
    Snapshot result = solver.snapshot();
    if (setup.writes_vorticity)
    {
      result.n_more = Vorticity::names(setup.dim).size();
      result.more_fields = Vorticity(result.grid, *setup.method.problem.equation, result.solution);
    }
    return result;
  }

  std::vector<SideReport> Recorder::side_reports() const
  {
    return report_sides(solver.tally().rates, setup.side_names, *setup.method.problem.equation,
                        solver.grid().symmetry, setup.reference);
  }

  void Recorder::write_side_profiles() const
  {
    FieldNames names = field_names(setup);
    const Problem &problem = setup.method.problem;
    if (const std::optional<ReferenceFlow> &reference = setup.reference)
      names.extra["pressure_coefficient"] = [&](const double *state, const Position &)
      {
        return (problem.equation->gas_point(state).pressure - reference->stream.pressure) /
               reference->dynamic_pressure();
      };
    for (unsigned int side = 0; side < problem.ledger.n_reported; ++side)
      write_side_profile(setup.directory, setup.side_names[side], problem.ledger.sides[side], snapshot(),
                         FieldRow(names));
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
                   tally.troubled_fraction, solver.grid().n_global_cells, tally.residual);
    sides.append(tally.time, tally.last_step, side_reports());
    maps.record_step();
    if (!setup.output.probes.empty())
      fields.record_probes(snapshot());
    if (tally.time >= next_frame)
    {
      fields.write_frame(snapshot());
      next_frame = next_stop();
      flush();
    }
  }

  void Recorder::flush()
  {
    fields.flush();
    history.flush();
    sides.flush();
  }

  void Recorder::write_checkpoint()
  {
    flush();
    CheckpointHeader header;
    maps.store(header);
    solver.save(setup.directory, std::move(header));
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
    summary.residual = tally.residual;
    summary.sides = side_reports();
    if (equation.may_vanish && !tally.residual)
      summary.water_budget = water_budget(tally, solver.statistics().totals[0]);
    return summary;
  }

  std::map<std::string, Norms> Recorder::compare_with_exact() const
  {
    const Snapshot snapshot = this->snapshot();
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

    std::map<std::string, Norms> errors;
    for (unsigned int c = 0; c < snapshot.n_components; ++c)
      errors[setup.method.problem.equation->conserved_names[c]] = norms[c];
    return errors;
  }

  Summary Recorder::finish(const std::string &status, const std::string &message)
  {
    const Snapshot snapshot = this->snapshot();
    flush();
    // A frame at the moment of a stop would not be in the unbroken run.
    if (status != "stopped")
      fields.write_frame(snapshot);
    write_side_profiles();
    if (setup.writes_cell_means)
      fields.write_cell_means(snapshot);
    maps.write();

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
