// The strip of examples/surfing.toml, meshed by plain Delaunay refinement, so that no row of cells follows the crack.
Mesh.Algorithm = 5;
size = 0.175;
x[] = {0, 30, 30, 0, 0, 5, 0};
y[] = {-5, -5, 5, 5, 0.025, 0, -0.025};
For i In {0:6}
  Point(i + 1) = {x[i], y[i], 0, size};
EndFor
For i In {1:7}
  Line(i) = {i, i % 7 + 1};
EndFor
Curve Loop(1) = {1:7};
Plane Surface(1) = {1};
Physical Surface("strip") = {1};
Physical Curve("bottom") = {1};
Physical Curve("top") = {3};
