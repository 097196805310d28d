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

  /// Orthotropy stretches the field along the growth, by about the fourth root of the ratio of Young's modulus in that
  /// direction to that along the normal.
  [[nodiscard]] TipState stretched(double stiffness_ratio) const {
    const double root = std::sqrt(stiffness_ratio);
    return {root * along, normal, std::sqrt(root) * shear, front};
  }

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
Blend nearest_blend(const GeneralSurface& surface, const Matrix<3>& axes, const std::vector<TipState>& states,
                    double stiffness_ratio = 1) {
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
    values.push_back({surface.value(state.stretched(stiffness_ratio).in(axes)) / tension,
                      {most, shear + stress.i1() / 2},
                      {-least, shear - stress.i1() / 2}});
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

/// A tip that is longer than it is wide takes more energy than a round one, by this factor. It is a fit to 12 runs of a
/// growing crack, with aspects from 0.4 to 4 and length ratios from 1 to 13, and misses them by up to 3 %.
double excess_by_aspect(double aspect, double length_ratio) {
  return aspect == 1 ? 1 : std::pow(aspect, (aspect > 1 ? 0.21 : 0.09) * length_ratio / (length_ratio + 1.7));
}

/// A straight crack of one direction.
struct Crack {
  double toughness = 0;
  double own_length = 0;  ///< 3 Gc / (16 W), with W at the tensile strength along its normal
  Blend blend{};
  ExactDeltaInputs inputs{};
  double cell_size = 0;
  double stiffness_ratio = 1;  ///< Young's modulus along its growth, over that along its normal

  /// The R with which it takes its toughness, if v has the length `across` along its normal, and `along` in the
  /// direction of growth.
  [[nodiscard]] double resistance(double across, double along) const {
    // Where the elastic field is stretched as well, a long tip costs no more than a round one.
    const double aspect =
        along > across ? std::max(along / (across * std::sqrt(std::max(stiffness_ratio, 1.0))), 1.0) : along / across;
    const double excess = excess_by_aspect(aspect, own_length / across);
    ExactDeltaInputs all = inputs;
    all.length_ratio = own_length / (excess * across);
    all.strength_ratio = blend.strength_ratio;
    all.cell_ratio = cell_size / across;
    const double pyramid = exact_delta(MohrCoulomb::name, all, {});
    const double delta = pyramid + blend.cone_share * (exact_delta(DruckerPrager::name, all, {}) - pyramid);
    return CrackModel::at1(toughness / excess, across, delta).resistance;
  }

  /// The length across it, up to `along`, for which that is a given R.
  [[nodiscard]] double length_for(double wanted, double along) const {
    constexpr int halvings = 14;
    double high = along;
    for (int halving = 1; halving <= halvings; ++halving)
      if (const double middle = high - std::ldexp(along, -halving); resistance(middle, along) < wanted) high = middle;
    return high;
  }
};

/// Both cracks have one R. That of the larger R keeps the length eps, and the other is narrowed until it has that R
/// too. Returns R, and sets their lengths in units of eps.
double share_resistance(const std::array<Crack, 2>& cracks, double length, Vector<2>& widths) {
  constexpr int passes = 2;  // the wide crack hardly feels the other's width
  const std::size_t wide = cracks[0].resistance(length, length) > cracks[1].resistance(length, length) ? 0 : 1;
  double resistance = 0;
  widths = {1, 1};
  for (int pass = 0; pass < passes; ++pass) {
    resistance = cracks[wide].resistance(length, widths[1 - wide] * length);
    widths[1 - wide] = cracks[1 - wide].length_for(resistance, length) / length;
  }
  return resistance;
}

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
  constexpr double most_misfit = 0.06;        // up to this, the toughness was within 3 % in every run
  constexpr double most_toughness_ratio = 3;  // at 4, a crack along the axis was 9 % too tough
  constexpr double most_overload = 1.5;
  // Ahead of a tip, stiff fibres carry more stress than the direction across them, by the root of their stiffness.
  const double fibre_load =
      given.orthotropic ? std::sqrt(given.orthotropic->young[0] / given.orthotropic->young[1]) : 1;
  if (fibre_load > most_overload * std::max(given.axes.strength_ratio, 1.0)) return true;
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

  const auto crack_of = [&](const Matrix<3>& axes, double toughness) {
    const Stress<3> pull = symmetric_product(axes[1], axes[1]);
    const Elasticity& law = material.elasticity;
    const double energy =
        model.finite_strain ? tensile_energy : law.complementary_energy((1 / surface.value(pull)) * pull);
    const double stiffness_ratio = law.young_along(axes[0]) / law.young_along(axes[1]);
    return Crack{toughness,
                 3 * toughness / (16 * energy),
                 nearest_blend(surface, axes, tip_states(poisson, plane_stress), stiffness_ratio),
                 {.poisson = poisson, .plane_stress = plane_stress},
                 cell_size,
                 stiffness_ratio};
  };
  const auto [cutting_axes, running_axes] = crack_axes(given);
  const Crack running = crack_of(running_axes, given.toughness);
  const double toughness = std::max(given.axes.toughness_ratio, 1.0) * given.toughness;
  double resistance = running.resistance(length, length);
  std::optional<CrackAnisotropy> anisotropy;
  if (given.is_anisotropic() && !given.weak_plane) {
    const Crack cutting = crack_of(cutting_axes, given.axes.toughness_ratio * given.toughness);
    const Vector<2> shares = {cutting.toughness / toughness, running.toughness / toughness};
    anisotropy = {axes_of(given)[0], shares, shares};
    if (given.delta == 0) resistance = share_resistance({cutting, running}, length, anisotropy->widths);
  }
  material.crack = CrackModel::at1(
      toughness, length, given.delta > 0 ? given.delta : resistance / CrackModel::at1(toughness, length).resistance);
  material.crack.anisotropy = anisotropy;
  material.force = ExactForce<GeneralSurface>{{surface}, material.crack.resistance};
}

}  // namespace amrc
