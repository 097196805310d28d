#include "physics/interior_path.hpp"

namespace amrc {
namespace {

constexpr double first_gap = 1e-2;        // of the mean energy. From a much smaller one, the steps are short
constexpr double least_share = 0.05;      // of the present gap, for the next one
constexpr double boundary_margin = 0.95;  // of the longest step that keeps every cone definite

}  // namespace

template <std::size_t Dim>
template <class Visit>
void InteriorPath<Dim>::for_each_cone(Point& point, const Gradient<Dim>& strain, const Visit& visit) {
  for (std::size_t i = 0; i < point.parts.size(); ++i)
    if (const auto& [modulus, mode] = point.law.parts[i]; modulus != 0)
      visit(point.parts[i], modulus, Matrix<1>{{{contract(mode, strain)}}});
  if (point.law.principal_modulus != 0)
    visit(point.principal, point.law.principal_modulus, point.law.weighted(strain).tensor);
}

template <std::size_t Dim>
InteriorPath<Dim>::InteriorPath(const CrackClosure<Dim>& closure, std::span<const double> u) : points_(closure.size()) {
  Vector<2> sums{};
  for (std::size_t entry = 0; entry < points_.size(); ++entry) {
    points_[entry].law = closure.law(entry);
    for_each_cone(points_[entry], closure.strain_of(entry, u), [&](auto& /*cone*/, double modulus, const auto& strain) {
      sums += closure.weight(entry) * Vector<2>{modulus * contract(strain, strain), 1};
    });
  }
  closure.comm().sum(sums);
  imbalance_ = aim_ = first_gap * sums[0] / sums[1];
  for (std::size_t entry = 0; entry < points_.size(); ++entry)
    for_each_cone(points_[entry], closure.strain_of(entry, u), [&](auto& cone, double modulus, const auto& strain) {
      cone = {strain, aim_ / modulus};
    });
}

template <std::size_t Dim>
void InteriorPath<Dim>::linearise(CrackClosure<Dim>& closure) {
  for (std::size_t entry = 0; entry < points_.size(); ++entry) {
    Point& point = points_[entry];
    Compression<Dim> stress;
    for (std::size_t i = 0; i < point.parts.size(); ++i)
      if (const auto& part = point.law.parts[i]; part.modulus != 0)
        point.parts[i].linearise(aim_ / part.modulus, [&](double slope, double constant, auto... /*axes*/) {
          stress.add({part.modulus * slope, part.mode, part.modulus * constant});
        });
    if (const double modulus = point.law.principal_modulus; modulus != 0)
      point.principal.linearise(aim_ / modulus, [&](double slope, double constant, const auto&... axes) {
        stress.add({modulus * slope, point.law.weighted(symmetric_product(axes...)), modulus * constant});
      });
    closure.replace(entry, stress);
  }
}

template <std::size_t Dim>
double InteriorPath<Dim>::advance(const CrackClosure<Dim>& closure, std::span<const double> end) {
  double loss = 0;
  for (std::size_t entry = 0; entry < points_.size(); ++entry)
    for_each_cone(
        points_[entry], closure.strain_of(entry, end),
        [&](auto& cone, double /*modulus*/, const auto& strain) { loss = std::max(loss, cone.find_step(strain)); });
  const double fraction = 1 / std::max(closure.comm().max(loss) / boundary_margin, 1.0);

  Vector<2> sums{};
  for (std::size_t entry = 0; entry < points_.size(); ++entry)
    for_each_cone(points_[entry], {}, [&](auto& cone, double modulus, const auto& /*strain*/) {
      cone.take_step(fraction);
      sums += closure.weight(entry) * Vector<2>{modulus * cone.gap(), 1};
    });
  closure.comm().sum(sums);
  imbalance_ *= 1 - fraction;  // a gap that fell faster would jam the steps
  aim_ = std::max(std::pow(1 - fraction, 2), least_share) * std::max(sums[0] / sums[1], imbalance_);
  return fraction;
}

template class InteriorPath<2>;
template class InteriorPath<3>;

}  // namespace amrc
