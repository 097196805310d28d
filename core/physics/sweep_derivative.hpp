#pragma once

#include "physics/equilibrium.hpp"
#include "physics/phase_field.hpp"

namespace amrc {

/// The derivative S' of the sweep S that has just been made: u from v, and then v from u. With the factors of that
/// sweep, a product costs two substitutions:
///   K(v) du = -(dK/dv . d) u,   A (S' d) = -dR/du . du on the free nodes.
/// It holds references to its arguments, and is valid until the next sweep.
template <std::size_t Dim>
class SweepDerivative {
 public:
  /// `fields` holds the sweep's output.
  SweepDerivative(const Body<Dim>& body, Equilibrium& equilibrium, PhaseField<Dim>& phase_field, const Loading& loading,
                  const Fields& fields, std::span<const double> v_before);

  /// `direction` must vanish at nodes that the sweep has not moved. Collective.
  [[nodiscard]] std::vector<double> operator()(std::span<const double> direction);

 private:
  struct Coupling {
    Cell<Dim> nodes{};
    Cell<Dim> u_nodes{};
    Corners<Dim> softening{};
    Corners<Dim> energy_slope{};    ///< d (volume W) / du
    Corners<Dim> strength_slope{};  ///< d (volume a) / du
    Vector<Dim + 1> degradation_slope{};
    Vector<Dim + 1> energy_weight{};  ///< d residual / d (volume W)
    Vector<Dim + 1> strength_weight{};
  };

  Equilibrium& equilibrium_;
  PhaseField<Dim>& phase_field_;
  std::vector<Coupling> couplings_;
  std::vector<double> du_;
};

/// The norm of the forces on the free unknowns that a sweep's output leaves unbalanced. Collective.
template <std::size_t Dim>
double imbalance(const Body<Dim>& body, const Loading& loading, const Fields& fields, std::span<const double> v_before);

}  // namespace amrc
