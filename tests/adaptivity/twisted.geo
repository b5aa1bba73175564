// A cube whose top is turned, in eight hexahedra with warped faces. Make the mesh with: gmsh -3 -format msh22 twisted.geo
Point(1) = {0, 0, 0};
Extrude {1, 0, 0} { Point{1}; Layers{2}; }
Extrude {0, 1, 0} { Curve{1}; Layers{2}; Recombine; }
Extrude {{0, 0, 1}, {0, 0, 1}, {0.4, 0.4, 0}, Pi / 5} { Surface{5}; Layers{2}; Recombine; }
Physical Surface("rim", 1) = Surface{:};
Physical Volume("inside") = {1};
