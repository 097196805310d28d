#include "problem/heat.hpp"

#include <fmt/format.h>

namespace amrc {
namespace {

constexpr Variables every_variable = Variables::position_time_and_temperature;

double positive(const Expression& property, const ThermalPoint& at) {
  const double value = property(at.position, at.time, at.temperature);
  if (value > 0) return value;
  throw InputError({property.where(),
                    fmt::format("is {:g} at ({:g}), T = {:g}", value, fmt::join(at.position, ", "), at.temperature),
                    "Keep it above 0"});
}

}  // namespace

ThermalLaw::ThermalLaw(const MaterialSpec& spec, const Parameters& parameters)
    : density_(spec.density),
      conductivity_(spec.thermal.conductivity, parameters, every_variable),
      specific_heat_(spec.thermal.specific_heat, parameters, every_variable),
      expansion_(spec.thermal.expansion, parameters, every_variable),
      source_(spec.thermal.source.value_or(Formula{"0"}), parameters, every_variable) {
  if (spec.thermal.gives_strain) stress_free_strain_.emplace(spec.thermal.expansion, parameters, every_variable);
}

double ThermalLaw::conductivity(const ThermalPoint& at) const { return positive(conductivity_, at); }

double ThermalLaw::capacity(const ThermalPoint& at) const { return density_ * positive(specific_heat_, at); }

double ThermalLaw::source(const ThermalPoint& at) const { return source_(at.position, at.time, at.temperature); }

double ThermalLaw::strain(const ThermalPoint& at, double stress_free_temperature) const {
  const double value = expansion_(at.position, at.time, at.temperature);
  return stress_free_strain_ ? value - (*stress_free_strain_)(at.position, 0, stress_free_temperature)
                             : value * (at.temperature - stress_free_temperature);
}

Heat::Heat(const Case& spec)
    : initial(spec.initial.temperature.value_or(Formula()), spec.parameters, Variables::position),
      stress_free(spec.initial.stress_free_temperature.value_or(Formula()), spec.parameters, Variables::position) {
  laws.reserve(spec.materials.size());
  for (const MaterialSpec& material : spec.materials) laws.emplace_back(material, spec.parameters);
}

void Heat::check(const ThermalLaw& law, std::span<const double> position) const {
  const ThermalPoint at{position, 0, initial(position)};
  static_cast<void>(law.conductivity(at) + law.capacity(at) + law.strain(at, stress_free(position)));
}

}  // namespace amrc
