#include "physics/contact.hpp"

#include <bit>

#include "fem/response.hpp"

namespace amrc {

template <std::size_t Dim>
Contact<Dim>::Contact(const Body<Dim>& body, const Loading& loading, const Fields& fields)
    : body_(body), loading_(loading), fields_(fields), entry_of_(body.cell_count(), -1) {
  for (std::size_t cell = 0; cell < body.cell_count(); ++cell)
    if (const double share = 1 - body.degradation(cell, fields.v); share > 0) {
      entry_of_[cell] = static_cast<int>(damaged_.size());
      damaged_.push_back({cell, share, compression(body, cell, fields, strain(cell, fields.u))});
    }
}

template <std::size_t Dim>
Gradient<Dim> Contact<Dim>::strain(std::size_t cell, std::span<const double> u) const {
  Gradient<Dim> sum = body_.gradient(cell, u);
  if (loading_.inertia.factor > 0) sum.add(1, body_.gradient(cell, loading_.inertia.lag));
  if (!fields_.thermal_strain.empty())
    sum.add(-loading_.inertia.load_factor * fields_.thermal_strain[cell],
            body_.material(cell).elasticity.template identity<Dim>());
  return sum;
}

template <std::size_t Dim>
Stress<Dim> Contact<Dim>::mismatch(const Damaged& each, const Gradient<Dim>& strain) const {
  return each.share * compression(body_, each.cell, fields_, strain)(strain).add(-1, each.tangent(strain));
}

template <std::size_t Dim>
std::uint64_t Contact<Dim>::stamp(std::size_t cell) const {
  std::uint64_t hash = 0;
  if (entry_of_[cell] < 0) return hash;
  for (const auto& [modulus, mode] : damaged_[entry_of_[cell]].tangent.terms())
    for (const double component : (modulus * mode).components())
      hash = mix(hash, std::bit_cast<std::uint64_t>(component));
  return hash;
}

template <std::size_t Dim>
void Contact<Dim>::add_stiffness(std::size_t cell, std::span<double> matrix) const {
  if (entry_of_[cell] < 0) return;
  constexpr std::size_t width = (Dim + 1) * Dim;
  const Damaged& each = damaged_[entry_of_[cell]];
  for (const auto& [modulus, mode] : each.tangent.terms()) {
    const Corners<Dim> forces = nodal_forces(body_.shapes[cell], mode);
    const double factor = each.share * modulus / body_.shapes[cell].volume;
    for (std::size_t i = 0; i < width; ++i)
      for (std::size_t j = 0; j < width; ++j)
        matrix[i * width + j] += factor * forces[i / Dim][i % Dim] * forces[j / Dim][j % Dim];
  }
}

template <std::size_t Dim>
void Contact<Dim>::add_loads(std::span<double> forces) const {
  for (const auto& [cell, share, tangent] : damaged_)
    add_vectors(forces, body_.mesh.cells[cell], -share,
                nodal_forces(body_.shapes[cell], tangent(strain(cell, loading_.displacement))));
}

template <std::size_t Dim>
bool Contact<Dim>::holds() const {
  Vector<2> sums{};  // of the squared error and the squared stress, both as energies
  for (const Damaged& each : damaged_) {
    const Gradient<Dim> now = strain(each.cell, fields_.u);
    const Stress<Dim> error = mismatch(each, now);
    const double young = body_.material(each.cell).elasticity.young;
    sums += body_.shapes[each.cell].volume * Vector<2>{contract(error, error) / young, young * contract(now, now)};
  }
  body_.mesh.comm().sum(sums);
  return sums[0] <= 1e-15 * sums[1];
}

template <std::size_t Dim>
double Contact<Dim>::best_share(const std::vector<double>& start) const {
  std::vector<double> way = fields_.u;
  for (std::size_t i = 0; i < way.size(); ++i) way[i] -= start[i];
  double curvature = 0;  // of the linearised energy, which is least at the end
  for (std::size_t cell = 0; cell < body_.cell_count(); ++cell) {
    const Gradient<Dim> change = body_.gradient(cell, way);
    Stress<Dim> stress = body_.degradation(cell, fields_.v) * body_.material(cell).elasticity.stress(change);
    if (const int entry = entry_of_[cell]; entry >= 0)
      stress.add(damaged_[entry].share, damaged_[entry].tangent(change));
    curvature += body_.shapes[cell].volume * contract(stress, change);
    const Corners<Dim> local = vectors_at<Dim>(way, body_.mesh.cells[cell]);
    const Corners<Dim> momentum = mass_times<Dim>(loading_.inertia.factor * body_.mass(cell, fields_.v), local);
    for (std::size_t a = 0; a <= Dim; ++a) curvature += dot(local[a], momentum[a]);
  }
  const auto slope_at = [&](double share) {
    double slope = (share - 1) * curvature;
    for (const Damaged& each : damaged_) {
      const Gradient<Dim> change = body_.gradient(each.cell, way);
      slope += body_.shapes[each.cell].volume *
               contract(mismatch(each, strain(each.cell, start).add(share, change)), change);
    }
    return body_.mesh.comm().sum(slope);
  };
  // The search ends just past the least energy, so that the cells which stop it there are closed in the next step.
  double low = 0;
  double high = 1;
  if (slope_at(high) <= 0) return high;
  for (int halving = 0; halving < 50 && high - low > 1e-3 * high; ++halving)
    (slope_at((low + high) / 2) < 0 ? low : high) = (low + high) / 2;
  return high;
}

template class Contact<2>;
template class Contact<3>;

}  // namespace amrc
