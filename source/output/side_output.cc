#include "output/side_output.h"

#include "base/text.h"

#include <fvsdg/base/exceptions.h>

#include <deal.II/base/mpi.h>

#include <cctype>
#include <fstream>
#include <set>

namespace fvsdg::internal
{
  namespace
  {
    void add_coefficients(const Ledger &rates, const unsigned int side, const unsigned int dim,
                          const Symmetry &symmetry, const ReferenceFlow &reference, SideReport &report)
    {
      const GasPoint &stream = reference.stream;
      const double scale = 1 / (reference.dynamic_pressure() * reference.area);

      // An open side would feel the stream's own pressure.
      const Position force = moved(rates.force(side), -stream.pressure, rates.vector(side, Ledger::area)),
                     moment = moved(rates.vector(side, Ledger::moment), -stream.pressure,
                                    rates.vector(side, Ledger::area_moment));
      const Position &v = stream.velocity;
      const Position along = moved({}, 1 / norm(v), v);
      const double in_plane = std::hypot(v[0], v[1]);
      if (dim > 1 && !symmetry)
        report.coefficients.emplace_back(
          "lift_coefficient",
          scale * (in_plane > 0 ? (v[0] * force[1] - v[1] * force[0]) / in_plane : force[1]));
      report.coefficients.emplace_back(
        "drag_coefficient", scale * (symmetry ? (dim > 1 ? along[0] * force[0] : 0) : dot(along, force)));
      if (dim > 1 && !symmetry)
        report.coefficients.emplace_back("moment_coefficient", scale * moment[2] / reference.length);
    }

    /// Calls `visit(column, value)` for all numbers.
    template <typename Visit>
    void for_each_column(const std::vector<SideReport> &sides, const Visit &visit)
    {
      for (const SideReport &side : sides)
      {
        for (unsigned int d = 0; d < side.force.size(); ++d)
          visit(side.name + "_force_" + "xyz"[d], side.force[d]);
        for (unsigned int d = 0; d < side.moment.size(); ++d)
          visit(side.name + (side.moment.size() > 1 ? std::string("_moment_") + "xyz"[d] : "_moment"),
                side.moment[d]);
        for (const auto &[name, value] : side.flows)
          visit(side.name + "_flow_" + name, value);
        for (const auto &[name, value] : side.coefficients)
          visit(side.name + '_' + name, value);
      }
    }

    std::string profile_name(std::string side)
    {
      std::replace_if(
        side.begin(), side.end(),
        [](const unsigned char c) { return c == '/' || c == '\\' || std::iscntrl(c) != 0; }, '_');
      return "side-" + side + ".csv";
    }

    /// Removes the side-NAME.csv of an earlier run, and its sides.csv unless that is continued. The heading
    /// of that table tells them from files of the user's, such as side-inflow.csv.
    void remove_side_files(const std::string &directory, const bool is_continued)
    {
      std::ifstream table(directory + "/sides.csv");
      std::string heading;
      if (!std::getline(table, heading) || heading.rfind("time,step_size,", 0) != 0)
        return;

      std::set<std::string> stale;
      for (const std::string &column : split_list(heading, ','))
        if (const std::size_t end = column.rfind("_flow_"); end != std::string::npos)
          stale.insert(profile_name(column.substr(0, end)));
      if (!is_continued)
        stale.insert("sides.csv");
      remove_output_files(directory, [&](const std::string &name) { return stale.count(name) > 0; });
    }

    /// A face of a side: the x and y of its two ends, and then its rows.
    using Stretch = std::vector<double>;

    Stretch sample_face(const Snapshot &snapshot, const FieldRow &fields, const Grid::Face &face)
    {
      const Grid &grid = snapshot.grid;
      const ReferenceCell &shape = grid.shape(), plane{shape.dim - 1};
      std::vector<Position> points =
        shape.on_face(face.inside_face, snapshot.subcells.has(face.inside)
                                          ? composite_rule(plane, plane.gauss(1), snapshot.subcells.n).points
                                          : grid.basis->face_rule.points);
      const Geometry ends(grid, shape.on_face(face.inside_face, std::vector<Position>{{}, {{1, 0, 0}}}));
      Position first = ends.position(face.inside, 0), last = ends.position(face.inside, 1);
      const Position outwards = moved({}, shape.sign_of(face.inside_face),
                                      ends.metric(face.inside, 0).rows[shape.axis_of(face.inside_face)]),
                     chord = moved(last, -1, first);
      if (outwards[0] * chord[1] < outwards[1] * chord[0])
      {
        std::swap(first, last);
        std::reverse(points.begin(), points.end());
      }

      Stretch stretch{first[0], first[1], last[0], last[1]};
      const Sampler sampler(snapshot);
      for (const Position &point : points)
      {
        const LocatedPoint located = sampler.point_in(face.inside, point);
        stretch.insert(stretch.end(), located.place.begin(), located.place.begin() + shape.dim);
        stretch.resize(stretch.size() + fields.size());
        sampler.evaluate(located, fields, &stretch[stretch.size() - fields.size()]);
      }
      return stretch;
    }

    /// Puts sorted stretches end to start. Chains that are open come first, and a closed one starts at its
    /// largest x.
    std::vector<const Stretch *> chain(const std::vector<Stretch> &stretches)
    {
      const auto successor = [&](const Stretch &from)
      {
        const double slack = 1e-4 * std::hypot(from[2] - from[0], from[3] - from[1]);
        for (auto next = std::lower_bound(stretches.begin(), stretches.end(), Stretch{from[2] - slack});
             next != stretches.end() && (*next)[0] <= from[2] + slack; ++next)
          if (std::abs((*next)[1] - from[3]) <= slack)
            return &*next;
        return static_cast<const Stretch *>(nullptr);
      };
      std::set<const Stretch *> followers, done;
      for (const Stretch &stretch : stretches)
        followers.insert(successor(stretch));

      std::vector<const Stretch *> order;
      for (const std::size_t is_follower : {0, 1})
        for (auto start = stretches.rbegin(); start != stretches.rend(); ++start)
          if (followers.count(&*start) == is_follower)
            for (const Stretch *next = &*start; next != nullptr && done.insert(next).second;
                 next = successor(*next))
              order.push_back(next);
      return order;
    }
  } // namespace

  std::vector<SideReport> report_sides(const Ledger &rates, const std::vector<std::string> &names,
                                       const EquationModel &equation, const Symmetry &symmetry,
                                       const std::optional<ReferenceFlow> &reference)
  {
    std::vector<SideReport> reports(rates.plan.n_reported);
    const unsigned int dim = equation.dim;
    for (unsigned int side = 0; side < reports.size(); ++side)
    {
      SideReport &report = reports[side];
      report.name = names[side];
      for (unsigned int c = 0; c < equation.n_components; ++c)
        report.flows.emplace_back(equation.conserved_names[c], rates.flows(side)[c]);
      if (equation.momentum == none)
        continue;

      Position force = rates.force(side);
      if (symmetry)
        force[symmetry.radial] = 0;
      const Position moment = symmetry ? Position{} : rates.vector(side, Ledger::moment);
      report.force.assign(force.begin(), force.begin() + dim);
      report.moment.assign(moment.begin() + (dim == 3 ? 0 : 2), moment.end());
      if (reference)
        add_coefficients(rates, side, dim, symmetry, *reference, report);
    }
    return reports;
  }

  SideTable::SideTable(const std::string &directory, const std::vector<SideReport> &sides,
                       const MPI_Comm communicator, const std::optional<double> resume_time)
    : communicator(communicator)
  {
    std::vector<std::string> columns{"time", "step_size"};
    for_each_column(sides, [&](const std::string &name, double) { columns.push_back(name); });
    on_first_rank(communicator,
                  [&]
                  {
                    remove_side_files(directory, resume_time.has_value());
                    if (!sides.empty())
                      table.emplace(directory + "/sides.csv", columns, resume_time);
                  });
  }

  void SideTable::append(const double time, const double step_size, const std::vector<SideReport> &sides)
  {
    if (!table || time <= table->last_time())
      return;
    std::vector<double> row{time, step_size};
    for_each_column(sides, [&](const std::string &, const double value) { row.push_back(value); });
    table->append(row);
  }

  void SideTable::flush()
  {
    on_first_rank(communicator,
                  [this]
                  {
                    if (table)
                      table->flush();
                  });
  }

  void write_side_profile(const std::string &directory, const std::string &name, const unsigned int id,
                          const Snapshot &snapshot, const FieldRow &fields)
  {
    const Grid &grid = snapshot.grid;
    std::vector<Stretch> own, all;
    fail_together(grid.communicator,
                  [&]
                  {
                    for (const Grid::Face &face : grid.faces)
                      if (face.outside == none && face.label == id)
                        own.push_back(sample_face(snapshot, fields, face));
                  });
    for (const std::vector<Stretch> &part : dealii::Utilities::MPI::gather(grid.communicator, own))
      all.insert(all.end(), part.begin(), part.end());
    std::sort(all.begin(), all.end());

    std::vector<std::string> columns{"x", "y", "z"};
    columns.resize(grid.dim());
    columns.insert(columns.end(), fields.names().begin(), fields.names().end());
    std::string text = csv_header(columns);
    const auto append = [&](const Stretch &stretch)
    {
      for (std::size_t first = 4; first < stretch.size(); first += columns.size())
        append_csv_row(text, &stretch[first], columns.size());
    };
    if (grid.dim() == 2)
      for (const Stretch *stretch : chain(all))
        append(*stretch);
    else
      std::for_each(all.begin(), all.end(), append);
    on_first_rank(grid.communicator, [&] { replace_file(directory + '/' + profile_name(name), text); });
  }
} // namespace fvsdg::internal
