// Triangles round a NACA 0012 aerofoil of chord 1 with a closed trailing edge, out to 50 chords.
// gmsh -2 aerofoil.geo
n = 100;
For i In {0:2*n - 1}
  x = (1 + Cos(i*Pi/n))/2;
  y = 0.6*(0.2969*Sqrt(x) - 0.126*x - 0.3516*x^2 + 0.2843*x^3 - 0.1036*x^4);
  Point(1 + i) = {x, (i == 0 ? 0 : (i < n ? y : -y)), 0};
EndFor
Spline(1) = {1:n + 1};
Spline(2) = {n + 1:2*n, 1};
Transfinite Curve{1, 2} = 37 Using Bump 0.2;

Point(1001) = {0.5, 0, 0};
Point(1002) = {50.5, 0, 0};
Point(1003) = {-49.5, 0, 0};
Circle(3) = {1002, 1001, 1003};
Circle(4) = {1003, 1001, 1002};
Curve Loop(1) = {3, 4};
Curve Loop(2) = {1, 2};
Plane Surface(1) = {1, 2};

// The cells grow with the distance from the aerofoil, and from its two ends.
Field[1] = MathEval;
Field[1].F = "Min(0.04 + 0.22*Max(0, Sqrt((x - 0.5)^2 + y^2) - 0.2)^1.15, 0.012 + 0.4*Sqrt((Abs(x - 0.5) - 0.5)^2 + y^2))";
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;

Physical Curve("aerofoil") = {1, 2};
Physical Curve("far") = {3, 4};
Physical Surface("air") = {1};
