// A beam of 440 x 100 mm, with a column of elements above its notch that is as wide as the notch: the crack band.
//
//   gmsh -2 -format msh22 beam.geo

x[] = {0, 15, 25, 195, 214, 226, 245, 415, 425, 440};
columns[] = {1, 1, 5, 2, 1, 2, 5, 1, 1};
For i In {0:8}
  p = newp; Point(p) = {x[i], 0, 0};
  line[] = Extrude {x[i + 1] - x[i], 0, 0} { Point{p}; Layers{columns[i]}; };
  low[] = Extrude {0, 30, 0} { Curve{line[1]}; Layers{4}; Recombine; };
  high[] = Extrude {0, 70, 0} { Curve{low[0]}; Layers{10}; Recombine; };
  bottom[i] = line[1]; top[i] = high[0]; lower[i] = low[1]; upper[i] = high[1];
EndFor

Physical Surface("window") = {lower[3], lower[5], upper[{3:5}]};
Physical Surface("outside") = {lower[{0:2}], lower[{6:8}], upper[{0:2}], upper[{6:8}]};
Physical Curve("load") = {top[4]};
Physical Point("left") = Point In BoundingBox {-1, -1, -1, 1, 1, 1};
Physical Point("right") = Point In BoundingBox {439, -1, -1, 441, 1, 1};
Physical Curve("supports") = {bottom[1], bottom[7]};

Mesh.ElementOrder = 2;
Mesh.SecondOrderIncomplete = 1;
