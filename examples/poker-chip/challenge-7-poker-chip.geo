// The section of a disc between a plane and a sphere of radius 18.2.
Point(1) = {0, 0, 0};
Point(2) = {5, 0, 0};
Point(3) = {5, 19.2 - Sqrt(18.2^2 - 25), 0};
Point(4) = {0, 1, 0};
Point(5) = {0, 19.2, 0};
Line(1) = {1, 2};
Line(2) = {2, 3};
Circle(3) = {3, 5, 4};
Line(4) = {4, 1};
Curve Loop(1) = {1, 2, 3, 4};
Plane Surface(1) = {1};
Physical Curve("plane") = {1};
Physical Curve("sphere") = {3};
Physical Surface("disc") = {1};
