// Reading, checking and printing parameters, and the command line.

#include "parameters/parameter_file.h"
#include "program/command_line.h"

#include <deal.II/base/parameter_handler.h>

#include "checks.h"
#include "saved_files.h"

using namespace fvsdg::internal;
using namespace dealii;
using Names = std::vector<std::string>;
using Reals = std::vector<double>;

/// A parameter file, applied to a small set of declarations.
struct Case : ParameterFile
{
  explicit Case(const std::string &file, const Names &overrides = {}) : ParameterFile(file, overrides)
  {
    DeclaredSection mesh{"Mesh", {}}, boundaries{"Boundary conditions", {}};
    for (const char *name : {"Lower corner", "Cells", "File", "Probes"})
      mesh.entries.push_back({name, "", ""});
    mesh.entries.push_back({"Adaptive", "false", "", "true|false"});
    for (const std::string &name : subsections("Boundary conditions"))
      boundaries.sections.push_back({name, {{"Expression", "", ""}}});
    apply({"",
           {{"End time", "1", "When to stop, |t| > 0."},
            {"Constants", "", ""},
            {"Flux", "auto", "", "auto|steger warming"}},
           {mesh, boundaries}});
  }

  std::string printed(const ParameterFormat format) const
  {
    std::ostringstream out;
    print_parameters(*this, out, format);
    return out.str();
  }
};

Case from_text(const std::string &text, const Names &overrides = {})
{
  return Case(write_file("case.prm", text), overrides);
}

const std::string sample_prm = R"(# A caf)"
                               "\u00e9"
                               R"( in C:\runs\
set Constants = g = 7/5, h = -g
SET end_time = 2 * \
               g   # seconds
set Flux = Steger-Warming
Subsection MESH
  set lower-corner = -1, min(h, 0)
  set Cells    = 4*10
  set Probes   = 0, 1; 2, 3
  set Adaptive = Yes
END
subsection Boundary conditions
  subsection In/out 1.5
    set Expression = g * x; -1
  end
end
)";

const std::string sample_json = R"json({
  "Constants": "g = 7/5, h = -g", "end time": "2*g", "Flux": {"value": "steger_warming", "pattern": "2"},
  "Mesh": {"Lower corner": [-1, "h"], "Cells": 40, "Probes": [[0, 1], [2, 3]], "Adaptive": true, "File": null},
  "Boundary conditions": {"In/out 1.5": {"Expression": "g * x; -1"}}
})json";

/// Whether the case has the samples' values. All getters are called whatever they return.
bool is_sample(const Case &input)
{
  const double x = 2;
  Reals state(2);
  for (const std::string &name : input.subsections("boundary-conditions"))
    input.expression("Boundary conditions/" + name + "/Expression", {"x"}, {"depth", "velocity"})
      .evaluate(&x, state.data());
  return std::min({input.positive("End time") == 2.8, input.text("Flux") == "steger warming",
                   input.reals("Mesh/Lower corner", 2) == Reals{-1, -1.4},
                   input.integer("Mesh/Cells", 1, 99) == 40,
                   input.points("Mesh/Probes", 2) == std::vector<Reals>{{0, 1}, {2, 3}},
                   input.flag("Mesh/Adaptive"), input.file_path("Mesh/File").empty(), state == Reals{2.8, -1},
                   input.subsections("Boundary conditions") == Names{"In/out 1.5"}});
}

void test_reading()
{
  for (const auto &[file, text] : {std::pair("case.prm", sample_prm), std::pair("case.json", sample_json)})
  {
    check(is_sample(Case(write_file(file, text))), file);
    for (const auto &[name, bytes] : saved_variants(text))
      check(is_sample(Case(write_file(file, bytes))), file, " saved as ", name);
  }

  const ParameterFile early(write_file("case.prm", sample_prm), {"mesh/cells = 3"});
  check(early.peek("Flux") == "Steger-Warming" && !early.peek("Mesh/File"), "peek");
  check(early.integer("Mesh/Cells") == 3, "an override, before the declarations");

  const std::string path = "Boundary conditions/In/out 1.5/Expression";
  const Case input =
    from_text(sample_prm, {"Flux=AUTO", path + "=a, b", "Boundary conditions/top/Expression=1"});
  check(input.is_auto("Flux") && input.was_set("Flux") && !input.was_set("Mesh/File"), "is_auto and was_set");
  check(input.list(path) == Names{"a", "b"}, "an override in a subsection with a slash");
  check(input.subsections("Boundary conditions") == Names{"In/out 1.5", "top"},
        "a subsection from an override");
  passed("reading");
}

void test_files()
{
  const std::string mesh = std::filesystem::canonical(write_file("a, b/inner/grid.msh", ""));
  write_file("a, b/inner/mesh.prm", "set File = grid.msh\nset Probes = grid.msh, ../inner/grid.msh");
  write_file("a, b/case.prm", "subsection Mesh\n include inner/mesh.prm\nend");
  const Case input("a, b/case.prm");
  check(input.file_path("Mesh/File") == mesh, "a path starts at the file that sets it");
  check(input.file_paths("Mesh/Probes") == Names{mesh, mesh}, "several paths");
  const Case again = from_text(input.printed(ParameterFormat::prm));
  check(again.file_path("Mesh/File") == mesh && again.file_paths("Mesh/Probes") == Names{mesh, mesh},
        "printed paths work from elsewhere");
  check(Case("a, b/case.prm", {"Mesh/File=a, b/inner/grid.msh"}).file_path("Mesh/File") == mesh,
        "an override's path starts at the working directory");
  check(Case("a, b/case.prm", {"Mesh/File=new"}).output_path("Mesh/File") ==
          std::filesystem::current_path() / "new",
        "an output path need not exist");
  check_refused([] { from_text("", {"Mesh/File=absent.msh"}).file_path("Mesh/File"); }, "there is no file");
  passed("paths");
}

void test_mistakes()
{
  const std::vector<std::pair<std::string, std::string>> cases = {
    {"\nset End tim = 1",
     "case.prm:2: unknown entry 'End tim' at the top level; the nearest valid name is 'End time'"},
    {"set Cells = 1", "it belongs in subsection 'Mesh'"},
    {"subsection Mseh\nend",
     "case.prm:1: unknown subsection 'Mseh' at the top level; the nearest valid name is 'Mesh'"},
    {"set Mesh = 1", "that is a subsection"},
    {"set Flux = roe", "case.prm:1: Flux: 'roe' is not one of: auto, steger warming"},
    {"\n\nend", "case.prm:3: this 'end' closes no subsection"},
    {"subsection Mesh\n", "case.prm:1: subsection 'Mesh' has no 'end'"},
    {"End time = 1", "write 'set NAME = VALUE'"},
    {"set Flux auto", "expected 'set NAME = VALUE'"},
    {"include absent.prm", "case.prm:1: cannot open 'absent.prm'"},
    {"include case.prm", "limit of 16"},
    {"{\"Mesh\": {\"Cells\": [1, 2]},\n\"Flax\": 1}", "case.prm:2: unknown entry 'Flax'"},
    {"{\n\"Flux\" 1}", "case.prm:2: not valid JSON"},
    {"{\"a\":" + std::string(100000, '['), "limit of 16"},
    {"set End time = 0,5",
     "case.prm:1: End time: expected 1 value, but '0,5' has 2; if that is a decimal comma"},
    {"set End time =", "needs a value"},
    {"set End time = 0", "must be positive"},
    {"set End time = sqrt(-1)", "not a finite number"},
    {"\nset Constants = x = 1", "case.prm:2: Constants: 'x' is reserved"}};
  for (const auto &mistake : cases)
    check_refused([&] { from_text(mistake.first).positive("End time"); }, mistake.second);

  const auto with = [](const std::string &value) { return from_text("", {"Mesh/Cells=" + value}); };
  check_refused([&] { with("2.5").integer("Mesh/Cells"); },
                "--set 'Mesh/Cells=2.5': Mesh/Cells: must be a whole");
  check_refused([&] { with("-1").integer("Mesh/Cells"); }, "at least 0");
  check_refused([&] { with("1.5").real("Mesh/Cells", 0, 1); }, "at most 1");
  for (const unsigned int n : {0, 2})
    check_refused([&] { with("0,5, 1,5").reals("Mesh/Cells", n); }, "decimal comma");
  check_refused([&] { with("1").expression("Mesh/Cells", {}, {"depth", "velocity"}); }, "(depth; velocity)");
  check_refused([] { from_text("", {"Flux"}); }, "expected 'Section/Entry=value'");
  check_refused([] { from_text("").refuse("Flux", "no"); }, "case.prm: Flux: no");
  check_refused([] { from_text(sample_prm).refuse("Mesh", "no"); }, "case.prm:6: Mesh: no");
  passed("mistakes");
}

void test_printing()
{
  const Case input = from_text(sample_prm);
  check(is_sample(from_text(input.printed(ParameterFormat::prm))), "printed as prm");
  check(is_sample(from_text(input.printed(ParameterFormat::json))), "printed as JSON");
  std::ostringstream by_deal_ii;
  ParameterHandler prm;
  prm.declare_entry("End time", "1");
  prm.set("End time", "3");
  prm.print_parameters(by_deal_ii, ParameterHandler::JSON);
  check(from_text(by_deal_ii.str()).real("End time") == 3, "deal.II's JSON");

  for (const std::string odd :
       {"a#b", "a\\", "\\#", "\\x{41}", "a\nb\tc", "\xe9", "1 \u2013 2", "<\"&'>", "_41"})
  {
    const Case original = from_text("", {"Mesh/File=" + odd, "Boundary conditions/" + odd + "/Expression=1"});
    const Case copy = from_text(original.printed(ParameterFormat::prm));
    check(copy.text("Mesh/File") == odd && copy.subsections("Boundary conditions") == Names{odd}, "printing ",
          odd);
  }
  passed("printing");
  std::cout << input.printed(ParameterFormat::prm) << input.printed(ParameterFormat::markdown);
}

void test_mutants()
{
  std::mt19937 random(1);
  const unsigned int n_mutants = 1000;
  for (const std::string &text : {sample_prm, sample_json, saved_variants(sample_prm).at("UTF-16 LE")})
  {
    unsigned int n_refused = 0;
    for (unsigned int i = 0; i < n_mutants; ++i)
      try
      {
        is_sample(from_text(mutated(text, random)));
      }
      catch (const fvsdg::ExcBadInput &exception)
      {
        ++n_refused;
        const std::string message = message_of(exception);
        check(message.find("case.prm") <= 1 && message.find('\n') == std::string::npos &&
                message.size() < 400,
              "not one short line that names the file: ", message);
      }
    check(n_refused > 0 && n_refused < n_mutants, "some mutants are read and some refused");
  }
  passed("mutants");
}

CommandLine parse(std::vector<const char *> arguments)
{
  arguments.insert(arguments.begin(), "fvsdg");
  return {static_cast<int>(arguments.size()), arguments.data()};
}

void test_command_line()
{
  const CommandLine run =
    parse({"--set", "A=1", "c.prm", "--set=B/C=2", "--output=out", "--convergence", "3", "--quiet"});
  check(run.file == "c.prm" && run.overrides == Names{"A=1", "B/C=2"} && run.output == "out" &&
          run.convergence == 3 && run.quiet && !run.resume && !run.print_parameters,
        "a run");
  check(parse({"--print-parameters", "c.prm"}).print_parameters == ParameterFormat::prm,
        "the default format");
  check(parse({"--print-parameters", "JSON"}).print_parameters == ParameterFormat::json, "a format");
  check(parse({"--nonsense", "-h"}).help && parse({"--version"}).version, "help and version");
  check_refused([] { parse({}); }, "no parameter file");
  check_refused([] { parse({"a.prm", "b.prm"}); }, "unexpected argument 'b.prm'");
  check_refused([] { parse({"c.prm", "--resme"}); }, "'--resume'");
  check_refused([] { parse({"c.prm", "--output", "--check"}); }, "--output needs a value");
  check_refused([] { parse({"c.prm", "--check=no"}); }, "takes no value");
  check_refused([] { parse({"c.prm", "--convergence=3x"}); }, "from 2 to 16");
  check_refused([] { parse({"c.prm", "--resume", "--overwrite"}); }, "exclude");
  check_refused([] { parse({"--print-parameters=xml"}); }, "prm, json, markdown");
  passed("command line");
}

int main()
{
  test_reading();
  test_files();
  test_mistakes();
  test_printing();
  test_mutants();
  test_command_line();
}
