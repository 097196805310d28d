// A quarter of the section of a round tensile bar, in mm. The gauge is 0.038 thinner in the middle, where it necks.
radius = 3.175; gauge = 15.875; fillet = 4.78; grip = 6.35;
rise = Sqrt(fillet^2 - (fillet - grip + radius)^2);
Point(1) = {0, 0, 0, 0.4};
Point(2) = {radius - 0.019, 0, 0, 0.4};
Point(3) = {radius, gauge, 0, 1};
Point(4) = {radius + fillet, gauge, 0, 1};
Point(5) = {grip, gauge + rise, 0, 1.5};
Point(6) = {grip, 30, 0, 3};
Point(7) = {0, 30, 0, 3};
Line(1) = {1, 2}; Line(2) = {2, 3}; Circle(3) = {3, 4, 5}; Line(4) = {5, 6}; Line(5) = {6, 7}; Line(6) = {7, 1};
Curve Loop(1) = {1:6};
Plane Surface(1) = {1};
Physical Curve("middle") = {1};
Physical Curve("grip") = {5};
Physical Surface("bar") = {1};
