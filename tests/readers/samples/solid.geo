// A 2 x 1 x 1 block: hexahedra and prisms, under tetrahedra and pyramids.
SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 1, 1};
Rectangle(2) = {1, 0, 0, 1, 1};
Coherence;
MeshSize{:} = 0.5;
Recombine Surface{1};
lower[] = Extrude {0, 0, 0.5} { Surface{1, 2}; Layers{2}; Recombine; };
Extrude {0, 0, 0.5} { Surface{Surface In BoundingBox{-1, -1, 0.4, 3, 2, 0.6}}; }
Physical Surface("bottom") = Surface In BoundingBox{-1, -0.1, -1, 3, 0.1, 2};
Physical Surface("top") = Surface In BoundingBox{-1, 0.9, -1, 3, 1.1, 2};
Physical Volume("block") = Volume{:};
