// A quarter of a sheet whose sides are arcs of 12 mm, and whose waist is 12.3 mm wide.
//
//   gmsh -2 -format msh22 waist.geo

Point(1) = {0, 0, 0};
Point(2) = {6.15, 0, 0};
Point(3) = {18.15 - Sqrt(12 ^ 2 - 9 ^ 2), 9, 0};
Point(4) = {0, 9, 0};
Point(5) = {18.15, 0, 0};
Line(1) = {1, 2};
Circle(2) = {2, 5, 3};
Line(3) = {3, 4};
Line(4) = {4, 1};
Curve Loop(1) = {1, 2, 3, 4};
Plane Surface(1) = {1};
Transfinite Curve {1, 3} = 7;
Transfinite Curve {2, -4} = 9;
Transfinite Surface {1};
Recombine Surface {1};

Physical Surface("sheet") = {1};
Physical Curve("waist") = {1};
Physical Curve("grip") = {3};
Physical Curve("axis") = {4};
