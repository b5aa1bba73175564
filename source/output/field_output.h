#pragma once

#include "output/frames.h"
#include "output/output_files.h"
#include "output/sampling.h"

namespace fvsdg::internal
{
  /// How far outside the mesh a point on a curved wall may lie, in reference coordinates.
  constexpr double wall_slack = 1e-3;

  /// A segment that is sampled at equidistant points, both ends included.
  struct SampleLine
  {
    std::array<double, 3> start, end;
    unsigned int n_points = 201;
  };

  /// What a FieldOutput writes besides the fields' names.
  struct OutputSettings
  {
    /// The level of the starting mesh, which is written as level 0.
    unsigned int base_level = 0;

    std::vector<std::array<double, 3>> probes;
    std::vector<SampleLine> lines;

    /// If set, what an earlier run wrote up to this time is continued.
    std::optional<double> resume_time;

    /// Whether a frame has VTK files, or line samples only.
    bool write_fields = true;

    /// Bounds the memory that writing a frame takes.
    std::size_t max_points_per_piece = 1 << 18;
  };

  /// Collective: throws ExcBadInput if a probe lies outside the mesh. Reads no values and writes no file.
  void check_probes(const Snapshot &snapshot, const std::vector<std::array<double, 3>> &probes,
                    MPI_Comm communicator);

  /// Collective: whether any of the line's points lies in the mesh.
  bool meets_mesh(const Snapshot &snapshot, const SampleLine &line, MPI_Comm communicator);

  /// Writes the solution to the directory of a run. All functions but mesh_changed() are to be called on all
  /// ranks, and a failed write throws ExcRunFailed on all of them. Frames and probes whose time is not later
  /// than the last one written are skipped.
  class FieldOutput
  {
  public:
    /// The conserved variables of the exact solution at a point.
    using ExactSolution = std::function<std::vector<double>(const std::array<double, 3> &x)>;

    /// Creates the directory, and removes the results of an earlier run that are not continued.
    FieldOutput(unsigned int dim, std::string directory, const FieldNames &names, MPI_Comm communicator,
                OutputSettings settings = {});

    /// Adds a frame to solution.pvd, and its samples to line1.csv, line2.csv and so on: time, distance from
    /// the start, position and fields, for the points that lie in the mesh.
    void write_frame(const Snapshot &snapshot);

    /// Writes profile.csv in 1D, and nothing in 2D and 3D.
    void write_profile(const Snapshot &snapshot, const ExactSolution &exact = {}) const;

    /// Writes cell_means.csv.
    void write_cell_means(const Snapshot &snapshot) const;

    /// Buffers a row of probes.csv: time, then `probe1_<field>` and so on. Communicates only on a new mesh
    /// and when the buffer is full. The first call includes check_probes().
    void record_probes(const Snapshot &snapshot);

    /// To be called whenever the mesh or the numbering of the unknowns has changed.
    void mesh_changed() { probes_are_located = false; }

    /// Writes the buffered probes. A checkpoint needs this first, or resuming leaves a gap.
    void flush();

  private:
    void open_files();
    void write_fields(const Sampler &sampler);
    void write_line(const Sampler &sampler, std::size_t index);

    const unsigned int dim;
    const std::string directory;
    const FieldRow fields;
    const MPI_Comm communicator;
    const OutputSettings settings;
    std::optional<Frames> frames;

    /// Only rank 0 has tables.
    std::vector<TimeTable> line_tables;
    std::optional<TimeTable> probe_table;

    std::vector<LocatedPoint> owned_probes;
    bool probes_are_checked = false, probes_are_located = false;
    std::vector<double> probe_times;

    /// The fields of all probes at `probe_times`, zero for those of other ranks.
    std::vector<double> probe_values;
  };
} // namespace fvsdg::internal
