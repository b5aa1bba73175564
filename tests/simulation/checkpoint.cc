// Checkpoints: resumed on other numbers of ranks, after damage, with a full disk, and from a stored file.

#include "checkpoint/checkpoint.h"
#include "base/compat.h"

#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_iterator.h>

#include <boost/crc.hpp>

#include <sys/resource.h>

#include <csignal>

#include "checks.h"
#include "mesh/descriptions.h"

using namespace dealii;
using namespace fvsdg::internal;
namespace fs = std::filesystem;

/// Runs `action` on a communicator of the first `n_ranks` ranks, or of all if there are fewer.
void on_ranks(const unsigned int n_ranks, const std::function<void(MPI_Comm)> &action)
{
  const bool member = Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) < n_ranks;
  MPI_Comm communicator = MPI_COMM_NULL;
  MPI_Barrier(MPI_COMM_WORLD);
  MPI_Comm_split(MPI_COMM_WORLD, member, 0, &communicator);
  if (member)
    action(communicator);
  MPI_Comm_free(&communicator);
  MPI_Barrier(MPI_COMM_WORLD);
}

void once(const std::function<void()> &action)
{
  on_ranks(1, [&](MPI_Comm) { action(); });
}

std::string bytes_of(const std::string &path)
{
  return concat(std::ifstream(path, std::ios::binary).rdbuf());
}

std::string files_in(const std::string &directory)
{
  std::set<std::string> names;
  for (const auto &entry : fs::directory_iterator(directory))
    names.insert(entry.path().filename());
  std::string list;
  for (const std::string &name : names)
    list += replaced(replaced(name, "checkpoint-00000", ""), ".fvsdg", "");
  return list;
}

/// Each cell stores the coordinates of its centre, over and over.
template <int dim>
void write(const std::string &directory, const Mesh<dim> &mesh, const double time,
           const unsigned int n_values = dim)
{
  write_checkpoint<dim>(directory, {{{"Equation", "euler"}}, {{"time", time}}}, mesh, n_values,
                        [&](const auto &cell, double *values)
                        {
                          for (unsigned int i = 0; i < n_values; ++i)
                            values[i] = cell->center()[i % dim];
                        });
}

template <int dim>
void resume(const Checkpoint &checkpoint, Mesh<dim> &mesh, const unsigned int n_values = dim)
{
  checkpoint.require_settings({{"Equation", "euler"}});
  checkpoint.restore_mesh(mesh);
  std::multiset<CellId> seen, owned;
  checkpoint.read_cells<dim>(mesh, n_values,
                             [&](const auto &cell, const double *values)
                             {
                               seen.insert(cell->id());
                               for (unsigned int i = 0; i < n_values; ++i)
                                 check_near(values[i], cell->center()[i % dim], 1e-15, "a cell's values");
                             });
  for (const auto &cell : mesh.triangulation().active_cell_iterators())
    if (cell->is_locally_owned())
      owned.insert(cell->id());
  check(seen == owned, "each owned cell is set once");
}

/// Refines near a point on the diagonal, and coarsens elsewhere.
template <int dim>
void adapt(Mesh<dim> &mesh, const double place)
{
  if (mesh.is_simplex())
    return;
  Point<dim> target;
  for (unsigned int d = 0; d < dim; ++d)
    target[d] = place;
  for (const auto &cell : mesh.triangulation().active_cell_iterators())
    if (cell->is_locally_owned() && cell->center().distance(target) < 0.6 * cell->diameter())
      cell->set_refine_flag();
    else if (cell->is_locally_owned() && cell->level() > static_cast<int>(mesh.base_level()) + 1)
      cell->set_coarsen_flag();
  mesh.triangulation().execute_coarsening_and_refinement();
}

/// The cells of all ranks.
template <int dim>
std::set<std::string> cells_of(const Mesh<dim> &mesh)
{
  std::vector<std::string> own;
  for (const auto &cell : mesh.triangulation().active_cell_iterators())
    if (cell->is_locally_owned())
      own.push_back(cell->id().to_string());
  std::set<std::string> all;
  for (const auto &part : Utilities::MPI::all_gather(communicator_of(mesh.triangulation()), own))
    all.insert(part.begin(), part.end());
  return all;
}

template <int dim>
void test_round_trip(const std::string &name, const MeshDescription &description, const unsigned int n_values)
{
  std::set<std::string> stored, unbroken;
  const auto run = [&](const MPI_Comm communicator)
  {
    Mesh<dim> mesh(description, communicator);
    for (const double place : {0.5, 0.5, 0.01, 0.01, 0.01})
      adapt(mesh, place);
    write("runs/" + name, mesh, 1. / 3, n_values);
    stored = cells_of(mesh);
    adapt(mesh, 0.9);
    unbroken = cells_of(mesh);
  };
  const auto run_on = [&](const MPI_Comm communicator)
  {
    const bool first = Utilities::MPI::this_mpi_process(communicator) == 0;
    const Checkpoint checkpoint("runs/" + name, communicator);
    check(checkpoint.header().numbers.at("time") == 1. / 3 && checkpoint.warnings().empty(), "the header");
    Mesh<dim> mesh(description, communicator);
    resume(checkpoint, mesh, n_values);
    check(cells_of(mesh) == stored || !first, "the restored cells");
    adapt(mesh, 0.9);
    check(cells_of(mesh) == unbroken || !first, "the cells after adapting again");
  };
  on_ranks(2, run);
  for (const unsigned int n_ranks : {1, 2, 3})
    on_ranks(n_ranks, run_on);
  passed(name);
}

void test_round_trips()
{
  MeshDescription description = box({}, {6});
  description.periodic[0] = true;
  test_round_trip<1>("lines", description, 3);
  test_round_trip<2>("quadrilaterals, in many blocks", description, 5000);
  test_round_trip<3>("hexahedra", description, 3);
  test_round_trip<2>("curved cells", generator("hyper_ball", "0, 0 : 1 : true", 1), 2);
  description.triangles = true;
  test_round_trip<2>("triangles, in many blocks", description, 5000);
  description.cells = {1};
  test_round_trip<2>("two triangles", description, 2);
}

MeshDescription stored_mesh()
{
  MeshDescription description = box({3, 1}, {3, 1});
  description.periodic[1] = true;
  return description;
}

/// The stored file was put together from the format's description, not by the writer. It must stay as it is.
void test_stored_file()
{
  const Checkpoint checkpoint(SOURCE_DIR "/format_1", MPI_COMM_WORLD);
  Mesh<2> mesh(stored_mesh(), MPI_COMM_WORLD);
  resume(checkpoint, mesh);
  check(checkpoint.header().numbers.at("time") == 0.1, "the time");
  check(mesh.triangulation().n_global_active_cells() == 6, "the middle square of three is refined");
  passed("format 1");

  check_refused(
    [&] {
      checkpoint.require_settings({{"Equation", "burgers"}, {"Degree", "2"}});
    },
    "Degree was not set and is now '2'\n  Equation was 'euler' and is now 'burgers'");
  check_refused([&] { resume(checkpoint, mesh, 4); }, "holds 2 values a cell, but this run needs 4");
  check_refused(
    [&]
    {
      Mesh<1> line(box({3}, {3}), MPI_COMM_WORLD);
      resume(checkpoint, line);
    },
    "was 2D and is now 1D");
  const auto check_mesh_refused = [&](const MeshDescription &description, const std::string &phrase)
  {
    Mesh<2> other(description, MPI_COMM_WORLD);
    check_refused([&] { checkpoint.restore_mesh(other); }, phrase);
  };
  check_mesh_refused(box({3, 1}, {6, 2}), "it had 3 cells and now has 12");
  check_mesh_refused(box({3, 1}, {3, 1}), "periodic directions");
  MeshDescription longer = stored_mesh();
  longer.upper_corner[0] += 1e-6;
  check_mesh_refused(longer, "lie elsewhere");
  check_refused([] { Checkpoint("runs/none", MPI_COMM_WORLD); }, "no checkpoint to resume from");

  std::string newer = bytes_of(checkpoint.path());
  newer[8] = 3;
  boost::crc_32_type crc;
  crc.process_bytes(newer.data(), 20);
  for (unsigned int i = 0; i < 4; ++i)
    newer[20 + i] = static_cast<char>(crc.checksum() >> 8 * i);
  once([&] { write_file("runs/newer/checkpoint-000001.fvsdg", newer); });
  check_refused([] { Checkpoint("runs/newer", MPI_COMM_WORLD); }, "has format 3");
  passed("what differs");
}

void check_resumes_at(const std::string &directory, const double time, const unsigned int n_warnings)
{
  const Checkpoint checkpoint(directory, MPI_COMM_WORLD);
  check(checkpoint.header().numbers.at("time") == time, "resumed from ", checkpoint.path());
  check(checkpoint.warnings().size() == n_warnings, checkpoint.warnings().size(), " warnings");
}

void test_damage()
{
  const std::string directory = "runs/damage", newest = directory + "/checkpoint-000003.fvsdg";
  Mesh<2> mesh(stored_mesh(), MPI_COMM_WORLD);
  check(!has_checkpoints(directory), "none at first");
  for (const double time : {1, 2, 3})
    write(directory, mesh, time);
  check(has_checkpoints(directory) && files_in(directory) == "23", "the two newest are kept");

  const std::string whole = bytes_of(newest);
  const auto check_passed_over = [&](const std::string &bytes)
  {
    once([&] { write_file(newest, bytes); });
    check_resumes_at(directory, bytes == whole ? 3 : 2, bytes == whole ? 0 : 1);
  };
  std::mt19937 random(1);
  const std::size_t stride = Utilities::MPI::n_mpi_processes(MPI_COMM_WORLD) == 1 ? 1 : 23;
  for (std::size_t i = 0; i < whole.size(); i += stride)
  {
    std::string flipped = whole;
    flipped[i] ^= static_cast<char>(1 << random() % 8);
    check_passed_over(flipped);
    check_passed_over(mutated(whole, random));
    check_passed_over(whole.substr(0, i));
  }
  check(
    Checkpoint(directory, MPI_COMM_WORLD).warnings()[0].find("000003.fvsdg' is damaged: it is cut short") !=
      std::string::npos,
    "the warning names file and cause");

  once([&] { write_file(directory + "/checkpoint-000004.unfinished", std::string(5000, 'x')); });
  check_resumes_at(directory, 2, 1);
  write(directory, mesh, 4);
  check(files_in(directory) == "24", "a whole one is kept in place of the damaged and the unfinished one");
  check_resumes_at(directory, 4, 0);

  once(
    [&]
    {
      fs::resize_file(directory + "/checkpoint-000002.fvsdg", 50);
      fs::resize_file(directory + "/checkpoint-000004.fvsdg", 50);
    });
  check_refused([&] { Checkpoint(directory, MPI_COMM_WORLD); }, "No checkpoint is whole");
  once(
    [&]
    {
      write_file(directory + "/checkpoint-notes", "");
      remove_checkpoints(directory);
    });
  check(files_in(directory) == "checkpoint-notes", "only checkpoints are removed");
  passed("damaged files");
}

/// A limit on the size of files fails a write as a full disk does. Only the last rank runs into it.
void test_full_disk()
{
  const std::string directory = "runs/full";
  Mesh<2> mesh(box({}, {6}), MPI_COMM_WORLD);
  write(directory, mesh, 1, 100);

  rlimit usual = {};
  getrlimit(RLIMIT_FSIZE, &usual);
  const rlimit tight = {fs::file_size(directory + "/checkpoint-000001.fvsdg") - 10, usual.rlim_max};
  std::signal(SIGXFSZ, SIG_IGN);
  setrlimit(RLIMIT_FSIZE, &tight);
  std::string message;
  try
  {
    write(directory, mesh, 2, 100);
  }
  catch (const fvsdg::ExcRunFailed &exception)
  {
    message = message_of(exception);
  }
  setrlimit(RLIMIT_FSIZE, &usual);

  check(message.find("could not be written: File too large") != std::string::npos, "the message: ", message);
  check(files_in(directory) == "1", "nothing is left of the attempt");
  resume(Checkpoint(directory, MPI_COMM_WORLD), mesh, 100);
  passed("a full disk");
}

int main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  once([] { fs::remove_all("runs"); });
  test_round_trips();
  test_stored_file();
  test_damage();
  test_full_disk();
}
