amrc_library(readers SOURCES readers/load_mesh.cpp PUBLIC amrc_shapes)
