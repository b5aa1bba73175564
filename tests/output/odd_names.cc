// Prints the files that come of names and numbers which only a plugin or a failed run can give.

#include "case/case.h"
#include "output/history.h"
#include "output/summary.h"

#include "checks.h"
#include "saved_files.h"

using namespace fvsdg::internal;

/// Prints the lines of a file that hold a phrase.
void show(const std::string &path, const std::string &phrase = "")
{
  std::ifstream file("results/" + path);
  check(file.good(), path, " is missing");
  for (std::string line; std::getline(file, line);)
    if (line.find(phrase) != std::string::npos)
      std::cout << path << ": " << line << '\n';
}

int main(int argc, char **argv)
{
  const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  std::filesystem::remove_all("results");

  // It has what has a meaning in XML, JSON, CSV and spreadsheets, and a byte that is not UTF-8.
  const std::string name = "=<a&\"b\",$\\c$>\n\xff\u00e9";

  Case setup(write_file("cell.prm", "set Equation = burgers\nset End time = 0\n"),
             {"Mesh/Cells=1", "Discretization/Degree=0", "Initial condition/Expression=0"}, MPI_COMM_WORLD);
  const double value = 2;
  const StartingMesh mesh = setup.take_mesh();
  const Snapshot snapshot{*mesh.grid, 1, &value, 0};
  FieldOutput output(1, "results", {{name}, {}, {}, {}}, MPI_COMM_WORLD);
  output.write_frame(snapshot);
  output.write_cell_means(snapshot);
  show("solution-00000.vtu", "Name=\"=");
  show("cell_means.csv");

  // A resumed run with other columns sets the old table aside.
  for (const auto &[minimum, time] : {std::pair(name, 0.), std::pair(std::string("pressure"), 1.)})
  {
    History history("results", {"density"}, {minimum}, MPI_COMM_WORLD,
                    time > 0 ? std::optional(time) : std::nullopt);
    history.append(time, 0.5, {2}, {1e-300}, 0.25, 5000000000);
    history.flush();
  }
  show("history.csv.old");
  show("history.csv");

  Summary summary;
  summary.status = "failed";
  summary.message = name;
  summary.time = 0.1 + 0.2;
  summary.cell_stages = 5000000000;
  summary.minima[name] = NAN;
  summary.errors["density"] = {1, 2, INFINITY};
  write_summary("results", summary, MPI_COMM_WORLD);
  show("summary.json");
}
