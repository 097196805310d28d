#pragma once

#include <deque>
#include <map>
#include <set>
#include <string>

#include "mesh/mesh_data.hpp"
#include "readers/element.hpp"

namespace amrc {

struct FileSpec;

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
  /// The groups are named ARRAY:VALUE, or by their values alone if the array is plainly the one with the labels.
  void add_labels(const std::string& array, std::span<const FileElement> elements, std::span<const double> values,
                  bool stored_as_integers = true);

  /// Notes an array with the same number of values for each element, and keeps them if the file is read for them.
  /// `values` is called only then.
  void add_array(const FileSpec& file, const std::string& name, std::span<const FileElement> elements,
                 const std::function<std::vector<double>()>& values);

  /// Notes something in the file that bears on the mechanics and is not read.
  void note_unread(std::string what) { unread_.insert(std::move(what)); }

  /// Notes a type of element that carries load. It is named as left out unless the cells turn out to have its
  /// dimension.
  void note_type(std::string type, int dimension = 0) { types_.at(dimension).insert(std::move(type)); }

  /// Notes the thicknesses that the file gives, if the mesh turns out to be plane and they are not all 1.
  void add_thickness(double thickness) { thicknesses_.insert(thickness); }

  MeshData finish();

 private:
  struct LabelArray {
    std::string name;
    int merit = 0;  ///< how surely it holds labels
  };

  struct FileArray {
    std::string name;
    std::vector<FileElement> elements;
    std::vector<double> values;
  };

  void lay_flat();
  void split_arrays(std::span<const Vector<3>> plane);
  void name_labels(int dimension);
  void note_losses();
  void note_changes();

  MeshData mesh_;
  std::vector<FileElement> faces_;          ///< unlike solids, they can be split only once their plane is known
  std::array<std::size_t, 4> simplices_{};  ///< this and the next two are counts per dimension
  std::array<std::size_t, 4> larger_{};
  std::array<std::size_t, 4> curved_{};
  std::array<std::vector<LabelArray>, 4> label_arrays_{};  ///< per dimension; the index is the family of its groups
  std::array<std::set<std::string>, 4> types_;             ///< per dimension
  std::set<std::string> unread_;
  std::set<double> thicknesses_;
  std::vector<FileArray> arrays_;
  std::map<std::array<int, 3>, Part> parts_;
};

}  // namespace amrc
