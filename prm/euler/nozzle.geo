// The upper half of a round nozzle, 10 long, in 50 by 4 curved quadrilaterals. The radius is 1.5 at the
// inlet, 1 at the throat at x = 4, and 1.4 at the outlet.
// gmsh -2 -order 2 nozzle.geo
n = 100;
For i In {0:n}
  x = 10*i/n;
  Point(1 + i) = {x, (x < 4 ? 1 + 0.5*Cos(Pi*x/8)^2 : 1 + 0.4*Sin(Pi*(x - 4)/12)^2), 0};
EndFor
Point(1001) = {0, 0, 0};
Point(1002) = {10, 0, 0};
Line(1) = {1001, 1002};
Line(2) = {1002, n + 1};
Spline(3) = {n + 1:1};
Line(4) = {1, 1001};
Curve Loop(1) = {1:4};
Plane Surface(1) = {1};
Transfinite Curve{1, 3} = 51;
Transfinite Curve{2, 4} = 5;
Transfinite Surface{1};
Recombine Surface{1};

Physical Curve("axis") = {1};
Physical Curve("outlet") = {2};
Physical Curve("wall") = {3};
Physical Curve("inlet") = {4};
Physical Surface("gas") = {1};
