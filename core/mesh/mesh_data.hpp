#pragma once

#include <string>
#include <vector>

#include "input/expression.hpp"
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

/// Values that a file gives to some or all of its cells.
struct CellArray {
  std::string name{};
  std::size_t components = 1;
  std::vector<int> cells{};      ///< as in MeshData. Both are empty unless the array was asked for
  std::vector<double> values{};  ///< all components of one cell, and then those of the next
};

/// A simplex mesh as a reader or a generator hands it over: any order, either orientation, unused points allowed.
struct MeshData {
  std::string source{};  ///< for messages
  int dimension = 0;
  std::vector<Vector<3>> points{};
  std::vector<int> cells{};  ///< dimension + 1 vertices each
  std::vector<Group> groups{};
  std::vector<Mistake> notes{};  ///< how it differs from what the user gave
  std::vector<CellArray> arrays{};
  std::map<std::string, SpatialField> fields{};  ///< those of the case, once the mesh is loaded for one
};

}  // namespace amrc
