// A geometry with groups, for `amrc mesh`.
Point(1) = {0, 0, 0, 0.5};
Extrude {1, 0, 0} { Point{1}; }
square[] = Extrude {0, 1, 0} { Curve{1}; };
Physical Curve("bottom") = {1};
Physical Surface("square") = {square[1]};
