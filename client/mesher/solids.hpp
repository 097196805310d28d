#pragma once

#include <string>
#include <vector>

namespace amrc::mesher {

/// What the user should know of a geometry.
struct Note {
  std::string what;
  std::string remedy;
};

// These work on Gmsh's present model, whose body has that dimension.

/// Gmsh saves only what is in a group. Where there are none, each entity becomes one, under its own number.
void group_all(int dimension, std::vector<Note>& notes);

/// The number of parts of the body that share no side. The body must be in groups.
int count_parts(int dimension);

/// Makes solids that touch or overlap share their sides, and keeps their groups.
void join_solids(int dimension, std::vector<Note>& notes);

}  // namespace amrc::mesher
