#include "program/command_line.h"
#include "base/text.h"
#include <fvsdg/base/exceptions.h>

#include <algorithm>
#include <charconv>
#include <deque>
#include <map>

namespace fvsdg::internal
{
  namespace
  {
    using Arguments = std::deque<std::string>;

    const std::map<std::string, bool CommandLine::*> switches = {
      {"--resume", &CommandLine::resume}, {"--overwrite", &CommandLine::overwrite},
      {"--check", &CommandLine::check},   {"--quiet", &CommandLine::quiet},
      {"--help", &CommandLine::help},     {"--version", &CommandLine::version}};

    std::string take(Arguments &arguments)
    {
      std::string first = arguments.front();
      arguments.pop_front();
      return first;
    }

    bool is_option(const std::string &argument)
    {
      return argument.size() > 1 && argument[0] == '-';
    }

    unsigned int parse_n_meshes(const std::string &text)
    {
      constexpr unsigned int max_meshes = 16;
      unsigned int n = 0;
      const char *const end = text.data() + text.size();
      AssertThrow(std::from_chars(text.data(), end, n).ptr == end && n >= 2 && n <= max_meshes,
                  ExcBadInput(concat("--convergence needs a number of meshes from 2 to ", max_meshes,
                                     ", not ", in_quotes(text))));
      return n;
    }

    ParameterFormat parse_format(const std::string &text)
    {
      const std::map<std::string, ParameterFormat> formats = {{"prm", ParameterFormat::prm},
                                                              {"json", ParameterFormat::json},
                                                              {"markdown", ParameterFormat::markdown}};
      const auto found = formats.find(canonical_name(text));
      AssertThrow(found != formats.end(), ExcBadInput("--print-parameters: " + in_quotes(text) +
                                                      " is not one of: prm, json, markdown"));
      return found->second;
    }

    [[noreturn]] void refuse_option(const std::string &name)
    {
      std::vector<std::string> options = {"--set", "--output", "--convergence", "--print-parameters"};
      for (const auto &option : switches)
        options.push_back(option.first);
      const std::string nearest = nearest_name(name, options);
      throw ExcBadInput(concat("unknown option ", in_quotes(name),
                               nearest.empty() ? "" : "; the nearest valid one is '" + nearest + "'",
                               " (see --help)"));
    }

    /// Takes one option and its value from the front of the arguments.
    void parse_option(Arguments &arguments, CommandLine &result)
    {
      const std::string argument = take(arguments);
      const std::size_t equals = argument.find('=');
      const bool has_value = equals != std::string::npos;
      const std::string name = argument.substr(0, equals);
      const auto value = [&]
      {
        const bool follows = !arguments.empty() && arguments.front().rfind("--", 0) != 0;
        std::string text = has_value ? argument.substr(equals + 1) : follows ? take(arguments) : "";
        AssertThrow(!text.empty(), ExcBadInput(name + " needs a value"));
        return text;
      };

      if (const auto found = switches.find(name); found != switches.end())
      {
        AssertThrow(!has_value, ExcBadInput(name + " takes no value"));
        result.*(found->second) = true;
      }
      else if (name == "--set")
        result.overrides.push_back(value());
      else if (name == "--output")
        result.output = value();
      else if (name == "--convergence")
        result.convergence = parse_n_meshes(value());
      else if (name == "--print-parameters")
      {
        const bool follows = !arguments.empty() && !is_option(arguments.front()) &&
                             arguments.front().find_first_of("./") == std::string::npos;
        result.print_parameters = has_value || follows ? parse_format(value()) : ParameterFormat::prm;
      }
      else
        refuse_option(name);
    }
  } // namespace

  CommandLine::CommandLine(const int argc, const char *const *argv)
  {
    Arguments arguments(argv + std::min(argc, 1), argv + argc);
    help = std::any_of(arguments.begin(), arguments.end(),
                       [](const std::string &argument) { return argument == "--help" || argument == "-h"; });
    if (help)
      return;

    while (!arguments.empty())
      if (is_option(arguments.front()))
        parse_option(arguments, *this);
      else
      {
        AssertThrow(file.empty(),
                    ExcBadInput("unexpected argument " + in_quotes(arguments.front()) +
                                ": give one parameter file, and quote values that hold blanks"));
        file = take(arguments);
      }

    AssertThrow(!file.empty() || version || print_parameters,
                ExcBadInput("no parameter file was given; run 'fvsdg CASE.prm', or see --help"));
    AssertThrow(!(resume && overwrite), ExcBadInput("--resume and --overwrite exclude each other"));
  }

  std::string help_text()
  {
    return R"(Usage: fvsdg CASE.prm [OPTION]...
       fvsdg --print-parameters [prm|json|markdown] | --help | --version

Solves the conservation law that the parameter file (.prm or .json) describes.
For several ranks, start it with mpirun.

  --set 'Section/Entry=value'  override an entry of the file; may be repeated
  --output DIR                 write to DIR instead of Output/Directory
  --resume                     go on from the newest checkpoint in the output directory
  --overwrite                  let a new run replace an earlier run's checkpoints
  --check                      read everything, mesh included, and run nothing
  --convergence N              run N meshes, each twice as fine, and print errors and orders
  --quiet                      print no progress
  --print-parameters [FORMAT]  print every entry with its default, as prm (default), json or markdown;
                               with a file, those of its plugins too, and with its values
  -h, --help                   print this text
  --version                    print the version

Exit status: 0 finished, 1 the run failed or was stopped, 2 bad input.
)";
  }
} // namespace fvsdg::internal
