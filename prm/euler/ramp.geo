// A ramp of 15 degrees in a channel, in unstructured quadrilaterals. Make the mesh with: gmsh -2 ramp.geo

size = 0.1;
Point(1) = {0, 0, 0, size};
Point(2) = {0.3, 0, 0, size};
Point(3) = {1.5, 1.2 * Tan(15 * Pi / 180), 0, size};
Point(4) = {1.5, 1.4, 0, size};
Point(5) = {0, 1.4, 0, size};
For i In {1:5}
  Line(i) = {i, i % 5 + 1};
EndFor
Curve Loop(1) = {1:5};
Plane Surface(1) = {1};
Recombine Surface{1};
Mesh.RecombinationAlgorithm = 3; // No triangle is left over.

Physical Curve("ramp") = {1, 2};
Physical Curve("outlet") = {3};
Physical Curve("free stream") = {4, 5};
Physical Surface("gas") = {1};
