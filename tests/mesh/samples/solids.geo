// The solids that Gmsh 4.8 wrote into this folder, each by
//   gmsh -3 solids.geo -setnumber shape SHAPE -order ORDER -format FORMAT [-bin] -o NAME.msh
// Shapes 0 to 2 fill a sector of 45 degrees between the radii 1 and 2, of height 1: with a hexahedron, two
// prisms, or six tetrahedra. With -setnumber incomplete 1, only the edges have nodes.
DefineConstant[ shape = 0, incomplete = 0 ];
Mesh.SecondOrderIncomplete = incomplete;
c = Sqrt(0.5);
Point(1) = {0, 0, 0};  Point(2) = {1, 0, 0};  Point(3) = {2, 0, 0};  Point(4) = {2*c, 2*c, 0};  Point(5) = {c, c, 0};
Line(1) = {2, 3};  Circle(2) = {3, 1, 4};  Line(3) = {4, 5};  Circle(4) = {5, 1, 2};
Curve Loop(1) = {1:4};  Plane Surface(1) = {1};
Transfinite Curve{1:4} = 2;  Transfinite Surface{1};
If (shape == 0)
  Recombine Surface{1};
EndIf
If (shape < 2)
  made[] = Extrude{0, 0, 1}{ Surface{1}; Layers{1}; Recombine; };
Else
  made[] = Extrude{0, 0, 1}{ Surface{1}; Layers{1}; };
EndIf
Physical Surface("floor") = {1};  Physical Volume("gas") = {made[1]};
