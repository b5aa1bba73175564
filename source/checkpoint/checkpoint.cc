#include "checkpoint/checkpoint.h"
#include "base/collective_errors.h"
#include "base/compat.h"
#include "base/text.h"
#include "mesh/cell_list.h"
#include "output/output_files.h"
#include <fvsdg/base/exceptions.h>

#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_iterator.h>

#include <fcntl.h>
#include <unistd.h>

#include <charconv>
#include <filesystem>
#include <iomanip>
#include <random>

namespace fvsdg::internal
{
  using namespace dealii;
  namespace fs = std::filesystem;

  namespace
  {
    const std::string prefix = "checkpoint-", suffix = ".fvsdg", unfinished_suffix = ".unfinished";

    std::string file_name(const std::uint64_t number, const std::string &ending = suffix)
    {
      return concat(prefix, std::setw(6), std::setfill('0'), number, ending);
    }

    /// The numbers of the files with this ending, newest first.
    std::vector<std::uint64_t> list_numbers(const std::string &directory, const std::string &ending = suffix)
    {
      std::vector<std::uint64_t> numbers;
      std::error_code no_directory;
      for (const fs::directory_entry &entry : fs::directory_iterator(directory, no_directory))
      {
        const std::string name = entry.path().filename();
        std::uint64_t number = 0;
        std::from_chars(name.data() + std::min(prefix.size(), name.size()), name.data() + name.size(),
                        number);
        if (name == file_name(number, ending))
          numbers.push_back(number);
      }
      std::sort(numbers.rbegin(), numbers.rend());
      return numbers;
    }

    /// The first rank's list, since a network file system may show the others an older one.
    std::vector<std::uint64_t> list_numbers(const std::string &directory, const MPI_Comm communicator)
    {
      std::vector<std::uint64_t> numbers;
      if (Utilities::MPI::this_mpi_process(communicator) == 0)
        numbers = list_numbers(directory);
      int size = static_cast<int>(numbers.size());
      MPI_Bcast(&size, 1, MPI_INT, 0, communicator);
      numbers.resize(size);
      MPI_Bcast(numbers.data(), size, MPI_UINT64_T, 0, communicator);
      return numbers;
    }

    /// A file itself, or the checkpoints of a directory, newest first.
    std::vector<std::string> list_files(const std::string &place, const MPI_Comm communicator)
    {
      std::error_code missing;
      if (Utilities::MPI::max(fs::is_regular_file(place, missing) ? 1U : 0U, communicator) > 0)
        return {place};
      std::vector<std::string> files;
      for (const std::uint64_t number : list_numbers(place, communicator))
        files.push_back(fs::path(place) / file_name(number));
      return files;
    }

    /// A file that will not go is no reason to stop a run.
    void discard(const fs::path &path)
    {
      std::error_code ignored;
      fs::remove(path, ignored);
    }

    void discard_unfinished(const std::string &directory)
    {
      for (const std::uint64_t number : list_numbers(directory, unfinished_suffix))
        discard(fs::path(directory) / file_name(number, unfinished_suffix));
    }

    /// Makes a new name survive a power cut, on the file systems that allow it.
    void sync_directory(const std::string &directory)
    {
      if (const int descriptor = open(directory.c_str(), O_RDONLY | O_DIRECTORY); descriptor >= 0)
      {
        fsync(descriptor);
        close(descriptor);
      }
    }

    void keep_newest_whole(const std::string &directory, const std::vector<std::uint64_t> &numbers,
                           const MPI_Comm communicator)
    {
      bool kept = false;
      for (const std::uint64_t number : numbers)
      {
        const fs::path path = fs::path(directory) / file_name(number);
        if (!kept && examine_checkpoint(path, communicator).damage.empty())
          kept = true;
        else
          on_first_rank(communicator, [&] { discard(path); });
      }
    }

    /// The locally owned cells, in the order of their keys.
    template <int dim>
    struct OwnedCells
    {
      explicit OwnedCells(const Triangulation<dim> &triangulation)
      {
        for (const auto &cell : triangulation.cell_iterators_on_level(0))
          collect(cell, {static_cast<std::uint32_t>(cell->index()), 0, 0});
      }

      void collect(const typename Triangulation<dim>::cell_iterator &cell, const CellKey &key)
      {
        if (cell->is_active() && cell->is_locally_owned())
        {
          keys.push_back(key);
          cells.emplace_back(cell);
        }
        AssertThrow(cell->is_active() || dim * (key.level + 1) < 64,
                    ExcRunFailed("The mesh has too many levels."));
        for (std::uint64_t child = 0; child < cell->n_children(); ++child)
          collect(cell->child(child),
                  {key.coarse_cell, key.level + 1, key.path | child << (64 - dim * (key.level + 1))});
      }

      /// The index of the cell in which the key's cell starts.
      std::optional<std::size_t> find(const CellKey &key) const
      {
        const auto next = std::upper_bound(keys.begin(), keys.end(), key);
        if (next == keys.begin())
          return {};
        const CellKey &own = *std::prev(next);
        if (own.coarse_cell != key.coarse_cell || key.path - own.path > ~std::uint64_t{0} >> dim * own.level)
          return {};
        return next - keys.begin() - 1;
      }

      bool overlap(const CheckpointReader::Block &block) const
      {
        const auto next = std::lower_bound(keys.begin(), keys.end(), block.first);
        return find(block.first) || (next != keys.end() && !(block.last < *next));
      }

      std::vector<CellKey> keys;
      std::vector<typename Triangulation<dim>::active_cell_iterator> cells;
    };

    template <int dim>
    MeshFingerprint fingerprint(const Mesh<dim> &mesh)
    {
      MeshFingerprint result{dim, mesh.base_level(), mesh.triangulation().n_cells(0)};
      std::minstd_rand random;
      for (const auto &cell : mesh.triangulation().cell_iterators_on_level(0))
      {
        for (const unsigned int v : cell->vertex_indices())
          for (unsigned int d = 0; d < dim; ++d)
          {
            result.weighted_sum += (2. * random() / std::minstd_rand::modulus - 1) * cell->vertex(v)[d];
            result.largest_coordinate = std::max(result.largest_coordinate, std::abs(cell->vertex(v)[d]));
          }
        for (const unsigned int f : cell->face_indices())
          for (unsigned int d = 0; d < dim; ++d)
            if (cell->at_boundary(f) && cell->face(f)->boundary_id() == periodic_face_id(d, 0))
              result.periodic_directions |= 1U << d;
      }
      return result;
    }

    /// How two starting meshes differ; empty if only by round-off.
    std::string difference(const MeshFingerprint &then, const MeshFingerprint &now)
    {
      if (then.dim != now.dim)
        return concat("it was ", then.dim, "D and is now ", now.dim, "D");
      if (then.n_cells() != now.n_cells())
        return concat("it had ", then.n_cells(), " cells and now has ", now.n_cells());
      if (then.periodic_directions != now.periodic_directions)
        return "the periodic directions differ";
      if (then.base_level != now.base_level ||
          !(std::abs(then.weighted_sum - now.weighted_sum) <=
            1e-11 * now.largest_coordinate * std::sqrt(now.n_coarse_cells)))
        return "its cells lie elsewhere, or come in another order";
      return "";
    }

    /// Flags the owned cells in which finer ones are stored, and returns whether there are any.
    template <int dim>
    bool flag_coarser_cells(const Triangulation<dim> &triangulation, const std::string &file)
    {
      const OwnedCells<dim> owned(triangulation);
      CheckpointReader reader(file);
      bool flagged = false;
      while (const auto block = reader.next_block())
        if (owned.overlap(*block))
          for (const CellKey &key : reader.read_keys())
            if (const auto index = owned.find(key); index && owned.keys[*index].level < key.level)
            {
              owned.cells[*index]->set_refine_flag();
              flagged = true;
            }
      return flagged;
    }
  } // namespace

  template <int dim>
  void write_checkpoint(
    const std::string &directory, const CheckpointHeader &header, const Mesh<dim> &mesh,
    const unsigned int values_per_cell,
    const std::function<void(const typename Triangulation<dim>::active_cell_iterator &, double *)> &get,
    const StoredSubcells<dim, const double> &subcells)
  {
    const MPI_Comm communicator = communicator_of(mesh.triangulation());
    const std::vector<std::uint64_t> older = list_numbers(directory, communicator);
    const std::uint64_t number = older.empty() ? 1 : older.front() + 1;
    const fs::path path = fs::path(directory) / file_name(number);
    const fs::path unfinished = fs::path(directory) / file_name(number, unfinished_suffix);
    try
    {
      on_first_rank(communicator,
                    [&]
                    {
                      fs::create_directories(directory);
                      discard_unfinished(directory);
                    });
      std::optional<OwnedCells<dim>> owned;
      fail_together(communicator, [&] { owned.emplace(mesh.triangulation()); });
      std::vector<const double *> rows(owned->cells.size());
      if (subcells.of)
        std::transform(owned->cells.begin(), owned->cells.end(), rows.begin(), subcells.of);
      const bool has_rows =
        std::any_of(rows.begin(), rows.end(), [](const double *row) { return row != nullptr; });
      const unsigned int values_on_subcells =
        Utilities::MPI::max(has_rows ? subcells.n_values : 0, communicator);
      write_checkpoint_file(
        unfinished,
        {fingerprint(mesh), mesh.triangulation().n_global_active_cells(), values_per_cell, header,
         values_on_subcells},
        owned->keys, [&](const std::size_t index, double *values) { get(owned->cells[index], values); }, rows,
        communicator);
      on_first_rank(communicator,
                    [&]
                    {
                      fs::rename(unfinished, path);
                      sync_directory(directory);
                    });
    }
    catch (const std::exception &exception)
    {
      on_first_rank(communicator, [&] { discard(unfinished); });
      throw ExcRunFailed(concat("The checkpoint '", path.string(),
                                "' could not be written: ", message_of(exception),
                                ". Check that the disk has room and can be written to.",
                                older.empty() ? "" : " The earlier checkpoints are untouched."));
    }
    keep_newest_whole(directory, older, communicator);
  }

  bool has_checkpoints(const std::string &directory)
  {
    return !list_numbers(directory).empty();
  }

  void remove_checkpoints(const std::string &directory)
  {
    discard_unfinished(directory);
    for (const std::uint64_t number : list_numbers(directory))
    {
      const fs::path path = fs::path(directory) / file_name(number);
      std::error_code error;
      fs::remove(path, error);
      AssertThrow(!error, ExcRunFailed(concat("The checkpoint '", path.string(),
                                              "' cannot be removed: ", error.message(), ".")));
    }
  }

  Checkpoint::Checkpoint(const std::string &place, const MPI_Comm communicator) : communicator(communicator)
  {
    for (const std::string &candidate : list_files(place, communicator))
    {
      file = candidate;
      const CheckpointVerdict verdict = examine_checkpoint(file, communicator);
      AssertThrow(verdict.format <= CheckpointReader::current_format,
                  ExcBadInput(concat("The checkpoint '", file, "' has format ", verdict.format,
                                     ", but this version of fvsdg reads formats up to ",
                                     CheckpointReader::current_format,
                                     ". Resume with the newer version that wrote it.")));
      if (verdict.damage.empty())
      {
        fail_together(communicator, [&] { contents = CheckpointReader(file).contents(); });
        return;
      }
      passed_over.push_back(concat("The checkpoint '", file, "' is damaged: ", verdict.damage, "."));
    }
    throw ExcBadInput(passed_over.empty()
                        ? concat("There is no checkpoint to resume from in '", place,
                                 "'. A run leaves one every Checkpoint/Minutes and when it is stopped. To "
                                 "extend a finished run, start it with Checkpoint/Steps set.")
                        : "No checkpoint is whole. " + join(passed_over, " "));
  }

  void Checkpoint::require_settings(const std::map<std::string, std::string> &now) const
  {
    const auto value = [](const std::map<std::string, std::string> &settings, const std::string &key)
    { return settings.count(key) != 0 ? "'" + settings.at(key) + "'" : std::string("not set"); };

    const std::map<std::string, std::string> &then = contents.header.settings;
    std::map<std::string, std::string> all = now;
    all.insert(then.begin(), then.end());
    std::string differences;
    for (const auto &entry : all)
      if (value(then, entry.first) != value(now, entry.first))
        differences += concat("\n  ", entry.first, " was ", value(then, entry.first), " and is now ",
                              value(now, entry.first));
    AssertThrow(differences.empty(), ExcBadInput(concat("The checkpoint '", file,
                                                        "' was written with other settings:", differences)));
  }

  template <int dim>
  void Checkpoint::restore_mesh(Mesh<dim> &mesh) const
  {
    const std::string change = difference(contents.mesh, fingerprint(mesh));
    AssertThrow(change.empty(),
                ExcBadInput(concat("The checkpoint '", file,
                                   "' was written with a different starting mesh: ", change, ".")));

    auto &triangulation = mesh.triangulation();
    while (triangulation.n_global_active_cells() < contents.n_cells)
    {
      unsigned int flagged = 0;
      fail_together(communicator, [&] { flagged = flag_coarser_cells<dim>(triangulation, file); });
      if (Utilities::MPI::max(flagged, communicator) == 0)
        break;
      triangulation.execute_coarsening_and_refinement();
    }
    AssertThrow(triangulation.n_global_active_cells() == contents.n_cells,
                ExcBadInput(concat("The checkpoint '", file, "' has ", contents.n_cells,
                                   " cells, but refining towards them gives ",
                                   triangulation.n_global_active_cells(), ".")));
  }

  template <int dim>
  void Checkpoint::read_cells(
    const Mesh<dim> &mesh, const unsigned int values_per_cell,
    const std::function<void(const typename Triangulation<dim>::active_cell_iterator &, const double *)> &set,
    const StoredSubcells<dim, double> &subcells) const
  {
    AssertThrow(
      contents.values_on_subcells == 0 || contents.values_on_subcells == subcells.n_values,
      ExcBadInput(concat("The subcells of the checkpoint '", file, "' are not those of this run.")));
    AssertThrow(values_per_cell == contents.values_per_cell,
                ExcBadInput(concat("The checkpoint '", file, "' holds ", contents.values_per_cell,
                                   " values a cell, but this run needs ", values_per_cell, ".")));
    const auto read = [&]
    {
      const OwnedCells<dim> owned(mesh.triangulation());
      CheckpointReader reader(file);
      std::size_t n_found = 0;
      while (const auto block = reader.next_block())
        if (owned.overlap(*block))
        {
          const std::vector<CellKey> keys = reader.read_keys();
          const std::vector<double> values = reader.read_values();
          const std::map<std::uint32_t, std::vector<double>> rows = reader.read_subcells();
          for (std::size_t c = 0; c < keys.size(); ++c)
            if (const auto index = owned.find(keys[c]); index && owned.keys[*index].level == keys[c].level)
            {
              set(owned.cells[*index], values.data() + c * values_per_cell);
              if (const auto row = rows.find(c); row != rows.end())
                std::copy(row->second.begin(), row->second.end(), subcells.of(owned.cells[*index]));
              ++n_found;
            }
        }
      AssertThrow(n_found == owned.keys.size(),
                  ExcBadInput(concat("The cells of the checkpoint '", file, "' are not those of the mesh.")));
    };
    fail_together(communicator, read);
  }

#define FVSDG_INSTANTIATE(dim)                                                                               \
  template void write_checkpoint(                                                                            \
    const std::string &, const CheckpointHeader &, const Mesh<dim> &, unsigned int,                          \
    const std::function<void(const Triangulation<dim>::active_cell_iterator &, double *)> &,                 \
    const StoredSubcells<dim, const double> &);                                                              \
  template void Checkpoint::restore_mesh(Mesh<dim> &) const;                                                 \
  template void Checkpoint::read_cells(                                                                      \
    const Mesh<dim> &, unsigned int,                                                                         \
    const std::function<void(const Triangulation<dim>::active_cell_iterator &, const double *)> &,           \
    const StoredSubcells<dim, double> &) const;

  FVSDG_INSTANTIATE(1)
  FVSDG_INSTANTIATE(2)
  FVSDG_INSTANTIATE(3)
#undef FVSDG_INSTANTIATE
} // namespace fvsdg::internal
