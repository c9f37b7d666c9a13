// An eighth of a cube of 100 mm, with the origin in its centre. The elements grow finer towards the platen's edges.
//
//   gmsh -3 -format msh22 cube.geo
//   gmsh -3 -format msh22 -setnumber n 10 -o finer.msh cube.geo

DefineConstant[n = 7];  // elements along an edge
ratio = 0.03 ^ (1 / n);

Point(1) = {0, 0, 0};
layers[] = {};
ends[] = {};
For i In {1:n}
  layers[] += 1;
  ends[] += (1 - ratio ^ i) / (1 - ratio ^ n);
EndFor
line[] = Extrude {50, 0, 0} { Point{1}; Layers{layers[], ends[]}; };
section[] = Extrude {0, 0, 50} { Curve{line[1]}; Layers{layers[], ends[]}; Recombine; };
body[] = Extrude {0, 50, 0} { Surface{section[1]}; Layers{layers[], ends[]}; Recombine; };

Physical Volume("cube") = {body[1]};
Physical Surface("platen") = {body[0]};
Physical Surface("middle_x") = Surface In BoundingBox {-1, -1, -1, 1, 51, 51};
Physical Surface("middle_y") = {section[1]};
Physical Surface("middle_z") = Surface In BoundingBox {-1, -1, -1, 51, 51, 1};

Mesh.ElementOrder = 2;
Mesh.SecondOrderIncomplete = 1;
