// Delta has been calibrated for Drucker-Prager's and Mohr-Coulomb's surfaces. It depends on a surface only through its
// values in the stresses that occur at a crack's tip. So any other surface takes the delta of the blend of those two
// that is nearest to it in these stresses.
#include "model/general_force.hpp"

#include <numbers>

#include "model/exact_delta.hpp"

namespace amrc {
namespace {

constexpr double most_strength_ratio = 0.8;  // of the calibration

/// A stress in the axes of a crack: along its growth, its normal and its front.
struct TipState {
  double along = 0;
  double normal = 0;
  double shear = 0;
  double front = 0;

  [[nodiscard]] Stress<3> in(const Matrix<3>& axes) const {
    return (along * symmetric_product(axes[0], axes[0]))
        .add(normal, symmetric_product(axes[1], axes[1]))
        .add(2 * shear, symmetric_product(axes[0], axes[1]))
        .add(front, symmetric_product(axes[2], axes[2]));
  }
};

/// The elastic field at several angles to the growth, the opening of the band behind the tip, and a little shear, which
/// the flanks of that band have.
std::vector<TipState> tip_states(double poisson, bool plane_stress) {
  constexpr double flank_shear = 0.3;
  std::vector<TipState> states;
  const auto add = [&](double along, double normal, double shear) {
    states.push_back({along, normal, shear, plane_stress ? 0 : poisson * (along + normal)});
  };
  for (const double degrees : {15, 45, 75, 105, 135}) {
    const double half = degrees * std::numbers::pi / 360;
    const double swing = std::sin(half) * std::cos(half);
    add(std::cos(half) - swing * std::sin(3 * half), std::cos(half) + swing * std::sin(3 * half),
        swing * std::cos(3 * half));
  }
  add(plane_stress ? poisson : poisson / (1 - poisson), 1, 0);
  add(0, 0, flank_shear);
  return states;
}

/// A blend of Mohr-Coulomb's and Drucker-Prager's surfaces, both with the tensile strength 1.
struct Blend {
  double cone_share = 0;
  double strength_ratio = 0;                                ///< tensile over compressive
  double misfit = std::numeric_limits<double>::infinity();  ///< the relative error in the tip's states
};

/// Both surfaces are linear in the strength ratio, so for each share the best one has a closed form.
Blend nearest_blend(const GeneralSurface& surface, const Matrix<3>& axes, const std::vector<TipState>& states) {
  constexpr int shares = 20;  // from 0 to 1. Half as many again on either side are tried, and serve as well

  constexpr double half_root3 = std::numbers::sqrt3 / 2;
  struct Values {
    double wanted;
    Vector<2> fixed;  // of the pyramid and the cone, without a limit in compression
    Vector<2> per_ratio;
  };
  std::vector<Values> values;
  const double tension = surface.value(symmetric_product(axes[1], axes[1]));
  for (const TipState& state : states) {
    const Stress<3> stress = state.in(axes);
    const auto [least, most] = MohrCoulomb::extremes(stress);
    const double shear = half_root3 * std::sqrt(stress.j2());
    values.push_back(
        {surface.value(stress) / tension, {most, shear + stress.i1() / 2}, {-least, shear - stress.i1() / 2}});
  }
  Blend best;
  for (int step = -shares / 2; step <= 3 * shares / 2; ++step) {
    const Vector<2> weights = {1 - static_cast<double>(step) / shares, static_cast<double>(step) / shares};
    Vector<4> sums{};  // of the products of what is left and what the ratio adds, and of the squares of what is wanted
    for (const auto& [wanted, fixed, per_ratio] : values) {
      const double left = wanted - dot(weights, fixed);
      const double added = dot(weights, per_ratio);
      sums += Vector<4>{left * left, left * added, added * added, wanted * wanted};
    }
    const double ratio = std::clamp(sums[1] / sums[2], 0.0, most_strength_ratio);
    const double misfit = std::sqrt(std::max(sums[0] - 2 * ratio * sums[1] + ratio * ratio * sums[2], 0.0) / sums[3]);
    if (misfit < best.misfit) best = {weights[1], ratio, misfit};
  }
  return best;
}

/// A straight crack of one direction.
struct Crack {
  double toughness = 0;
  double own_length = 0;  ///< 3 Gc / (16 W), with W at the tensile strength along its normal
  Blend blend{};
  ExactDeltaInputs inputs{};
  double cell_size = 0;
  double bluntness = 1;  ///< the toughness of the crack across it, over its own

  /// A tip that is longer than it is wide takes more energy than a round one, by this factor. It is a fit to ten runs
  /// of a growing crack.
  [[nodiscard]] double excess_by_bluntness(double length_ratio) const {
    return std::pow(bluntness, bluntness < 1 ? 0.065 : 0.24 * length_ratio / (length_ratio + 1.2));
  }

  /// The R with which it takes its toughness, if its profile has that length.
  [[nodiscard]] double resistance(double length) const {
    ExactDeltaInputs all = inputs;
    const double excess = excess_by_bluntness(own_length / length);
    all.length_ratio = own_length / (excess * length);
    all.strength_ratio = blend.strength_ratio;
    all.cell_ratio = cell_size / length;
    const double delta =
        std::lerp(exact_delta(MohrCoulomb::name, all, {}), exact_delta(DruckerPrager::name, all, {}), blend.cone_share);
    return CrackModel::at1(toughness / excess, length, delta).resistance;
  }

  /// The length of the profile, up to `most`, for which that is a given R.
  [[nodiscard]] double length_for(double wanted, double most) const {
    constexpr int halvings = 20;
    if (resistance(most) >= wanted) return most;
    double low = 0;
    for (int halving = 1; halving <= halvings; ++halving)
      if (const double middle = low + std::ldexp(most, -halving); resistance(middle) > wanted) low = middle;
    return std::max(low, std::ldexp(most, -halvings));
  }
};

/// The axes of a crack that cuts the material's axis squarely, and of one that runs along it. An interface has only its
/// own crack.
std::array<Matrix<3>, 2> crack_axes(const MaterialSpec& given) {
  const Matrix<3> own = given.weak_plane ? axes_of({.axes = {.first = given.weak_plane->normal}}) : axes_of(given);
  const Matrix<3> cutting = {own[1], own[0], own[2]};
  return {cutting, given.weak_plane ? cutting : own};
}

/// Of an orthotropic material, it is the mean of the two in the plane of its first axes.
double poisson_of(const MaterialSpec& given) {
  if (!given.orthotropic) return given.poisson;
  return given.orthotropic->poisson[0] * std::sqrt(given.orthotropic->young[1] / given.orthotropic->young[0]);
}

}  // namespace

bool has_doubtful_delta(const ModelSpec& model, const MaterialSpec& given, const Strength& strength) {
  constexpr double most_misfit = 0.06;  // up to this, the toughness was within 3 % in every run
  constexpr double most_toughness_ratio = 5;
  const GeneralSurface shape({.surface = given.surface, .criterion = given.criterion}, strength);
  const std::vector<TipState> states = tip_states(poisson_of(given), model.plane.value == Plane::stress);
  return nearest_blend(shape, unit_tensor<3>().tensor, states).misfit > most_misfit ||
         shape.value(Stress<3>{.tensor = {{{-strength.tensile, 0, 0}}}}) > most_strength_ratio ||
         std::max(given.axes.toughness_ratio, 1 / given.axes.toughness_ratio) > most_toughness_ratio;
}

void set_general_force(Material& material, const ModelSpec& model, const MaterialSpec& given, const Strength& strength,
                       double cell_size, double tensile_energy) {
  const GeneralSurface surface(given, strength);
  const double length = model.length.value;
  const bool plane_stress = model.plane.value == Plane::stress;
  const double poisson = poisson_of(given);
  const std::vector<TipState> states = tip_states(poisson, plane_stress);
  const auto crack_of = [&](const Matrix<3>& axes, double toughness, double bluntness) {
    const Stress<3> pull = symmetric_product(axes[1], axes[1]);
    const double energy = model.finite_strain
                              ? tensile_energy
                              : material.elasticity.complementary_energy((1 / surface.value(pull)) * pull);
    return Crack{toughness,
                 3 * toughness / (16 * energy),
                 nearest_blend(surface, axes, states),
                 {.poisson = poisson, .plane_stress = plane_stress},
                 cell_size,
                 bluntness};
  };
  const double ratio = given.axes.toughness_ratio;
  const auto [cutting_axes, running_axes] = crack_axes(given);
  const Crack running = crack_of(running_axes, given.toughness, ratio);
  const bool has_two = given.is_anisotropic() && !given.weak_plane;
  const Crack cutting = has_two ? crack_of(cutting_axes, ratio * given.toughness, 1 / ratio) : running;
  const double toughness = std::max(cutting.toughness, running.toughness);
  const double resistance = given.delta > 0 ? CrackModel::at1(toughness, length, given.delta).resistance
                                            : std::max(cutting.resistance(length), running.resistance(length));
  material.crack = CrackModel::at1(toughness, length, resistance / CrackModel::at1(toughness, length).resistance);
  material.force = ExactForce<GeneralSurface>{{surface}, resistance};
  if (!has_two) return;
  const Vector<2> toughnesses = {cutting.toughness / toughness, running.toughness / toughness};
  const Vector<2> widths = {cutting.length_for(resistance, length) / length,
                            running.length_for(resistance, length) / length};
  material.crack.anisotropy = {axes_of(given)[0], given.delta > 0 ? toughnesses : widths, toughnesses};
}

}  // namespace amrc
