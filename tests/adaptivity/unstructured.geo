// A wedge of tetrahedra, each cut into four hexahedra. Make the mesh with: gmsh -3 -format msh22 unstructured.geo
SetFactory("OpenCASCADE");
Wedge(1) = {0, 0, 0, 1, 1, 1};
Transfinite Curve{:} = 2;
Transfinite Surface{:};
Mesh.SubdivisionAlgorithm = 2;
Physical Surface("rim", 1) = Surface{:};
Physical Volume("inside") = {1};
