// 32 by 11 curved quadrilaterals round a cylinder of diameter 1, out to 20 diameters.
// gmsh -2 -order 2 subsonic_cylinder.geo
Point(9) = {0, 0, 0};
For i In {1:4}
  Point(i)     = {0.5*Cos(i*Pi/2), 0.5*Sin(i*Pi/2), 0};
  Point(4 + i) = {20*Cos(i*Pi/2), 20*Sin(i*Pi/2), 0};
EndFor
For i In {1:4}
  Circle(i)     = {i, 9, i%4 + 1};
  Circle(4 + i) = {4 + i, 9, i%4 + 5};
  Line(8 + i)   = {i, 4 + i};
EndFor
For i In {1:4}
  Curve Loop(i)    = {8 + i, 4 + i, -(i%4 + 9), -i};
  Plane Surface(i) = {i};
EndFor
Transfinite Curve{1:8} = 9;
Transfinite Curve{9:12} = 12 Using Progression 1.6;
Transfinite Surface{1:4};
Recombine Surface{1:4};

Physical Curve("cylinder") = {1:4};
Physical Curve("far") = {5:8};
Physical Surface("air") = {1:4};
