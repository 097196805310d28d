#include "physics/crack_closure.hpp"

#include <bit>

#include "parallel/threads.hpp"

namespace amrc {

template <std::size_t Dim>
CrackClosure<Dim>::CrackClosure(const Body<Dim>& body, std::span<const int> cells, const Loading& loading,
                                const Fields& fields)
    : body_(body),
      loading_(loading),
      v_(fields.v()),
      eigenstrain_(fields.view(field::eigenstrain)),
      points_(body, fields),
      entry_of_(body.cell_count(), -1) {
  int count = 0;
  for (const std::size_t cell : cells)
    if (body.degradation(cell, v_) < 1) entry_of_[cell] = count++;
  damaged_.reserve(count);
  for (const std::size_t cell : cells)
    if (entry_of_[cell] >= 0) damaged_.push_back({cell, 1 - body.degradation(cell, v_)});
  for_each_range(damaged_.size(), cells_per_range, [&](std::size_t first, std::size_t end) {
    for (Damaged& each : std::span(damaged_).subspan(first, end - first))
      each.tangent = compression(each.cell, strain(each.cell, fields.u()));
  });
}

template <std::size_t Dim>
Gradient<Dim> CrackClosure<Dim>::strain(std::size_t cell, std::span<const double> u, const Inertia& inertia,
                                        std::span<const double> eigenstrain) const {
  Gradient<Dim> sum = body_.space.gradient(cell, u);
  if (inertia.factor > 0) sum.add(1, body_.space.gradient(cell, inertia.delayed));
  if (!eigenstrain.empty())
    sum.add(-inertia.load_factor * eigenstrain[cell], body_.material(cell).elasticity.template identity<Dim>());
  return sum;
}

template <std::size_t Dim>
Compression<Dim> CrackClosure<Dim>::compression(std::size_t cell, const Gradient<Dim>& strain) const {
  return std::get<Unilateral>(body_.material(cell).solid).compression(points_.with_gradient(cell, strain));
}

template <std::size_t Dim>
CompressionLaw<Dim> CrackClosure<Dim>::law(std::size_t entry) const {
  const std::size_t cell = damaged_[entry].cell;
  return std::get<Unilateral>(body_.material(cell).solid).compression_law(points_.with_gradient(cell, {}));
}

template <std::size_t Dim>
Stress<Dim> CrackClosure<Dim>::mismatch(const Damaged& each, const Gradient<Dim>& strain) const {
  return each.damage * compression(each.cell, strain)(strain).add(-1, each.tangent(strain));
}

template <std::size_t Dim>
std::uint64_t CrackClosure<Dim>::stamp(std::size_t cell) const {
  std::uint64_t hash = 0;
  if (entry_of_[cell] < 0) return hash;
  for (const auto& [modulus, mode, constant] : damaged_[entry_of_[cell]].tangent.terms())
    for (const double component : (modulus * mode).components())
      hash = mix(hash, std::bit_cast<std::uint64_t>(component));
  return hash;
}

template <std::size_t Dim>
void CrackClosure<Dim>::add_stiffness(std::size_t cell, std::span<double> matrix) const {
  if (entry_of_[cell] < 0) return;
  constexpr std::size_t width = (Dim + 1) * Dim;
  const Damaged& each = damaged_[entry_of_[cell]];
  for (const auto& [modulus, mode, constant] : each.tangent.terms()) {
    const Corners<Dim> forces = nodal_forces(body_.geometry[cell], mode);
    const double factor = each.damage * modulus / body_.geometry[cell].volume;
    for (std::size_t i = 0; i < width; ++i)
      for (std::size_t j = 0; j < width; ++j)
        matrix[i * width + j] += factor * forces[i / Dim][i % Dim] * forces[j / Dim][j % Dim];
  }
}

template <std::size_t Dim>
void CrackClosure<Dim>::add_loads(const Loading& loading, std::span<const double> eigenstrain,
                                  std::span<double> forces) const {
  for (const auto& [cell, damage, tangent] : damaged_)
    add_vectors(
        forces, body_.mesh.cells[cell], -damage,
        nodal_forces(body_.geometry[cell], tangent(strain(cell, loading.displacement, loading.inertia, eigenstrain))));
}

template <std::size_t Dim>
double CrackClosure<Dim>::error_against(const CrackClosure& exact, std::span<const double> u) const {
  double energy = 0;
  for (const Damaged& each : damaged_) {
    const Stress<Dim> error = exact.mismatch(each, exact.strain(each.cell, u));
    energy += body_.geometry[each.cell].volume * contract(error, error) / body_.material(each.cell).elasticity.young;
  }
  return energy;
}

template <std::size_t Dim>
bool CrackClosure<Dim>::holds_at(std::span<const double> start, std::span<const double> end, double tolerance) const {
  // The squared error, stress and change, all as energies.
  const auto squares_of = [&](const Damaged& each) {
    const Elasticity& law = body_.material(each.cell).elasticity;
    const Gradient<Dim> now = strain(each.cell, end);
    const Gradient<Dim> change = strain(each.cell, start).add(-1, now);
    const Stress<Dim> error = mismatch(each, now);
    // The closed part is left out, since the cell may have been wide open at the start.
    const Stress<Dim> answer = (1 - each.damage) * law.stress(change);
    return body_.geometry[each.cell].volume *
           Vector<3>{contract(error, error) / law.young, law.young * contract(now, now), contract(answer, change)};
  };
  std::vector<Vector<3>> parts(damaged_.size() / cells_per_range + 1);
  for_each_range(damaged_.size(), cells_per_range, [&](std::size_t first, std::size_t last) {
    Vector<3> part{};
    for (std::size_t entry = first; entry < last; ++entry) part += squares_of(damaged_[entry]);
    parts[first / cells_per_range] = part;
  });
  Vector<3> sums{};
  for (const Vector<3>& part : parts) sums += part;
  body_.mesh.comm().sum(sums);
  constexpr double squared_rounding = 1e-15;  // once the right cells are closed, nothing else is left

  return sums[0] <= squared_rounding * sums[1] + tolerance * tolerance * sums[2];
}

template <std::size_t Dim>
double CrackClosure<Dim>::best_fraction(std::span<const double> start, const std::vector<double>& end,
                                        std::span<const DenseBlock> exterior) const {
  std::vector<double> way = end;
  for (std::size_t i = 0; i < way.size(); ++i) way[i] -= start[i];
  double curvature = 0;  // of the linearised energy, which is least at the end
  for (std::size_t cell = 0; cell < body_.cell_count(); ++cell) {
    const Gradient<Dim> change = body_.space.gradient(cell, way);
    Stress<Dim> stress = body_.degradation(cell, v_) * body_.material(cell).elasticity.stress(change);
    if (const int entry = entry_of_[cell]; entry >= 0)
      stress.add(damaged_[entry].damage, damaged_[entry].tangent(change));
    curvature += body_.geometry[cell].volume * contract(stress, change);
    const Corners<Dim> local = vectors_at<Dim>(way, body_.mesh.cells[cell]);
    const Corners<Dim> momentum = mass_times<Dim>(loading_.inertia.factor * body_.mass(cell, v_), local);
    for (std::size_t a = 0; a <= Dim; ++a) curvature += dot(local[a], momentum[a]);
  }
  for (const Bearing& bearing : resting(loading_.bearings))
    curvature += std::pow(bearing.force<Dim>(way), 2) / bearing.stiffness;
  std::vector<double> unused(exterior.empty() ? 0 : way.size());
  for (const DenseBlock& block : exterior) curvature += block.add_product(way, unused);
  const auto slope_at = [&](double fraction) {
    double slope = (fraction - 1) * curvature;
    for (const Damaged& each : damaged_) {
      const Gradient<Dim> change = body_.space.gradient(each.cell, way);
      slope += body_.geometry[each.cell].volume *
               contract(mismatch(each, strain(each.cell, start).add(fraction, change)), change);
    }
    return body_.mesh.comm().sum(slope);
  };
  // The search ends just past the least energy, so that the cells which stop it there are closed in the next step.
  constexpr double resolution = 1e-3;
  constexpr int most_halvings = 50;
  double low = 0;
  double high = 1;
  if (slope_at(high) <= 0) return high;
  for (int halving = 0; halving < most_halvings && high - low > resolution * high; ++halving)
    (slope_at((low + high) / 2) < 0 ? low : high) = (low + high) / 2;
  return high;
}

template class CrackClosure<2>;
template class CrackClosure<3>;

}  // namespace amrc
