#include "input/material_fields.hpp"

#include "input/case_tables.hpp"

namespace amrc {
namespace {

/// Where the value of a key that may vary goes. A vector has a place for each component, and a number ignores it.
struct Property {
  std::string_view key;
  void (*set)(MaterialSpec& material, std::size_t component, double value);
};

template <double MaterialSpec::*Member>
void set_member(MaterialSpec& material, std::size_t /*component*/, double value) {
  material.*Member = value;
}

template <std::array<double, 3> OrthotropicSpec::*Member, std::size_t Index>
void set_modulus(MaterialSpec& material, std::size_t /*component*/, double value) {
  (material.orthotropic.value().*Member)[Index] = value;
}

template <std::array<double, 3> AxesSpec::*Member>
void set_axis(MaterialSpec& material, std::size_t component, double value) {
  (material.axes.*Member)[component] = value;
}

void set_shear_modulus(MaterialSpec& material, std::size_t /*component*/, double value) {
  material.terms.at(0).modulus = value;
}

void set_tensile(MaterialSpec& material, std::size_t /*component*/, double value) {
  for (std::size_t level = 0; level < material.strengths.size(); ++level)
    material.strengths[level].tensile = level_factor(material, level) * value;
}

void set_second(MaterialSpec& material, std::size_t /*component*/, double value) {
  for (Strength& strength : material.strengths) strength.second = value;
}

constexpr std::array properties = {
    Property{"material.young", set_member<&MaterialSpec::young>},
    Property{"material.poisson", set_member<&MaterialSpec::poisson>},
    Property{"material.shear_modulus", set_shear_modulus},
    Property{"material.lame", set_member<&MaterialSpec::lame>},
    Property{"material.toughness", set_member<&MaterialSpec::toughness>},
    Property{"material.density", set_member<&MaterialSpec::density>},
    Property{"material.tensile_strength", set_tensile},
    Property{"material.compressive_strength", set_second},
    Property{"material.shear_strength", set_second},
    Property{"material.hydrostatic_strength", set_second},
    Property{"material.axis", set_axis<&AxesSpec::first>},
    Property{"material.second_axis", set_axis<&AxesSpec::second>},
    Property{"material.orthotropic.e1", set_modulus<&OrthotropicSpec::young, 0>},
    Property{"material.orthotropic.e2", set_modulus<&OrthotropicSpec::young, 1>},
    Property{"material.orthotropic.e3", set_modulus<&OrthotropicSpec::young, 2>},
    Property{"material.orthotropic.nu12", set_modulus<&OrthotropicSpec::poisson, 0>},
    Property{"material.orthotropic.nu13", set_modulus<&OrthotropicSpec::poisson, 1>},
    Property{"material.orthotropic.nu23", set_modulus<&OrthotropicSpec::poisson, 2>},
    Property{"material.orthotropic.g12", set_modulus<&OrthotropicSpec::shear, 0>},
    Property{"material.orthotropic.g13", set_modulus<&OrthotropicSpec::shear, 1>},
    Property{"material.orthotropic.g23", set_modulus<&OrthotropicSpec::shear, 2>},
};

/// Derives the pair of elastic constants that was not given.
void derive_moduli(MaterialSpec& material) {
  if (material.orthotropic) {
    material.young = material.orthotropic->young[1];
  } else if (material.gives_lame) {
    double mu = 0;
    for (const EnergyTerm& term : material.terms) mu += term.modulus;
    material.poisson = material.lame / (2 * (material.lame + mu));
    material.young = 2 * mu * (1 + material.poisson);
  } else {
    const double mu = material.terms.at(0).modulus = material.young / (2 * (1 + material.poisson));
    material.lame = 2 * mu * material.poisson / (1 - 2 * material.poisson);
  }
}

}  // namespace

std::vector<MaterialField> read_material_fields(const Table& table) {
  std::vector<MaterialField> fields;
  for (const Property& property : properties) {
    const bool is_orthotropic = property.key.starts_with("material.orthotropic.");
    if (is_orthotropic && !table.has("orthotropic")) continue;
    const Table holder = is_orthotropic ? table.table("orthotropic") : table;
    const std::string name(find_key(property.key)->name());
    const std::vector<double> numbers = holder.numbers(name.c_str());
    for (std::size_t component = 0; component < numbers.size(); ++component)
      if (std::isnan(numbers[component]))
        fields.push_back({property.key, component, holder.formulas(name.c_str())[component]});
  }
  return fields;
}

void set_fields(MaterialSpec& material, std::span<const double> values, std::span<const double> position) {
  expects(values.size() == material.fields.size());
  const auto located = [&](Mistake mistake) {
    mistake.problem += fmt::format(" at ({:g})", fmt::join(position, ", "));
    return InputError(std::move(mistake));
  };
  static const std::array ranges = [] {
    std::array<Range, properties.size()> all;
    std::ranges::transform(properties, all.begin(), [](const Property& each) { return find_key(each.key)->range; });
    return all;
  }();
  for (std::size_t i = 0; i < values.size(); ++i) {
    const MaterialField& field = material.fields[i];
    const auto* property = std::ranges::find(properties, field.key, &Property::key);
    if (const Range& range = ranges[property - properties.begin()]; !range.contains(values[i]))
      throw located(
          {field.formula.where, fmt::format("{:g} is out of range", values[i]), "Give a value " + range.text()});
    property->set(material, field.component, values[i]);
  }
  derive_moduli(material);
  for (const Strength& strength : material.strengths)
    if (const std::optional<Mistake> mistake = mistake_of(strength, material.surface, material.where))
      throw located(*mistake);
}

FieldSource read_field(const Table& table, const CaseSource& source) {
  if (table.has("file") == table.has("array"))
    table.complain(table.where(), "needs either a file or an array", R"(Give file = "NAME.png" or array = "NAME")",
                   Mistake::Nature::self_contained);
  if (table.has("file")) table.forbid("component", "belongs to an array");
  for (const char* corner : {"from", "to"}) {
    if (table.has("array")) table.forbid(corner, "belongs to a picture");
    if (table.has("from") || table.has("to")) table.require(corner, "a picture is placed by both corners");
  }
  return {table.get<std::string>("name"),
          table.file(source),
          table.located<std::vector<double>>("from"),
          table.located<std::vector<double>>("to"),
          table.located<std::string>("array"),
          table.located<int>("component")};
}

}  // namespace amrc
