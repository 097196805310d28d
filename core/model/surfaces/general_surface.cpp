#include "model/surfaces/general_surface.hpp"

#include <variant>

#include "input/expects.hpp"
#include "model/surfaces/custom_surface.hpp"
#include "model/surfaces/hoek_brown.hpp"

namespace amrc {
namespace {

using Shape = std::variant<DruckerPrager, MohrCoulomb, HoekBrown, CustomSurface>;

Shape shape_of(const MaterialSpec& given, const Strength& strength) {
  const auto one = [](StressState /*state*/, double /*stress*/) { return 1.0; };
  if (given.surface == DruckerPrager::name) return DruckerPrager::fit(strength, one);
  if (given.surface == MohrCoulomb::name) return MohrCoulomb::fit(strength, one);
  if (given.surface == "rankine") return MohrCoulomb{1 / strength.tensile, 0};
  if (given.surface == "hoek-brown") return HoekBrown::through(strength.tensile, strength.second);
  expects(given.criterion != nullptr);
  return CustomSurface{given.criterion, strength.tensile};
}

/// Divides the normal and the shear traction on one plane by the ratios of its strengths to those of the other planes,
/// and leaves the rest of the stress alone. A plane that is weak in tension still carries pressure.
struct PlaneRatios {
  Vector<3> normal{};
  double tension = 1;
  double shear = 1;

  /// The map is linear on either side of the plane's closing, and its own transpose. It is taken at `stress`.
  template <std::size_t Dim>
  [[nodiscard]] Tensor<Dim> apply(Tensor<Dim> tensor, const Stress<Dim>& stress) const {
    Vector<Dim> n{};
    std::copy_n(normal.begin(), Dim, n.begin());
    const double ratio = dot(n, stress.tensor * n) > 0 ? tension : std::max(tension, 1.0);
    const Vector<Dim> traction = tensor.tensor * n;
    const Vector<Dim> pull = dot(traction, n) * n;
    return tensor.add(1, symmetric_product(n, (1 / ratio - 1) * pull + (2 / shear - 2) * (traction - pull)));
  }
};

}  // namespace

struct GeneralSurface::Parts {
  Shape shape;
  std::optional<PlaneRatios> axis{};
  std::optional<PlaneRatios> interface {};

  template <std::size_t Dim>
  [[nodiscard]] static Stress<Dim> mapped(const std::optional<PlaneRatios>& plane, const Stress<Dim>& stress) {
    return plane ? plane->apply(stress, stress) : stress;
  }

  template <std::size_t Dim>
  [[nodiscard]] double value(const Stress<Dim>& stress) const {
    const Stress<Dim> isotropic = mapped(axis, mapped(interface, stress));
    return std::visit([&](const auto& surface) { return surface.value(isotropic); }, shape);
  }

  /// The ratios that give an interface its own strengths.
  [[nodiscard]] PlaneRatios ratios_of(const WeakPlane& plane) const {
    const Vector<3> tangent = axes_of({.axes = {.first = plane.normal}})[1];
    const double tension = plane.tensile * value(symmetric_product(plane.normal, plane.normal));
    return {plane.normal, tension,
            plane.shear > 0 ? plane.shear * value(2 * symmetric_product(plane.normal, tangent)) : tension};
  }
};

GeneralSurface::GeneralSurface(const MaterialSpec& given, const Strength& strength) {
  Parts parts{shape_of(given, strength)};
  if (given.axes.strength_ratio != 1 || given.axes.shear_ratio != 1)
    parts.axis = {axes_of(given)[0], given.axes.strength_ratio, given.axes.shear_ratio};
  if (given.weak_plane) parts.interface = parts.ratios_of(*given.weak_plane);
  parts_ = std::make_shared<Parts>(std::move(parts));
}

template <std::size_t Dim>
double GeneralSurface::value(const Stress<Dim>& stress) const {
  return parts_->value(stress);
}

template <std::size_t Dim>
Tensor<Dim> GeneralSurface::gradient(const Stress<Dim>& stress) const {
  const auto& [shape, axis, interface] = *parts_;
  const Stress<Dim> bulk = Parts::mapped(interface, stress);
  const Stress<Dim> isotropic = Parts::mapped(axis, bulk);
  Tensor<Dim> slope = std::visit([&](const auto& surface) { return surface.gradient(isotropic); }, shape);
  if (axis) slope = axis->apply(slope, bulk);
  return interface ? interface->apply(slope, stress) : slope;
}

template double GeneralSurface::value(const Stress<2>&) const;
template double GeneralSurface::value(const Stress<3>&) const;
template Tensor<2> GeneralSurface::gradient(const Stress<2>&) const;
template Tensor<3> GeneralSurface::gradient(const Stress<3>&) const;

}  // namespace amrc
