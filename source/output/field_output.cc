#include "output/field_output.h"
#include <fvsdg/base/exceptions.h>
#include <fvsdg/base/field.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <utility>

namespace fvsdg::internal
{
  namespace
  {
    using Names = std::vector<std::string>;

    /// A point on a curved wall misses the cells by the error of the mapping, which changes with the mesh.
    constexpr double slack_on_later_meshes = 0.5;

    constexpr std::size_t max_buffered_probe_values = 1 << 18;

    void sum_over_ranks(std::vector<double> &values, const MPI_Comm communicator)
    {
      MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(values.size()), MPI_DOUBLE, MPI_SUM,
                    communicator);
      // Other ranks turn -0 into 0, so a single rank does too.
      std::replace(values.begin(), values.end(), 0., 0.);
    }

    /// Collective: writes the rows of all ranks, rank by rank. In 1D that is from left to right, as
    /// LineTriangulation hands out its cells in that order.
    void write_table(const std::string &path, const Names &columns, const std::vector<double> &rows,
                     const MPI_Comm communicator)
    {
      AssertDimension(rows.size() % columns.size(), 0);
      std::string text = is_first_rank(communicator) ? csv_header(columns) : "";
      for (std::size_t start = 0; start < rows.size(); start += columns.size())
        append_csv_row(text, &rows[start], columns.size());
      replace_file_in_turns(communicator, path, text);
    }

    void add_columns(Names &columns, const Names &names, const std::size_t count,
                     const std::string &prefix = "")
    {
      for (std::size_t i = 0; i < count; ++i)
        columns.push_back(prefix + names[i]);
    }

    const Names axes = {"x", "y", "z"};

    std::string line_file(const std::size_t number)
    {
      return "line" + std::to_string(number) + ".csv";
    }

    /// Whether a file is a table of an earlier run that this one does not continue.
    bool is_stale_table(const std::string &name, const OutputSettings &settings)
    {
      if (name == "profile.csv" || name == "cell_means.csv" || name == "summary.json")
        return true;
      const bool is_line = name.size() > 4 && name == line_file(std::strtoul(&name[4], nullptr, 10));
      return !settings.resume_time && (is_line || name == "probes.csv");
    }

    /// Collective: for each point, 1 if some rank has it and 0 otherwise.
    std::vector<double> found_anywhere(const std::vector<LocatedPoint> &located, const std::size_t n_points,
                                       const MPI_Comm communicator)
    {
      std::vector<double> found(n_points);
      for (const LocatedPoint &point : located)
        found[point.index] = 1;
      sum_over_ranks(found, communicator);
      return found;
    }

    /// Appends a row of fields for each point, with zeros for the points of other ranks.
    void append_samples(std::vector<double> &rows, const Sampler &sampler, const FieldRow &fields,
                        const std::vector<Position> &points, const std::vector<LocatedPoint> &located)
    {
      const std::size_t start = rows.size();
      rows.resize(start + points.size() * fields.size());
      for (const LocatedPoint &point : located)
        sampler.evaluate(point, fields, &rows[start + point.index * fields.size()]);
    }

    /// Collective: the probes of this rank. Throws `Exception` if one belongs to no rank.
    template <typename Exception>
    std::vector<LocatedPoint> locate_probes(const Sampler &sampler, const std::vector<Position> &probes,
                                            const double slack, const MPI_Comm communicator)
    {
      std::vector<LocatedPoint> located = sampler.locate(probes, slack, communicator);
      const std::vector<double> found = found_anywhere(located, probes.size(), communicator);
      for (std::size_t i = 0; i < probes.size(); ++i)
      {
        std::string place;
        for (unsigned int d = 0; d < sampler.info().dim; ++d)
          place += (d > 0 ? ", " : "") + shortest_text(probes[i][d]);
        AssertThrow(found[i] != 0, Exception(concat("Probe ", i + 1, " at (", place,
                                                    ") lies outside the mesh. Move it inside.")));
      }
      return located;
    }

    std::vector<Position> points_on(const SampleLine &line)
    {
      std::vector<Position> points(line.n_points);
      for (unsigned int i = 0; i < line.n_points; ++i)
        for (unsigned int d = 0; d < 3; ++d)
          points[i][d] = line.start[d] + (line.end[d] - line.start[d]) * i / std::max(line.n_points - 1, 1U);
      return points;
    }

    void append_profile(std::vector<double> &rows, const PatchValues &values, const FieldRow &fields,
                        const std::function<std::vector<double>(const Position &)> &exact)
    {

      const auto append_fields = [&](const double *conserved, const Position &x)
      {
        rows.resize(rows.size() + fields.size());
        fields.evaluate(conserved, x, &rows[rows.size() - fields.size()]);
      };
      for (std::size_t cell = 0, p = 0; cell < values.patches.size(); ++cell)
        for (const std::size_t end = p + values.patches[cell]->points.size(); p < end; ++p)
        {
          const Position &x = values.points[p];
          rows.push_back(x[0]);
          append_fields(&values.conserved[p * fields.n_conserved()], x);
          if (exact)
            append_fields(exact(x).data(), x);
          rows.push_back(values.troubled[cell]);
        }
    }
  } // namespace

  void check_probes(const Snapshot &snapshot, const std::vector<Position> &probes,
                    const MPI_Comm communicator)
  {
    if (!probes.empty())
      locate_probes<ExcBadInput>(Sampler(snapshot), probes, wall_slack, communicator);
  }

  bool meets_mesh(const Snapshot &snapshot, const SampleLine &line, const MPI_Comm communicator)
  {
    std::vector<double> n_found{
      static_cast<double>(Sampler(snapshot).locate(points_on(line), wall_slack, communicator).size())};
    sum_over_ranks(n_found, communicator);
    return n_found[0] > 0;
  }

  FieldOutput::FieldOutput(const unsigned int dim, std::string output_directory, const FieldNames &names,
                           const MPI_Comm communicator, OutputSettings output_settings)
    : dim(dim), directory(std::move(output_directory)), fields(names), communicator(communicator),
      settings(std::move(output_settings))
  {
    // All ranks have read the list of frames before rank 0 shortens it.
    fail_together(communicator, [this] { frames.emplace(directory, fields, settings.resume_time); });
    on_first_rank(communicator, [this] { open_files(); });
  }

  void FieldOutput::open_files()
  {
    create_output_directory(directory);
    frames->remove_stale_files();
    remove_output_files(directory,
                        [this](const std::string &name) { return is_stale_table(name, settings); });

    Names line_columns = {"time", "distance"};
    add_columns(line_columns, axes, dim);
    add_columns(line_columns, fields.names(), fields.size());
    for (std::size_t i = 1; i <= settings.lines.size(); ++i)
      line_tables.emplace_back(directory + '/' + line_file(i), line_columns, settings.resume_time);

    Names probe_columns = {"time"};
    for (std::size_t i = 1; i <= settings.probes.size(); ++i)
      add_columns(probe_columns, fields.names(), fields.size(), concat("probe", i, '_'));
    if (!settings.probes.empty())
      probe_table.emplace(directory + "/probes.csv", probe_columns, settings.resume_time);
  }

  void FieldOutput::write_frame(const Snapshot &snapshot)
  {
    const Sampler sampler(snapshot);
    if (settings.write_fields && sampler.time() > frames->last_time())
      write_fields(sampler);
    for (std::size_t index = 0; index < settings.lines.size(); ++index)
      write_line(sampler, index);
  }

  void FieldOutput::write_fields(const Sampler &sampler)
  {
    const SnapshotInfo info = sampler.info();
    const Patch patch(dim, info.has_triangles, std::max(info.degree, 1U));
    const unsigned int n_own_pieces = sampler.batch_ends(patch, settings.max_points_per_piece).size();
    unsigned int n_pieces = 0, piece = 0;
    MPI_Allreduce(&n_own_pieces, &n_pieces, 1, MPI_UNSIGNED, MPI_SUM, communicator);
    MPI_Scan(&n_own_pieces, &piece, 1, MPI_UNSIGNED, MPI_SUM, communicator);
    piece -= n_own_pieces;

    const auto write_piece = [&](const PatchValues &values)
    { frames->write_piece(patch, values, sampler.time(), piece++, n_pieces); };
    fail_together(
      communicator, [&]
      { sampler.for_each_batch(patch, settings.base_level, settings.max_points_per_piece, write_piece); });
    frames->add_frame(sampler.time(), n_pieces);
    on_first_rank(communicator, [&] { frames->write_records(n_pieces); });
  }

  void FieldOutput::write_line(const Sampler &sampler, const std::size_t index)
  {
    const std::vector<Position> points = points_on(settings.lines[index]);
    const std::vector<LocatedPoint> located = sampler.locate(points, wall_slack, communicator);
    const std::vector<double> found = found_anywhere(located, points.size(), communicator);
    std::vector<double> values;
    fail_together(communicator, [&] { append_samples(values, sampler, fields, points, located); });
    sum_over_ranks(values, communicator);

    const auto append_rows = [&]
    {
      TimeTable &table = line_tables[index];
      if (sampler.time() <= table.last_time())
        return;
      for (std::size_t i = 0; i < points.size(); ++i)
        if (found[i] != 0)
        {
          const Position &x = points[i], &start = points[0];
          std::vector<double> row = {sampler.time(),
                                     std::hypot(x[0] - start[0], x[1] - start[1], x[2] - start[2])};
          std::copy_n(x.begin(), dim, std::back_inserter(row));
          std::copy_n(&values[i * fields.size()], fields.size(), std::back_inserter(row));
          table.append(row);
        }
      table.flush();
    };
    on_first_rank(communicator, append_rows);
  }

  void FieldOutput::write_profile(const Snapshot &snapshot, const ExactSolution &exact) const
  {
    if (dim == 1)
    {
      Names columns = {"x"};
      add_columns(columns, fields.names(), fields.size());
      add_columns(columns, fields.names(), exact ? fields.size() : 0, "exact_");
      columns.emplace_back("troubled");

      const Sampler sampler(snapshot);
      const Patch patch(1, false, std::max(2 * sampler.info().degree, 1U));
      std::vector<double> rows;
      const auto append = [&](const PatchValues &values) { append_profile(rows, values, fields, exact); };
      fail_together(communicator,
                    [&] { sampler.for_each_batch(patch, 0, settings.max_points_per_piece, append); });

      // The mapping may place the end that two cells share a rounding error apart.
      constexpr double lowest = std::numeric_limits<double>::lowest();
      const double own_end = rows.empty() ? lowest : rows[rows.size() - columns.size()];
      double reached = lowest;
      MPI_Exscan(&own_end, &reached, 1, MPI_DOUBLE, MPI_MAX, communicator);
      if (is_first_rank(communicator))
        reached = lowest;
      for (std::size_t x = 0; x < rows.size(); x += columns.size())
        rows[x] = reached = std::max(rows[x], reached);
      write_table(directory + "/profile.csv", columns, rows, communicator);
    }
  }

  void FieldOutput::write_cell_means(const Snapshot &snapshot) const
  {
    Names columns;
    add_columns(columns, axes, dim);
    columns.emplace_back("volume");
    add_columns(columns, fields.names(), fields.n_conserved());

    std::vector<double> rows;
    fail_together(communicator, [&] { rows = Sampler(snapshot).cell_means(); });
    write_table(directory + "/cell_means.csv", columns, rows, communicator);
  }

  void FieldOutput::record_probes(const Snapshot &snapshot)
  {
    if (settings.probes.empty())
      return;
    const Sampler sampler(snapshot);
    if (!probes_are_checked)
      owned_probes = locate_probes<ExcBadInput>(
        sampler, settings.probes, settings.resume_time ? slack_on_later_meshes : wall_slack, communicator);
    else if (!probes_are_located)
      owned_probes =
        locate_probes<ExcRunFailed>(sampler, settings.probes, slack_on_later_meshes, communicator);
    probes_are_checked = probes_are_located = true;

    probe_times.push_back(sampler.time());
    append_samples(probe_values, sampler, fields, settings.probes, owned_probes);
    if (probe_values.size() >= max_buffered_probe_values)
      flush();
  }

  void FieldOutput::flush()
  {
    if (probe_times.empty())
      return;
    const std::vector<double> times = std::exchange(probe_times, {});
    std::vector<double> values = std::exchange(probe_values, {});
    sum_over_ranks(values, communicator);

    const auto append_rows = [&]
    {
      const std::size_t width = values.size() / times.size();
      for (std::size_t i = 0; i < times.size(); ++i)
        if (times[i] > probe_table->last_time())
        {
          std::vector<double> row = {times[i]};
          std::copy_n(&values[i * width], width, std::back_inserter(row));
          probe_table->append(row);
        }
      probe_table->flush();
    };
    on_first_rank(communicator, append_rows);
  }

} // namespace fvsdg::internal
