#pragma once

#include <array>
#include <sstream>
#include <string>

/// Two unit squares at z = -10. The second is clockwise, the line between them is tagged, and the top is
/// in no group.
inline const std::string gmsh_2 = R"($Comments
Two squares
$EndComments
$MeshFormat
2.2 0 8
$EndMeshFormat
$Nodes
6
1 0 0 -10
2 1 0 -10
3 2 0 -10
4 0 1 -10
5 1 1 -10
6 2 1 -10
$EndNodes
$Elements
7
1 1 2 4 1 1 4
2 1 2 0 2 3 6
3 1 2 101 3 1 2
4 1 2 101 3 3 2
5 1 2 8 4 2 5
6 3 2 9 1 1 2 5 4
7 3 2 9 1 6 3 2 5
$EndElements
$PhysicalNames
4
1 0 "outlet"
1 4 "inlet left"
1 8 "baffle"
2 9 "fluid"
$EndPhysicalNames
)";

/// The same in format 4.1, with parametric nodes, and with a group that overlaps the inlet.
inline const std::string gmsh_4 = R"($MeshFormat
4.1 0 8
$EndMeshFormat
$PhysicalNames
2
1 0 "outlet"
1 4 "inlet left"
$EndPhysicalNames
$Entities
1 4 1 0
1 0 0 0 0
1 0 0 0 0 1 0 2 101 4 0
2 2 0 0 2 1 0 1 0 0
3 0 0 0 2 0 0 1 -101 1 1
4 1 0 0 1 1 0 1 8 0
1 0 0 0 2 1 0 1 9 0
$EndEntities
$Nodes
2 6 1 60
1 3 1 3
1
2
3
0 0 0 0
1 0 0 0.5
2 0 0 1
2 1 0 3
40
50
60
0 1 0
1 1 0
2 1 0
$EndNodes
$Elements
5 7 1 7
1 1 1 1
1 1 40
1 2 1 1
2 3 60
1 3 1 2
3 1 2
4 3 2
1 4 1 1
5 2 50
2 1 3 2
6 1 2 50 40
7 60 3 2 50
$EndElements
)";

/// The interval from 0 to 4 in three cells, out of order and one of them reversed.
inline const std::string gmsh_line = R"($MeshFormat
2.2 0 8
$EndMeshFormat
$PhysicalNames
1
0 5 "far end"
$EndPhysicalNames
$Nodes
4
1 0 0 0
2 4 0 0
3 1 0 0
4 3 0 0
$EndNodes
$Elements
4
1 15 2 5 2 2
2 1 2 1 1 4 2
3 1 2 1 1 1 3
4 1 2 1 1 4 3
$EndElements
)";

inline const std::string ucd = R"(# The unit square in two triangles
4 3 0 0 0
1 0 0 0
2 1 0 0
3 1 1 0
4 0 1 0
1 0 tri 1 2 3
2 0 tri 1 4 3
3 7 line 1 2
)";

inline const std::string abaqus = R"(*Heading
*Node
1, 0, 0
2, 2, 0
3, 2, 1
4, 0, 1
*Element, type=CPS4
1, 1, 2, 3, 4
)";

inline const std::string vtk = R"(# vtk DataFile Version 3.0
A rectangle
ASCII
DATASET UNSTRUCTURED_GRID
POINTS 4 double
0 0 0
2 0 0
2 1 0
0 1 0
CELLS 1 5
4 0 1 2 3
CELL_TYPES 1
9
)";

/// A square or cube of side `2 * unit` in Gmsh's format without groups, two cells a direction. Each cell
/// is turned or mirrored in its own way, and one boundary node is a little off within its plane.
inline std::string lattice(const unsigned int dim, const double unit)
{
  const unsigned int n_nodes = dim == 2 ? 9 : 27, n_cells = 1U << dim;
  std::ostringstream text;
  text.precision(17);
  text << "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n" << n_nodes << '\n';
  for (unsigned int n = 0; n < n_nodes; ++n)
  {
    const unsigned int i = n % 3, j = n / 3 % 3, k = n / 9;
    text << n + 1 << ' ' << (i + (n == 1 ? 1e-9 : 0)) * unit << ' ' << j * unit << ' ' << k * unit << '\n';
  }
  text << "$EndNodes\n$Elements\n" << n_cells << '\n';

  const std::array<unsigned int, 3> strides = {{1, 3, 9}};
  for (unsigned int c = 0; c < n_cells; ++c)
  {
    text << c + 1 << (dim == 2 ? " 3" : " 5") << " 2 0 1";
    for (unsigned int v = 0; v < n_cells; ++v)
    {
      const unsigned int corner = (v ^ (v >> 1 & 1)) ^ (3 * c + 1);
      unsigned int node = 1;
      for (unsigned int d = 0; d < dim; ++d)
        node += strides[d] * ((c >> d & 1) + (corner >> (d + c) % dim & 1));
      text << ' ' << node;
    }
    text << '\n';
  }
  text << "$EndElements\n";
  return text.str();
}
