#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <limits>

#include "input/case.hpp"
#include "input/expects.hpp"
#include "input/resolve.hpp"

namespace amrc {

/// A table of the resolved tree, with what is needed to point at its keys.
class Table {
 public:
  Table(Json& tree, std::string place, const Document& document, Mistakes& mistakes)
      : tree_(&tree), place_(std::move(place)), document_(&document), mistakes_(&mistakes) {}

  [[nodiscard]] bool has(const char* name) const { return tree_->contains(name); }
  [[nodiscard]] Location where() const { return document_->locate(place_); }
  [[nodiscard]] Location where(const char* name) const { return document_->locate(child_key(place_, name)); }

  /// A number that varies in space is NaN, so that no test of its range complains.
  template <class T>
  [[nodiscard]] T get(const char* name) const {
    if constexpr (std::is_same_v<T, double>)
      if (has(name) && tree_->at(name).is_string()) return std::numeric_limits<double>::quiet_NaN();
    return tree_->value(name, T{});
  }
  template <class T>
  [[nodiscard]] Located<T> located(const char* name) const {
    return {get<T>(name), where(name)};
  }

  /// The value that `meanings` gives the key's choice. If the key is absent, the first one stands in.
  template <class Value>
  [[nodiscard]] Value choice(const char* name,
                             std::initializer_list<std::pair<std::string_view, Value>> meanings) const {
    expects(meanings.size() == find_key(child_key(place_, name))->choices.size());
    if (!has(name)) return meanings.begin()->second;
    const auto chosen = std::ranges::find(meanings, get<std::string>(name), &std::pair<std::string_view, Value>::first);
    expects(chosen != meanings.end());
    return chosen->second;
  }

  [[nodiscard]] std::vector<Formula> formulas(const char* name) const {
    std::vector<Formula> list;
    if (has(name))  // iterating over a single value visits it once
      for (const Json& value : tree_->at(name))
        list.push_back({value.is_string() ? value.get<std::string>() : value.dump(), where(name)});
    return list;
  }
  /// The entries of a vector, or the one of a number, with NaN for those that vary in space.
  [[nodiscard]] std::vector<double> numbers(const char* name) const {
    std::vector<double> list;
    if (has(name))
      for (const Json& value : tree_->at(name))
        list.push_back(value.is_string() ? std::numeric_limits<double>::quiet_NaN() : value.get<double>());
    return list;
  }
  [[nodiscard]] std::optional<Formula> formula(const char* name) const {
    return has(name) ? std::optional(formulas(name).front()) : std::nullopt;
  }

  /// `groups` is the key that names groups.
  [[nodiscard]] Selector selector(const char* groups) const {
    Selector chosen{.groups = located<std::vector<std::string>>(groups), .condition = formula("where")};
    if (has("at")) chosen.point = located<std::vector<double>>("at");
    return chosen;
  }

  [[nodiscard]] FileSpec file(const CaseSource& source) const {
    FileSpec named{get<std::string>("file"), where("file"), {}, source.locate};
    if (source.locate && !named.name.empty()) named.path = source.locate(named.name);
    return named;
  }

  [[nodiscard]] Table table(const char* name) const {
    return {tree_->at(name), child_key(place_, name), *document_, *mistakes_};
  }
  [[nodiscard]] std::vector<Table> tables(const char* name) const {
    std::vector<Table> list;
    if (has(name))
      for (Json& entry : tree_->at(name))
        list.emplace_back(entry, child_key(child_key(place_, name), list.size()), *document_, *mistakes_);
    return list;
  }

  /// For the defaults that depend on other keys.
  void default_to(const char* name, Json value) const { tree_->emplace(name, std::move(value)); }

  void default_to_other(const char* name, const char* other) const {
    if (has(other)) default_to(name, tree_->at(other));
  }
  void erase(const char* name) const { tree_->erase(name); }

  /// Keeps the mistakes that `check` throws.
  template <class Check>
  void attempt(const Check& check) const {
    mistakes_->collect(check);
  }

  void complain(Location location, std::string problem, std::string remedy,
                Mistake::Nature nature = Mistake::Nature::other) const {
    mistakes_->add({std::move(location), std::move(problem), std::move(remedy), nature});
  }
  void require(const char* name, std::string_view reason) const {
    if (!has(name)) complain(where(name), "missing", fmt::format("Add it: {}", reason), Mistake::Nature::missing_key);
  }
  void forbid(const char* name, std::string problem, std::string remedy = "Remove it") const {
    if (has(name)) complain(where(name), std::move(problem), std::move(remedy));
  }

 private:
  Json* tree_;
  std::string place_;
  const Document* document_;
  Mistakes* mistakes_;
};

// These turn tables into parts of a Case, and report what the table of keys alone cannot tell.

ModelSpec read_model(const Table& root);
ShapeSpec read_shape(const Table& table, const ModelSpec& model);
MaterialSpec read_material(const Table& table, const ModelSpec& model);
/// These two complete a material: by its own strength surface, and by its axes and orthotropic moduli.
void read_criterion(const Table& table, const Parameters& parameters, MaterialSpec& material);
void read_anisotropy(const Table& table, const ModelSpec& model, MaterialSpec& material);
/// About the width of a material's narrowest crack, in units of that of its widest.
double narrowest_crack(const MaterialSpec& material, const ModelSpec& model);
/// The numbers of a material that are expressions of position.
std::vector<MaterialField> read_material_fields(const Table& table);
FieldSource read_field(const Table& table, const CaseSource& source);
InterfaceSpec read_interface(const Table& table, const ModelSpec& model);
/// Notes whether any material yields, and sets the defaults that follow from that.
void read_plasticity(const Table& root, ModelSpec& model);
/// Null for a material that does not yield. It needs the case's tables and model.
std::shared_ptr<const MetalSpec> read_metal(const Table& table, const Case& spec);
BoundarySpec read_boundary(const Table& table, const ModelSpec& model);
BoundarySpec read_tool(const Table& table, const ModelSpec& model);
/// It needs the case's gauges.
ControlSpec read_control(const Table& table, const Case& spec);
InitialSpec read_initial(const Table& table, const ModelSpec& model);
CrackSpec read_crack(const Table& table, const ModelSpec& model);
ProbeSpec read_probe(const Table& table);
ProbeSpec read_gauge(const Table& table);

/// The rows of a file take its place in the tree, so that the resolved case stands alone.
void read_curve(const Table& table, const CaseSource& source, Case& spec);

/// It needs the case's model, materials, tables and boundaries, and adds to its notes if it chooses the steps.
TimeSpec read_time(const Table& table, Case& spec);

}  // namespace amrc
