#pragma once

#include <string>
#include <vector>

#include "input/error.hpp"
#include "model/tensor.hpp"

namespace amrc {

/// A named set of points, edges, triangles or tetrahedra.
struct Group {
  std::string name{};  ///< its number, if the file gives it no name
  int number = 0;      ///< unique within a dimension only
  int dimension = 0;
  std::vector<int> vertices{};  ///< dimension + 1 per member
  bool is_node_set = false;     ///< its points stand also for the edges, facets and cells between them

  [[nodiscard]] std::size_t size() const { return vertices.size() / (dimension + 1); }
};

/// A simplex mesh as a reader or a generator hands it over: any order, either orientation, unused points allowed.
struct MeshData {
  std::string source{};  ///< for messages
  int dimension = 0;
  std::vector<Vector<3>> points{};
  std::vector<int> cells{};  ///< dimension + 1 vertices each
  std::vector<Group> groups{};
  std::vector<Mistake> notes{};  ///< how it differs from what the user gave
};

}  // namespace amrc
