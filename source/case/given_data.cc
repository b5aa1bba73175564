#include "case/given_data.h"

#include "base/collective_errors.h"
#include "base/text.h"
#include "case/case.h"
#include "case/data_calls.h"
#include "data/data_file.h"
#include "data/numerals.h"
#include "grid/geometry.h"

#include <algorithm>

namespace fvsdg::internal
{
  namespace
  {
    /// Fits one table or raster to the calls that a case makes of it.
    class DataFitter
    {
    public:
      DataFitter(Case &setup, const Grid &grid, DataFile &data)
        : setup(setup), grid(grid), data(data), vertices(grid, grid.shape().lattice(1))
      {
      }

      void fit()
      {
        const std::string section = "Data/" + data.name;
        const std::vector<DataCall> calls = find_calls(setup.file, data.name);
        if (calls.empty())
        {
          setup.warnings.push_back(
            concat(section, " has no effect: no entry calls ", data.name, data.table ? "(t)." : "(x, y)."));
          return;
        }
        if (!data.table && setup.file.is_changed(section + "/Column") &&
            to_number(setup.file.text(section + "/Column")))
          setup.warnings.push_back(section +
                                   "/Column has no effect on a raster, unless it names a variable.");
        setup.data.fingerprints[section] = data.fingerprint;

        fail_together(setup.communicator,
                      [&]
                      {
                        for (const DataCall &call : calls)
                          setup.file.blaming(call.path, [&] { visit(call); });
                      });
        Reduction().min(rates[0]).min(rates[1]).all_reduce(setup.communicator);
        resolve();
      }

    private:
      void visit(const DataCall &call)
      {
        if (call.arguments.empty())
          return;
        const bool has_time = call.arguments.depends_on("t"),
                   is_initial = call.path.rfind("Initial condition/", 0) == 0;
        if (call.depends_on_place())
        {
          measure_rates(call);
          if (!call.is_conditional && !has_time && (is_initial || call.path.rfind("Physics/", 0) == 0))
            check_cells(call);
          const std::vector<std::string> &typed = call.arguments.definition().components;
          if (typed == std::vector<std::string>{"x", "y"} && !data.raster.projection.empty() &&
              (setup.data.projection.empty() || call.path == "Physics/Bottom elevation"))
            setup.data.projection = data.raster.projection;
        }
        else if (data.table && has_time && !is_initial && !setup.course.is_steady)
          follow_time(call);
      }

      void follow_time(const DataCall &call)
      {
        constexpr unsigned int n_samples = 1000;
        for (unsigned int i = 0; i <= n_samples && !call.is_conditional; ++i)
          data(call.arguments_at({}, setup.end_time * (n_samples - i) / n_samples)[0], 0);
        const std::vector<double> times =
          unless_refused(call, [&] { return passing_times(call, data.table->kinks(), setup.end_time); });
        setup.data.kinks.insert(setup.data.kinks.end(), times.begin(), times.end());
      }

      /// Arguments that call other data may have no value where the call is not made.
      template <typename Action>
      static auto unless_refused(const DataCall &call, const Action &action) -> decltype(action())
      {
        try
        {
          return action();
        }
        catch (const ExcBadInput &)
        {
          if (!call.is_conditional)
            throw;
          return {};
        }
      }

      /// Quadrature points would miss the rim of the mesh, and a small hole.
      void check_cells(const DataCall &call) const
      {
        std::vector<std::array<double, 2>> corners(vertices.size());
        for (unsigned int cell = 0; cell < grid.n_owned; ++cell)
        {
          for (unsigned int v = 0; v < corners.size(); ++v)
          {
            corners[v] = call.arguments_at(vertices.position(cell, v), 0);
            data(corners[v][0], corners[v][1]);
          }
          for (unsigned int v = 2; grid.dim() == 2 && v < corners.size() &&
                                   (grid.mapping_degree == 1 || grid.cells[cell].curved == none);
               ++v)
            data.refuse_holes({{corners[v - 2], corners[v - 1], corners[v]}});
        }
      }

      /// By differences in the middle of the mesh. Mostly the arguments are x and y, but they may be in other
      /// units.
      void measure_rates(const DataCall &call)
      {
        const Position middle = moved(grid.lower, 0.5, moved(grid.upper, -1, grid.lower));
        const double step = 1e-3 * grid.extent();
        const auto arguments_at = [&](const Position &x)
        { return unless_refused(call, [&] { return call.arguments_at(x, 0); }); };
        for (unsigned int a = 0; a < 2; ++a)
        {
          Position change{};
          for (unsigned int d = 0; d < grid.dim(); ++d)
          {
            Position x = middle;
            x[d] += step;
            change[d] = arguments_at(x)[a] - arguments_at(middle)[a];
          }
          if (norm(change) > 0)
            rates[a] = std::min(rates[a], norm(change) / step);
        }
      }

      /// Averages over half a subcell of the finest cells, and has projections see what is left.
      void resolve()
      {
        double inverse_width = 0;
        for (unsigned int cell = 0; cell < grid.n_owned; ++cell)
          for (unsigned int a = 0; a < grid.shape().n_axes(); ++a)
            inverse_width = std::max(inverse_width, grid.inverse_width(cell, a));
        Reduction().max(inverse_width).all_reduce(setup.communicator);
        const double block = std::ldexp(0.5 / inverse_width, -static_cast<int>(setup.adaptive_levels)) /
                             (2 * grid.basis->degree + 1);
        const auto width = [&](const double rate) { return rate == unknown ? 0 : block * rate; };
        data.average({{width(rates[0]), width(rates[1])}}, setup.communicator);

        for (unsigned int a = 0; a < 2; ++a)
          if (double &finest = setup.data.spacing; rates[a] != unknown)
          {
            const double spacing =
              std::max(data.spacing(a) / rates[a], data.table && grid.dim() > 1 ? block : 0);
            finest = finest == 0 ? spacing : std::min(finest, spacing);
          }
      }

      static constexpr double unknown = std::numeric_limits<double>::max();

      Case &setup;
      const Grid &grid;
      DataFile &data;
      const Geometry vertices;

      /// The least change of each argument a unit of length.
      std::array<double, 2> rates{{unknown, unknown}};
    };

    std::shared_ptr<DataFile> read_data_file(const ParameterFile &file, const std::string &name,
                                             const MPI_Comm communicator)
    {
      const std::string section = "Data/" + name;
      std::string path;
      fail_together(communicator,
                    [&]
                    {
                      file.blaming(section, [&] { check_new_name(name, "data"); });
                      path = file.file_path(section + "/File");
                      if (path.empty())
                        file.refuse(section, "needs a File.");
                    });
      return file.blaming(section + "/File",
                          [&]
                          {
                            return std::make_shared<DataFile>(
                              name, path, without_quotes(file.text(section + "/Column")), communicator);
                          });
    }
  } // namespace

  GivenData read_data(ParameterFile &file, const MPI_Comm communicator)
  {
    GivenData given;
    DataFunctions functions;
    for (const std::string &name : file.subsections("Data"))
    {
      const std::shared_ptr<const DataFile> data =
        given.files.emplace_back(read_data_file(file, name, communicator));
      functions[name] = {data->table ? 1U : 2U,
                         [data](const double x, const double y) { return (*data)(x, y); }};
    }
    file.set_functions(std::move(functions));
    return given;
  }

  void fit_data(Case &setup, const Grid &grid)
  {
    for (const std::shared_ptr<DataFile> &data : setup.data.files)
      DataFitter(setup, grid, *data).fit();

    // Kinks that only round-off parts, from each other or from the start, are one.
    std::vector<double> &kinks = setup.data.kinks;
    const double least_gap = 1e-13 * setup.end_time;
    std::sort(kinks.begin(), kinks.end());
    kinks.erase(kinks.begin(), std::upper_bound(kinks.begin(), kinks.end(), least_gap));
    kinks.erase(std::unique(kinks.begin(), kinks.end(),
                            [&](const double a, const double b) { return b - a < least_gap; }),
                kinks.end());
  }
} // namespace fvsdg::internal
