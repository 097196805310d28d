// A strip of 18 x 50 with two offset notches of radius 2.5, in mm.
SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 18, 50};
Disk(2) = {0, 20, 0, 2.5};
Disk(3) = {18, 30, 0, 2.5};
BooleanDifference{Surface{1}; Delete;}{Surface{2, 3}; Delete;}
Mesh.MeshSizeMax = 1.8;
Mesh.MeshSizeFromCurvature = 16;
