#pragma once

#include <variant>

#include "model/solids/metal.hpp"
#include "model/solids/rubber.hpp"
#include "model/solids/unilateral.hpp"
#include "model/strength_force.hpp"

namespace amrc {

/// How a material's stress follows from its strain. Each solid law is registered here.
using SolidLaw = std::variant<LinearElastic, Unilateral, Rubber, Metal>;

/// The multiples of a stress at which the user's surface lies, and at which damage really starts. Either may be
/// infinite.
struct Onset {
  double given = 0;
  double real = 0;
};

/// The laws of one cell.
struct Material {
  Elasticity elasticity{};  ///< the moduli at small strain
  SolidLaw solid{};
  CrackModel crack{};
  StrengthForce force{};
  double density = 0;

  /// Keeps a reference to `given`. Throws an InputError if the material never reaches its strength.
  static Material from(const ModelSpec& model, const MaterialSpec& given, const Strength& strength, double cell_size);

  /// For principal stresses, at small strain.
  [[nodiscard]] Onset onset(const Vector<3>& principal) const;

  [[nodiscard]] SolidTraits traits() const {
    return std::visit([](const auto& law) { return law.traits; }, solid);
  }

  [[nodiscard]] std::size_t history_size(std::size_t dimension) const {
    return std::visit([&](const auto& law) { return law.history_size(dimension); }, solid);
  }
};

}  // namespace amrc
