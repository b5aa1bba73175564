// Unstructured quadrilaterals in a kite. Make the mesh with: gmsh -2 -format msh22 skewed.geo
Point(1) = {0, 0, 0, 0.7};
Point(2) = {1, 0.2, 0, 0.7};
Point(3) = {1.2, 1.1, 0, 0.4};
Point(4) = {0.1, 0.7, 0, 0.7};
For i In {1:4}
  Line(i) = {i, i % 4 + 1};
EndFor
Curve Loop(1) = {1:4};
Plane Surface(1) = {1};
Mesh.SubdivisionAlgorithm = 1;
Physical Curve("rim", 1) = {1:4};
Physical Surface("inside") = {1};
