#pragma once

#include <deque>
#include <map>
#include <string>

#include "mesh/mesh_data.hpp"
#include "readers/element.hpp"

namespace amrc {

/// What a format's name or number for an element stands for.
struct ElementType {
  Form form = Form::point;
  int nodes = 1;
};

/// Collects the elements of a file, of any form and order, and turns them into simplices.
class MeshBuilder {
 public:
  /// A group while it is being read.
  struct Part {
    Group group;
    std::deque<FileElement> members{};
  };

  explicit MeshBuilder(std::string source) : mesh_{.source = std::move(source)} {}

  [[nodiscard]] InputError error(std::string problem, std::string remedy = "Export the mesh again") const;
  void note(std::string what, std::string remedy);

  [[nodiscard]] std::vector<Vector<3>>& points() { return mesh_.points; }

  /// From indices into points(), which are checked.
  [[nodiscard]] FileElement element(Form form, std::span<const std::int64_t> nodes) const;

  /// The cells are the elements of the highest dimension. `nodes` is the number that the file gave it.
  void add(const FileElement& element, std::size_t nodes);

  /// Made at the first call, and named by its number. A format may number several families of groups separately.
  Part& part(int dimension, int number, int family = 0);

  /// Makes a group of the elements with each value, unless they are not whole numbers or differ too much to be labels.
  /// The groups of the first such array are named by their values, and those of later ones as ARRAY:VALUE.
  void add_labels(const std::string& array, std::span<const FileElement> elements, std::span<const double> values);

  MeshData finish();

 private:
  void lay_flat();

  MeshData mesh_;
  std::vector<FileElement> faces_;          ///< unlike solids, they can be split only once their plane is known
  std::array<std::size_t, 4> simplices_{};  ///< this and the next three are counts per dimension
  std::array<std::size_t, 4> larger_{};
  std::array<std::size_t, 4> curved_{};
  std::array<int, 4> label_arrays_{};
  std::map<std::array<int, 3>, Part> parts_;
};

}  // namespace amrc
