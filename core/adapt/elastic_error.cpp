#include "adapt/elastic_error.hpp"

#include "fem/integrals.hpp"
#include "fem/material_points.hpp"

namespace amrc {
namespace {

constexpr double damaged_below = 0.9;  // of v

/// Sums over the cells around a node.
template <std::size_t Dim>
struct NodeSums {
  Stress<Dim> stress{};  ///< times the volume
  double volume = 0;
  double cells = 0;
  double entries = 0;  ///< of the cells' materials in the case; with their squares, they tell whether all are the same
  double squared_entries = 0;
  double rough_cells = 0;

  [[nodiscard]] bool is_smooth() const { return rough_cells == 0 && cells * squared_entries == entries * entries; }
};

template <std::size_t Dim>
std::vector<NodeSums<Dim>> sum_at_nodes(const Body<Dim>& body, const std::vector<Stress<Dim>>& stresses,
                                        std::span<const double> v, const std::vector<std::uint8_t>& yielded) {
  const Problem<Dim>& problem = body.problem;
  std::vector<std::uint8_t> at_point_load(problem.base.cells.size(), 0);
  for (const std::vector<int>& vertices : problem.point_vertices)
    for (const int vertex : vertices)
      for (const int cell : problem.base.cell_incidence.around(vertex)) at_point_load[cell] = 1;

  // Refining at a point load would never end. It stops at the paper's base cells, or else at the size of a small pin.
  const double least_size = body.can_crack() ? oversize * body.length : problem.extent / 100;
  std::vector<NodeSums<Dim>> sums(body.node_count());
  for (std::size_t cell = 0; cell < body.cell_count(); ++cell) {
    const int parent = body.mesh.parents[cell];
    const double entry = problem.entry_of[parent];
    const bool is_rough = yielded[cell] != 0 || std::ranges::min(at_nodes(v, body.mesh.cells[cell])) <
                                                    (body.profile.is_cohesive ? 1 : damaged_below);
    for (const int node : body.mesh.cells[cell]) {
      NodeSums<Dim>& sum = sums[node];
      sum.stress.add(body.geometry[cell].volume, stresses[cell]);
      sum.volume += body.geometry[cell].volume;
      sum.cells += 1;
      sum.entries += entry;
      sum.squared_entries += entry * entry;
      sum.rough_cells += is_rough || (at_point_load[parent] != 0 && body.geometry[cell].size() < least_size) ? 1 : 0;
    }
  }
  constexpr std::size_t block = sizeof(NodeSums<Dim>) / sizeof(double);
  body.mesh.halo.sum({reinterpret_cast<double*>(sums.data()), sums.size() * block}, block);
  return sums;
}

/// Marks the plastic zone, which has its own estimate.
template <std::size_t Dim>
std::vector<std::uint8_t> find_yielded(const Body<Dim>& body, const MaterialPoints<Dim>& points) {
  std::vector<std::uint8_t> yielded(body.cell_count(), 0);
  for (std::size_t cell = 0; cell < yielded.size(); ++cell)
    if (const auto* metal = std::get_if<Metal>(&body.material(cell).solid))
      yielded[cell] = MetalResponse<Dim>(*metal, points[cell]).map().state().equivalent_strain > 0;
  return yielded;
}

/// An energy below which the stress is the rounding of a rigid motion, or the ripple of a free expansion.
template <std::size_t Dim>
double negligible_energy(const Body<Dim>& body, const Fields& fields) {
  constexpr double of_motion = 1e-3;  // as strains, over the displacement per extent and over the eigenstrain
  constexpr double of_expansion = 0.1;
  const double motion = of_motion * max_norm(body.mesh.halo, fields.u()) / body.problem.extent;
  const std::span<const double> eigenstrain = fields.view(field::eigenstrain);
  double energy = 0;
  for (std::size_t cell = 0; cell < body.cell_count(); ++cell) {
    const double strain = motion + (eigenstrain.empty() ? 0 : of_expansion * std::abs(eigenstrain[cell]));
    energy += body.material(cell).elasticity.mu * strain * strain * body.geometry[cell].volume;
  }
  return body.mesh.comm().sum(energy);
}

}  // namespace

template <std::size_t Dim>
ElasticError<Dim>::ElasticError(const Body<Dim>& body, const Fields& fields, double spent_energy)
    : body_(body), errors_(body.cell_count(), 0), local_errors_(body.cell_count(), 0) {
  const Communicator& comm = body.mesh.comm();
  const MaterialPoints<Dim> points(body, fields);
  std::vector<Stress<Dim>> stresses(body.cell_count());
  double energy = 0;
  for_each_solid(body, [&](std::size_t cell, const auto& solid) {
    const Response<Dim> response = solid.degraded(points[cell]);
    stresses[cell] = response.stress;
    energy += (response.energy + points.plastic_work(cell)) * body.geometry[cell].volume;
  });
  const double negligible = negligible_energy(body, fields);
  energy = comm.sum(energy);
  if (energy <= negligible) return;
  energy += std::max(spent_energy, 0.0);

  const std::vector<std::uint8_t> yielded = find_yielded(body, points);
  const std::vector<NodeSums<Dim>> sums = sum_at_nodes(body, stresses, fields.v(), yielded);
  std::vector<std::uint8_t> is_point_load(body.problem.base.points.size(), 0);
  for (const std::vector<int>& vertices : body.problem.point_vertices)
    for (const int vertex : vertices) is_point_load[vertex] = 1;
  const auto is_loaded = [&](int node) {
    return std::ranges::all_of(body.mesh.keys[node].support(), [&](int vertex) { return is_point_load[vertex] != 0; });
  };
  std::vector<double> stress_errors(body.cell_count(), 0);
  std::vector<double> sizes(body.cell_count(), 0);  // of the stress, as the root of its energy
  for (std::size_t cell = 0; cell < body.cell_count(); ++cell) {
    const Cell<Dim>& nodes = body.mesh.cells[cell];
    if (!std::ranges::all_of(nodes, [&](int node) { return sums[node].is_smooth(); })) continue;
    const Elasticity& law = body.material(cell).elasticity;
    Stress<Dim> sum;
    double density = 0;
    for (const int node : nodes) {
      const Stress<Dim> difference = ((1 / sums[node].volume) * sums[node].stress).add(-1, stresses[cell]);
      sum.add(1, difference);
      density += Moments<Dim>::second * law.complementary_energy(difference);
    }
    density += Moments<Dim>::second * law.complementary_energy(sum);
    const double error = density * body.geometry[cell].volume / energy;
    // Dividing a cell at a point load gains nothing at first, so its error must not drive the rest of the mesh.
    if (constexpr double weight = 20; std::ranges::any_of(nodes, is_loaded)) {
      local_errors_[cell] = body.is_coarse(cell) ? weight * error : 0;
      continue;
    }
    total_ += error;
    sizes[cell] = std::sqrt(law.complementary_energy(stresses[cell]));
    if (!body.is_coarse(cell)) continue;
    errors_[cell] = error;
    stress_errors[cell] = std::sqrt(density);
  }
  total_ = comm.sum(total_);

  // Where a crack may start, the window resolves the peak. In 3D, linear cells could not afford to.
  constexpr double near_peak = 0.7;
  if (comm.any(std::ranges::count(yielded, 1) > 0)) return;  // yield has cut off the peak
  const double peak = max_norm(body.mesh.halo, sizes);
  for (std::size_t cell = 0; cell < body.cell_count(); ++cell)
    if (Dim == 2 && !body.can_crack() && sizes[cell] > near_peak * peak)
      local_errors_[cell] = stress_errors[cell] / peak;
}

/// It divides the cells of the largest errors, which are found by a histogram so that all ranks agree (Doerfler 1996).
template <std::size_t Dim>
std::vector<Spot<Dim>> ElasticError<Dim>::spots(double accuracy, double most_divided) const {
  constexpr int bins = 160;
  constexpr double bins_per_octave = 4;
  constexpr double gain = 0.75;  // halving a cell removes that much of its error, where the field is smooth
  constexpr double aim = 0.8;    // of the accuracy, so that one more mesh is seldom needed
  const auto bin_of = [&](double error) {
    return std::clamp(static_cast<int>(-bins_per_octave * std::log2(error)), 0, bins - 1);
  };
  std::vector<double> sums(bins, 0);
  std::vector<double> counts(bins, 0);
  for (const double error : errors_)
    if (error > 0) {
      sums[bin_of(error)] += error;
      counts[bin_of(error)] += 1;
    }
  body_.mesh.comm().sum(sums);
  body_.mesh.comm().sum(counts);

  const double divisible = std::accumulate(sums.begin(), sums.end(), 0.0);
  double excess = divisible > accuracy ? divisible - aim * accuracy : 0;
  int end = 0;
  for (; end < bins - 1 && excess > 0 && counts[end] <= most_divided; ++end) {
    excess -= gain * sums[end];
    most_divided -= counts[end];
  }
  std::vector<Spot<Dim>> spots;
  for (std::size_t cell = 0; cell < errors_.size(); ++cell)
    if ((errors_[cell] > 0 && bin_of(errors_[cell]) < end) || (local_errors_[cell] > accuracy && most_divided > 0))
      spots.push_back(spot_to_divide(body_, cell));
  return spots;
}

template class ElasticError<2>;
template class ElasticError<3>;

}  // namespace amrc
