// A strip of 60 x 400 mm with a slit of 15 mm in its left edge. To mesh it anew: gmsh strip.geo -
width = 60;
half = 200;
slit = 15;
fine = 2.5;

Point(1) = {0, -half, 0};
Point(2) = {width, -half, 0};
Point(3) = {width, 0, 0};
Point(4) = {width, half, 0};
Point(5) = {0, half, 0};
Point(6) = {slit, 0, 0};
// Each face of the slit has a point and a line of its own, at the same place as the other's.
Point(7) = {0, 0, 0};
Point(8) = {0, 0, 0};

Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {3, 6};
Line(4) = {6, 7};
Line(5) = {7, 1};
Line(6) = {3, 4};
Line(7) = {4, 5};
Line(8) = {5, 8};
Line(9) = {8, 6};
Curve Loop(1) = {1, 2, 3, 4, 5};
Curve Loop(2) = {6, 7, 8, 9, -3};
Plane Surface(1) = {1};
Plane Surface(2) = {2};

Physical Surface("strip") = {1, 2};
Physical Curve("bottom") = {1};
Physical Curve("top") = {7};
Physical Point("pin") = {1};
Physical Point("lower_lip") = {7};
Physical Point("upper_lip") = {8};

Field[1] = MathEval;
Field[1].F = Sprintf("min(30, %g + 0.4 * max(abs(y) - 6, 0))", fine);
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.RecombineAll = 1;
Mesh 2;
Save "strip.msh";
