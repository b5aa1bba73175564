#pragma once

#include "output/field_names.h"
#include "output/output_files.h"
#include "output/sampling.h"
#include "physics/ledger.h"

namespace fvsdg::internal
{
  /// The undisturbed stream, and the size of a body in it.
  struct ReferenceFlow
  {
    GasPoint stream;
    double length, area;

    double dynamic_pressure() const { return 0.5 * stream.density * dot(stream.velocity, stream.velocity); }
  };

  /// What is told of a side at one time.
  struct SideReport
  {
    std::string name;

    /// Both are empty for an equation without momentum. A moment has one component in 2D, and three in 3D.
    std::vector<double> force, moment;

    /// By name.
    std::vector<std::pair<std::string, double>> flows, coefficients;
  };

  /// The reported sides of a ledger of rates. Drag is along the stream, and lift a quarter turn from it about
  /// the z axis. With a symmetry only what is along the axis remains of a force.
  std::vector<SideReport> report_sides(const Ledger &rates, const std::vector<std::string> &names,
                                       const EquationModel &equation, const Symmetry &symmetry,
                                       const std::optional<ReferenceFlow> &reference);

  /// sides.csv: a row for each step. All but append() is collective.
  class SideTable
  {
  public:
    /// The sides tell the columns. With none there is no file. On resuming, rows later than `resume_time` go.
    SideTable(const std::string &directory, const std::vector<SideReport> &sides, MPI_Comm communicator,
              std::optional<double> resume_time);

    void append(double time, double step_size, const std::vector<SideReport> &sides);
    void flush();

  private:
    MPI_Comm communicator;
    std::optional<TimeTable> table;
  };

  /// Collective: writes side-NAME.csv, with the fields at the quadrature points or subfaces of a side. In 2D
  /// they follow the side, with the fluid on the left.
  void write_side_profile(const std::string &directory, const std::string &name, unsigned int id,
                          const Snapshot &snapshot, const FieldRow &fields);
} // namespace fvsdg::internal
