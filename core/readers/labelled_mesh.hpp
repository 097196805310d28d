#pragma once

#include "readers/mesh_builder.hpp"

namespace amrc {

/// A mesh whose file knows nodes and elements by labels. Each must be added before it is used. Throws InputErrors.
class LabelledMesh : public MeshBuilder {
 public:
  using MeshBuilder::MeshBuilder;

  /// A group that the file may give nodes, elements of several dimensions, or both.
  struct Set {
    int number = 0;
    std::string name{};  ///< empty if it goes by its number
    int family = 0;
  };

  void add_node(std::int64_t label, const Vector<3>& point);

  /// `corners` are labels. `nodes` is the number that the file gave it.
  FileElement add_element(std::int64_t label, Form form, std::vector<std::int64_t> corners, std::size_t nodes);

  /// As an element of the form `point`. These two give null for a label that is not known.
  [[nodiscard]] const FileElement* find_node(std::int64_t label) const;
  [[nodiscard]] const FileElement* find_element(std::int64_t label) const;

  void add_member(const Set& set, const FileElement& member);

  /// These add those of the labels from `first` to `last` that are known, at a cost that an absurd range cannot raise.
  void add_nodes(const Set& set, std::int64_t first, std::int64_t last) { add_range(set, nodes_, first, last); }
  void add_elements(const Set& set, std::int64_t first, std::int64_t last) { add_range(set, elements_, first, last); }

 private:
  using Labels = std::map<std::int64_t, FileElement>;

  void add_range(const Set& set, const Labels& known, std::int64_t first, std::int64_t last);

  Labels nodes_;
  Labels elements_;
  std::size_t members_ = 0;
};

}  // namespace amrc
