#pragma once

#include <algorithm>
#include <span>
#include <string_view>
#include <vector>

#include "input/expects.hpp"
#include "input/expression.hpp"

namespace amrc {

enum class Site { node, cell };

/// How a field gets to another mesh.
enum class Carry {
  interpolate,        ///< a nodal field is copied where a node remains, and interpolated where it is new
  keep_if_unchanged,  ///< a cell that remains keeps its values, one group per corner, and any other cell gets zeros
  average,            ///< a cell takes the values of the one that it lay in, or the mean of those that it has absorbed
  derive,             ///< a process computes it anew from other fields, so it is not saved either
};

/// The description of a field. Each is a constant, and its address identifies the field.
struct FieldSpec {
  std::string_view name{};  ///< in checkpoints, where it may never change
  Site site = Site::node;
  Carry carry = Carry::interpolate;
  std::string_view output_name{};  ///< in field files; empty if it is not written
  std::string_view probe_name{};   ///< in the columns of probes; empty if they leave it out
};

/// The fields that the solver itself knows. Processes couple to the mechanics through all but the first three.
namespace field {

inline constexpr FieldSpec displacement{.name = "u", .output_name = "displacement", .probe_name = "u"};
inline constexpr FieldSpec phase_field{.name = "v", .output_name = "phase_field", .probe_name = "v"};
/// v at the start of the step.
inline constexpr FieldSpec previous_v{.name = "previous_v"};
/// u at the start of the step, on the nodes of the mesh.
inline constexpr FieldSpec previous_u{.name = "previous_u"};
inline constexpr FieldSpec acceleration{.name = "acceleration"};
/// An isotropic strain that causes no stress.
inline constexpr FieldSpec eigenstrain{"eigenstrain", Site::cell, Carry::derive};
inline constexpr FieldSpec toughness_factor{"toughness_factor", Site::cell, Carry::derive};
/// The place of the pressure among Fields::unknowns in a cell that a fluid has reached, and else 0.
inline constexpr FieldSpec fluid{"fluid", Site::cell, Carry::derive};
/// The values of MaterialPoint::history.
inline constexpr FieldSpec solid_history{"solid_history", Site::cell, Carry::derive};
/// The values of MaterialPoint::history in a body with metals, where each cell has a PlasticState.
inline constexpr FieldSpec plastic_state{"plastic_state", Site::cell, Carry::average};
/// How far the springs of a metal's facets have yielded.
inline constexpr FieldSpec spring_slip{"spring_slip", Site::cell, Carry::keep_if_unchanged};
/// Per corner of a cell: how much more plastic work the cells around that node have had, since the cell was made.
inline constexpr FieldSpec work_unevenness{"work_unevenness", Site::cell, Carry::keep_if_unchanged};

}  // namespace field

struct Field {
  const FieldSpec* spec = nullptr;
  std::size_t components = 1;
  std::vector<double> values{};  ///< all components of one node or cell, and then those of the next
};

/// All fields of a solution on one mesh. Whatever moves, saves or writes a solution loops over them.
class Fields {
 public:
  Fields() = default;
  /// `u` has `dimension` values for each node of its Space.
  Fields(std::size_t dimension, std::vector<double> u, std::vector<double> v) {
    add({&field::displacement, dimension, std::move(u)});
    add({&field::phase_field, 1, std::move(v)});
  }

  /// The displacement and the phase field are the first two to be added.
  void add(Field field) {
    expects(!has(*field.spec) &&
            (all_.size() > 1 || field.spec == (all_.empty() ? &field::displacement : &field::phase_field)));
    all_.push_back(std::move(field));
  }

  /// Takes a field out of the set.
  std::vector<double> remove(const FieldSpec& spec) {
    std::vector<double> values = std::move((*this)[spec]);
    std::erase_if(all_, [&](const Field& field) { return field.spec == &spec; });
    return values;
  }

  [[nodiscard]] std::vector<double>& u() { return all_[0].values; }
  [[nodiscard]] const std::vector<double>& u() const { return all_[0].values; }
  [[nodiscard]] std::vector<double>& v() { return all_[1].values; }
  [[nodiscard]] const std::vector<double>& v() const { return all_[1].values; }

  [[nodiscard]] bool has(const FieldSpec& spec) const { return std::ranges::count(all_, &spec, &Field::spec) > 0; }
  [[nodiscard]] std::vector<double>& operator[](const FieldSpec& spec) { return all_[index_of(spec)].values; }
  [[nodiscard]] const std::vector<double>& operator[](const FieldSpec& spec) const {
    return all_[index_of(spec)].values;
  }
  /// The values of a field, or none if the set lacks it.
  [[nodiscard]] std::span<const double> view(const FieldSpec& spec) const {
    return has(spec) ? (*this)[spec] : std::span<const double>();
  }

  /// The instant of this solution. The load factor is the first of the unknowns.
  [[nodiscard]] Instant instant(double time) const { return {time, unknowns.empty() ? 0 : unknowns.front()}; }

  [[nodiscard]] auto begin() { return all_.begin(); }
  [[nodiscard]] auto end() { return all_.end(); }
  [[nodiscard]] auto begin() const { return all_.begin(); }
  [[nodiscard]] auto end() const { return all_.end(); }

  /// The single numbers that are solved for together with u, as problem/constraints.hpp lists them. They are the same
  /// on every rank.
  std::vector<double> unknowns;

 private:
  [[nodiscard]] std::size_t index_of(const FieldSpec& spec) const {
    expects(has(spec));
    return std::ranges::find(all_, &spec, &Field::spec) - all_.begin();
  }

  std::vector<Field> all_;
};

}  // namespace amrc
