// Mesh files: what is read, what is refused, and that no accident to a file crashes the readers.

#include "descriptions.h"
#include "measures.h"
#include "sample_files.h"

const std::map<std::string, double> two_squares = {
  {"inlet left", 1}, {"outlet", 1}, {"101", 2}, {"default", 2}};

void test_gmsh()
{
  for (const std::string &text : {gmsh_2, gmsh_4})
  {
    MeshDescription description = file(text);
    check_mesh<2>(description, 2, 2, two_squares);
    const Mesh<2> mesh(description, MPI_COMM_WORLD);
    check(mesh.find_side("outlet") == 0 && mesh.find_side("0") == 0, "the id 0");
    check(mesh.find_side("Inlet-Left") == 4 && mesh.find_side("101") == 101, "other spellings and ids");
    check_refused([&] { mesh.find_side("outlt"); }, "the nearest is 'outlet'");
    check_refused([&] { mesh.find_side("7"); }, "101, default (102), inlet left (4), outlet (0)");

    description.global_refinements = 2;
    check_mesh<2>(description, 32, 2, two_squares);
    description.triangles = true;
    check_mesh<2>(description, 64, 2, two_squares);
    description.cut_out = [](const auto &x) { return x[0] > 1; };
    check_mesh<2>(description, 32, 1, {{"inlet left", 1}, {"obstacle", 1}, {"101", 1}, {"default", 1}});
  }
  check_refused([] { Mesh<2>(file(gmsh_2), MPI_COMM_WORLD).find_side("baffle"); }, "interior");
  check_mesh<1>(file(gmsh_line), 3, 4, {{"far end", 1}, {"default", 1}});
  for (const auto &[name, text] : saved_variants(gmsh_2))
    check_mesh<2>(file(text, "saved.MSH"), 2, 2, two_squares);
  passed("Gmsh");

  for (const double unit : {1e-12, 1., 1e12})
  {
    check_mesh<2>(file(lattice(2, unit)), 4, 4 * unit * unit, {{"default", 8 * unit}});
    check_mesh<3>(file(lattice(3, unit)), 8, 8 * unit * unit * unit, {{"default", 24 * unit * unit}});
  }
  passed("turned and mirrored cells without groups, in any unit");
}

/// What Gmsh writes in format 2 under its less usual options.
void test_gmsh_options()
{
  const std::string turned_copy = "$Elements\n8\n8 3 2 10 1 1 4 5 2\n";
  check_mesh<2>(file(replaced(gmsh_2, "$Elements\n7\n", turned_copy)), 2, 2, two_squares);

  std::string parametric = replaced(gmsh_line, "$Nodes", "$ParametricNodes");
  parametric = replaced(parametric, "1 0 0 0\n2 4 0 0\n3 1 0 0\n4 3 0 0\n$EndNodes",
                        "1 0 0 0 0 1\n2 4 0 0 0 2\n3 1 0 0 1 1 0.25\n4 3 0 0 1 1 0.75\n$EndParametricNodes");
  check_mesh<1>(file(parametric), 3, 4, {{"far end", 1}, {"default", 1}});

  const Mesh<1> without_faces(file(replaced(gmsh_line, "1 15 2 5 2 2", "1 15 0 2")), MPI_COMM_WORLD);
  check_refused([&] { without_faces.find_side("far end"); }, "name the sides with Physical Point");
  passed("Gmsh's options");
}

void test_other_formats()
{
  MeshDescription description = file(ucd, "mesh.inp");
  check_mesh<2>(description, 2, 1, {{"7", 1}, {"default", 3}});
  description.global_refinements = 2;
  check_mesh<2>(description, 32, 1, {{"7", 1}, {"default", 3}});
  check_mesh<2>(file(vtk, "mesh.vtk"), 1, 2, {{"0", 6}});
  check_mesh<2>(file(ucd, "mesh.avs"), 2, 1, {{"7", 1}, {"default", 3}});
  check_mesh<2>(file(abaqus, "mesh.inp"), 1, 2, {{"0", 6}});
  passed("UCD, VTK and Abaqus");
}

void test_refusals()
{
  const std::vector<std::tuple<std::string, std::string, std::string>> changes = {
    {"2.2 0 8", "2.2 1 8", "no binary 1 follows"},
    {"2.2 0 8", "4 0 8", "Save as 2.2 or 4.1"},
    {"7 3 2 9 1", "7 38 2 9 1", "Mesh.ElementOrder at most 4"},
    {"7 3 2 9 1", "7 7 2 9 1", "hexahedra. Its sides are outlet, inlet left, baffle."},
    {"6 3 2 5", "6 3 2 55", "Line 24: there is no node 55"},
    {"6 3 2 5", "6 2 3 5", "not convex"},
    {"6 3 2 5", "6 3 2 2", "degenerate"},
    {"2 0 -10\n4 0 1 -10\n5 1 1 -10\n6 2 1", "0.5 0 -10\n4 0 1 -10\n5 1 1 -10\n6 0.5 1", "overlaps"},
    {"5 1 1 -10", "5 1 1 -9", "z must be constant"},
    {"5 1 1 -10", "5 1,5 1 -10", "Line 13: expected a number, found '1,5'"},
    {"5 1 1 -10", "5 nan 1 -10", "expected a number"},
    {"5 1 1 -10", "4 1 1 -10", "defined twice"},
    {"$Nodes\n6", "$Nodes\n6000000000000", "ends too early"}};
  for (const auto &[from, to, phrase] : changes)
    check_mesh_refused<2>(file(replaced(gmsh_2, from, to)), phrase);
  check_mesh_refused<2>(file(std::string("$MeshFormat\n4.1 1 8\n\1\0\0\0", 24)),
                        "Byte 24: the file ends too early");
  check_mesh_refused<3>(file(gmsh_2), "Its cells are 2D, but the dimension is 3");
  check_mesh_refused<3>(file(replaced(gmsh_2, "7 3 2", "7 4 2")), "degenerate");
  check_mesh_refused<2>(file(gmsh_4.substr(0, gmsh_4.size() - 20)), "ends too early");
  check_mesh_refused<2>(file(""), "no cells");
  check_mesh_refused<2>(file("Point(1) = {0, 0, 0};"), "expected a Gmsh section");
  check_mesh_refused<2>(file(gmsh_2, "mesh.abc"), "'abc'. The suffix names no known format");
  check_mesh_refused<2>(file("$NOD\n0\n$ENDNOD\n"), "format 1 cannot be read");
  check_mesh_refused<2>(file(replaced(abaqus, "3, 4", "3, 44"), "mesh.inp"), "on defined nodes");
  check_mesh_refused<2>(file("*Heading\n", "mesh.inp"), "no *Element section");
  check_mesh_refused<2>(file("nonsense", "mesh.vtk"), "'mesh.vtk' cannot be used");

  MeshDescription description = file(replaced(gmsh_2, "6 2 1 -10", "6 2 1.1 -10"));
  description.periodic[0] = true;
  check_mesh_refused<2>(description, "periodic in x: the vertex at (2, 1.1)");
  description.file = "absent.msh";
  check_mesh_refused<2>(description, "'absent.msh' does not exist");
  passed("refusals");
}

/// With one byte changed, so that the rest of a binary file stays in step.
std::string overwritten(std::string bytes, std::mt19937 &random)
{
  const std::size_t place = random() % bytes.size();
  bytes[place] = static_cast<char>(random());
  return bytes;
}

/// Each mutant must be refused, or give cells of positive volume.
template <int dim>
void test_mutants(const std::string &text, const std::string &path, const unsigned int n_alone = 1500)
{
  std::mt19937 random(1);
  const unsigned int n_mutants = Utilities::MPI::n_mpi_processes(MPI_COMM_WORLD) == 1 ? n_alone : 100;
  unsigned int n_refused = 0;
  for (unsigned int i = 0; i < n_mutants; ++i)
    try
    {
      MeshDescription description =
        file(i % 4 == 1 ? overwritten(text, random) : mutated(text, random), path);
      description.periodic[0] = i % 2 == 0;
      check(volume(Mesh<dim>(description, MPI_COMM_WORLD)) > 0, "the volume of mutant ", i);
    }
    catch (const fvsdg::ExcBadInput &)
    {
      ++n_refused;
    }
  check(n_refused > 0 && n_refused < n_mutants, "some mutants are read and some refused");
}

/// A sample that is cut short must be refused with its name and a line or a byte.
template <int dim>
void test_damaged_sample(const std::string &name)
{
  std::ifstream stream(FVSDG_SOURCE_DIR "/tests/mesh/samples/" + name, std::ios::binary);
  const std::string bytes(std::istreambuf_iterator<char>(stream), {});
  std::mt19937 random(2);

  for (unsigned int i = 0; i < 100; ++i)
  {
    std::string message;
    try
    {
      const Mesh<dim> mesh(file(bytes.substr(0, random() % (bytes.size() - 1)), name), MPI_COMM_WORLD);
    }
    catch (const fvsdg::ExcBadInput &exception)
    {
      message = exception.what();
    }
    const auto has = [&](const std::string &phrase) { return message.find(phrase) != std::string::npos; };
    check(has(name) && (has("Line ") || has("Byte ")), "the message for a piece of ", name, ": ", message);
  }
  test_mutants<dim>(bytes, name, 300);
}

int main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  test_gmsh();
  test_gmsh_options();
  test_other_formats();
  test_refusals();
  test_mutants<1>(gmsh_line, "mutant.msh");
  test_mutants<2>(gmsh_2, "mutant.msh");
  test_mutants<2>(gmsh_4, "mutant.msh");
  test_mutants<2>(ucd, "mutant.ucd");
  test_mutants<3>(lattice(3, 1), "mutant.msh");
  test_damaged_sample<2>("mixed.su2");
  for (const char *name : {"tetrahedra_2.msh", "hexahedron_3.msh", "hexahedron_2.msh", "prisms_2.msh"})
    test_damaged_sample<3>(name);
  passed("mutants");
}
