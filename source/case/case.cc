#include "case/case.h"
#include "base/text.h"
#include "case/declarations.h"
#include "case/density_interfaces.h"
#include "case/idle_entries.h"

#include "output/output_files.h"
#include <fvsdg/base/exceptions.h>

#include <filesystem>
#include <fstream>
#include <iomanip>

namespace fvsdg::internal
{
  namespace
  {
    /// Whether a run in `directory` would replace a parameter file that no run has written.
    bool would_replace(const std::string &path, const std::filesystem::path &directory)
    {
      std::error_code no_record;
      if (!std::filesystem::equivalent(path, directory / Case::record_name, no_record))
        return false;
      std::ifstream file(path);
      std::string first_line;
      std::getline(file, first_line);
      return trim(first_line) != Case::record_heading;
    }
  } // namespace

  Case::Case(const std::string &path, const std::vector<std::string> &overrides, const MPI_Comm communicator,
             const unsigned int extra_refinements, const std::string &folder)
    : communicator(communicator), file(path, overrides)
  {
    fail_together(communicator, [&] { read_declared(); });
    data = read_data(file, communicator);
    fail_together(communicator,
                  [&]
                  {
                    read_course();
                    read_equation(1);

                    read_start();
                    read_limiter();
                    read_output(path, folder);
                  });
    read_mesh(extra_refinements);
    fit_data(*this, *grid);
    method.data_spacing = data.spacing;
    if (const std::string entry = "Mesh/Smooth sides"; file.is_changed(entry))
      data.fingerprints[entry] = canonical_name(file.text(entry));
    method.kinks = data.kinks;
    fail_together(communicator,
                  [&]
                  {
                    maps = read_map_settings(*this, *grid);
                    read_terms();
                    read_boundaries();
                    read_sides();
                  });
    choose_shores();
    sample_data();
    describe_sides();
    check_flux();
    fail_together(communicator,
                  [&]
                  {
                    read_exact_solution();
                    read_time_stepping(extra_refinements);
                    read_plugins();
                    if (const std::string path = "Adaptivity/Tolerance"; !file.is_auto(path))
                      split_above = file.positive(path);
                  });
    for (std::string &warning : find_idle_entries(*this, !domain->sides().empty()))
      warnings.push_back(std::move(warning));
  }

  Case::~Case() = default;

  void Case::read_declared()
  {
    load_plugins(file);
    file.apply(declare_parameters([&](const std::string &section) { return file.subsections(section); }));

    // integer() would evaluate the constants, which may call data that are not read yet.
    dim = std::stoi(file.text("Dimension"));

    method.source_name = "Physics/Source";
  }

  void Case::read_equation(const double solution_size)
  {
    const std::string name = file.text("Equation");
    const auto &chosen = registry().equations.entries.at(name);
    if (chosen.makers.count(dim) == 0)
      file.refuse("Dimension", concat("there is no ", name, " in ", dim, "D."));
    equation = chosen.makers.at(dim)(Parameters(file, "Physics", solution_size));
    problem.equation = equation.model;

    const std::string flux =
      file.is_auto("Discretization/Flux") ? equation.model->default_flux : file.text("Discretization/Flux");
    std::vector<std::string> valid;
    for (const auto &[other, entry] : registry().fluxes.entries)
      if (entry.makers.count(equation.object.type()) > 0)
        valid.push_back(other);
    if (std::count(valid.begin(), valid.end(), flux) == 0)
      file.refuse("Discretization/Flux",
                  concat(flux, " does not suit ", name, ". Choose one of: ", join(valid, ", "), "."));
    problem.flux = registry().fluxes.entries.at(flux).makers.at(equation.object.type())(
      equation.object, Parameters(file, "Discretization"));
  }

  void Case::check_flux()
  {
    const std::map<std::string, std::string> &flux_warnings = equation.model->flux_warnings;
    if (const auto found = flux_warnings.find(file.text("Discretization/Flux")); found != flux_warnings.end())
      warnings.push_back(found->second);
    if (const double ratio = noisy_density_ratio(*grid, problem, initial);
        ratio > 0 && !method.has_subcells(*basis))
      warnings.push_back(concat(std::setprecision(3), "The initial density jumps by a factor of ", ratio,
                                " where the pressure does not, and the chosen flux makes sound at such an "
                                "interface. Set Discretization/Flux = hllc, or roe, to keep it quiet."));
  }

  void Case::read_limiter()
  {
    method.limiter_type =
      registry().limiters.entries.at(file.text("Limiter/Type")).makers.at(0)(Parameters(file, "Limiter"));
    limiter.indicator =
      read_choice<Indicator>(file, "Limiter/Indicator", {"auto", "tvb", "kxrcf", "all cells"});
    limiter.tvb_constant = file.real("Limiter/TVB constant", 0);
    limiter.characteristic = file.text("Limiter/Variables") == "characteristic";
    limiter.freezing =
      read_choice<Freezing>(file, "Limiter/Freezing", {"own mean", "face means", "cell means"});
    limiter.average = read_choice<Average>(file, "Limiter/Average", {"roe", "arithmetic"});
    limiter.transform = read_choice<Transform>(file, "Limiter/Transform", {"moments", "interpolation"});
    limiter.preserve_bounds = file.is_auto("Limiter/Preserve bounds")
                                ? !std::holds_alternative<NoLimiter>(method.limiter_type)
                                : file.flag("Limiter/Preserve bounds");
  }

  void Case::read_time_stepping(const unsigned int extra_refinements)
  {
    // Ten stages pay only at the long step that they allow.
    const bool is_free = file.is_auto("Time stepping/CFL") && file.is_auto("Time stepping/Largest step");
    if (const std::string path = "Time stepping/Scheme"; file.is_auto(path))
      method.control.scheme = is_free && basis->degree > 0 ? Scheme::ssprk104 : Scheme::tvd_rk3;
    else
      for (unsigned int row = 0; row < schemes.size(); ++row)
        if (file.text(path) == schemes[row].name)
          method.control.scheme = static_cast<Scheme>(row);
    method.control.cfl = file.is_auto("Time stepping/CFL") ? 0 : file.positive("Time stepping/CFL");

    const bool is_unguarded =
      !limiter.preserve_bounds || std::holds_alternative<NoLimiter>(method.limiter_type);
    method.remedy = is_unguarded ? "Switch on Limiter/Type and Limiter/Preserve bounds, or use a finer mesh."
                    : problem.whole_source().evaluate
                      ? "Check " + method.source_name + " there."
                      : "Check the data there, or try the defaults of Discretization/Flux, "
                        "Limiter and Time stepping.";

    // Wave speeds say nothing of how fast given data change, or of what a source will do.
    const bool is_driven = problem.is_forced() || problem.depends_on_time();
    method.control.max_step = end_time / (is_driven ? 64 : 1);
    if (const std::string path = "Time stepping/Largest step"; !file.is_auto(path))
    {
      const double largest = file.positive(path) / std::exp2(extra_refinements);
      if (end_time / largest > 1e12)
        file.refuse(path, "gives more than 1e12 steps.");
      method.control.max_step = std::min(method.control.max_step, largest);
      file.write_back(path, shortest_text(largest));
    }

    if (method.control.scheme == Scheme::forward_euler && basis->degree > 0)
      warnings.emplace_back("forward euler is unstable above degree 0; tvd rk3 is not.");
  }

  void Case::read_output(const std::string &path, const std::string &folder)
  {
    directory = file.output_path("Output/Directory");
    if (directory.empty())
      directory = std::filesystem::path("output") / std::filesystem::path(path).stem();
    if (!folder.empty())
      directory = std::filesystem::path(directory) / folder;
    file.write_back("Output/Directory", std::filesystem::absolute(directory).string());
    if (would_replace(path, directory))
      file.refuse("Output/Directory", concat("the run would write its ", record_name, " over ", path,
                                             ". Rename that file, or choose another directory."));
    frame_interval = file.real("Output/Interval", 0);
    if (frame_interval > 0 && end_time / frame_interval > 1e5)
      file.refuse("Output/Interval", "gives more than 100000 frames.");
    output.write_fields = file.flag("Output/Fields");
    writes_cell_means = dim == 1 || file.flag("Output/Cell means");

    const auto position = [&](const double *coordinates)
    {
      Position x{};
      std::copy_n(coordinates, dim, x.begin());
      return x;
    };
    for (const std::vector<double> &probe : file.points("Output/Probes", dim))
      output.probes.push_back(position(probe.data()));
    for (const std::vector<double> &line : file.points("Output/Lines", 2 * dim))
      output.lines.push_back({position(line.data()), position(&line[dim])});

    checkpoint_steps = file.integer("Checkpoint/Steps");
    checkpoint_minutes = file.real("Checkpoint/Minutes", 0);
  }
} // namespace fvsdg::internal
