SetFactory("OpenCASCADE");
Rectangle(1) = {-22.5, -45, 0, 45, 90};
Disk(2) = {0, 0, 0, 5};
BooleanDifference{ Surface{1}; Delete; }{ Surface{2}; Delete; }
Mesh.MeshSizeFromCurvature = 64;
