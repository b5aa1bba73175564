// The half plane round a cone of half angle 20 degrees with its tip at the origin, in quadrilaterals.
// gmsh -2 cone.geo
Point(1) = {-0.15, 0, 0};
Point(2) = {0, 0, 0};
Point(3) = {1, Tan(Pi/9), 0};
Point(4) = {1, 1, 0};
Point(5) = {0, 0.7, 0};
Point(6) = {-0.15, 0.7, 0};
For i In {1:6}
  Line(i) = {i, i%6 + 1};
EndFor
Line(7) = {2, 5};
Curve Loop(1) = {1, 7, 5, 6};
Curve Loop(2) = {2, 3, 4, -7};
Plane Surface(1) = {1};
Plane Surface(2) = {2};
Transfinite Curve{1, 5} = 5;
Transfinite Curve{2, 4} = 33;
Transfinite Curve{3, 6, 7} = 23;
Transfinite Surface{1, 2};
Recombine Surface{1, 2};

Physical Curve("axis") = {1};
Physical Curve("cone") = {2};
Physical Curve("outlet") = {3};
Physical Curve("stream") = {4:6};
Physical Surface("air") = {1, 2};
