#pragma once

#include <span>
#include <vector>

#include "fem/conditions.hpp"
#include "linear/linear_solver.hpp"

namespace amrc {

/// The potential energy of a body at finite strain and fixed v, with the rules for cells that fold. Keeps a reference
/// to the body.
template <std::size_t Dim>
class FinitePotential {
 public:
  /// A cell may invert only if it is folded already, and is then slack. In the core of a crack, a crushed cell counts
  /// as folded: its barrier is too weak to steer Newton's steps, which would creep along it.
  enum class Fold : std::uint8_t { none, crushed, inverted };

  struct Point {
    std::vector<double> u{};
    std::vector<double> forces{};  ///< this rank's part of the unbalanced forces
    std::vector<Fold> folds{};
    double stored = 0;
    double potential = 0;  ///< infinite if a cell has inverted that may not
  };

  /// `exterior` is the stiffness of what surrounds a patch. Collective.
  FinitePotential(const Body<Dim>& body, std::span<const DenseBlock> exterior);

  /// Takes up the fields' v. A transfer, or a cell that heals a little, may have left any cell inverted. Collective.
  [[nodiscard]] Point start(const Loading& loading, const Fields& fields);

  /// Evaluates the energy at `u`, reached by a step from a point with the folds `before`. Collective.
  [[nodiscard]] Point at(const Loading& loading, std::vector<double> u, std::vector<Fold> before) const;

  /// Whether a cell has taken up its law again, so that the two energies cannot be compared. Collective.
  [[nodiscard]] bool unfolds(const Point& from, const Point& to) const;

  /// Outside the cores of cracks, no cell may stay inverted, and little of the body turned over. Collective.
  [[nodiscard]] bool is_sound(const Point& point) const;

  [[nodiscard]] std::span<const double> degradations() const { return degradations_; }

  /// The rounding error of the energy, whose terms cancel at small strain.
  [[nodiscard]] double rounding() const { return rounding_; }

 private:
  [[nodiscard]] bool in_core(std::size_t cell) const {
    return degradations_[cell] < std::pow(body_.profile.core_below, 2);
  }
  [[nodiscard]] double overturned_volume(std::size_t cell, std::span<const double> u) const;

  const Body<Dim>& body_;
  std::vector<DenseBlock> exterior_;
  std::vector<double> degradations_;
  double rounding_ = 0;
};

}  // namespace amrc
