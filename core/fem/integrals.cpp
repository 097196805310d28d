#include "fem/integrals.hpp"

#include <numeric>

#include "fem/material_points.hpp"
#include "fem/yielding_springs.hpp"

namespace amrc {

template <std::size_t Dim>
ElasticState measure_elastic(const Body<Dim>& body, const Loading& loading, const Fields& fields,
                             std::span<const std::uint8_t> held) {
  const Space<Dim>& space = body.space;
  const Mesh<Dim>& mesh = body.mesh;

  const MaterialPoints<Dim> points(body, fields);
  const std::span<const double> acceleration = fields.view(field::acceleration);
  ElasticState state{.support = std::vector<double>(space.size(), 0)};
  constexpr double broken_below = 1e-3;  // of g
  constexpr double intact_from = 0.9;
  std::vector<std::uint8_t> is_held(space.nodes.points.size());
  for (std::size_t node = 0; node < is_held.size(); ++node)
    for (std::size_t i = 0; i < Dim; ++i) is_held[node] |= held[node * Dim + i];
  // It finds the stress again, so that the loop below need not store that of every cell.
  const auto add_support = [&](std::size_t cell, const auto& solid) __attribute__((noinline)) {
    const Stress<Dim> stress = solid.degraded(points[cell]).stress;
    add_vectors(state.support, space.nodes.cells[cell], 1, nodal_forces(space.geometry[cell], stress));
    if (!acceleration.empty())
      add_vectors(state.support, space.nodes.cells[cell], 1, body.momentum(cell, fields.v(), acceleration));
  };
  double energy = 0;
  Vector<2> sums{};  // the energies in cracks and at large strain
  for_each_solid(body, [&](std::size_t cell, const auto& solid) {
    const MaterialPoint<Dim> point = points[cell];
    const double stored = solid.degraded(point).energy * body.geometry[cell].volume;
    energy += stored;
    if (point.degradation < broken_below) sums[0] += stored;
    if (point.degradation > intact_from &&
        contract(point.gradient, point.gradient) > small_strain_limit * small_strain_limit)
      sums[1] += stored;
    if (std::ranges::max(at_nodes(is_held, space.nodes.cells[cell])) != 0) [[unlikely]]
      add_support(cell, solid);
  });
  for (std::size_t cell = 0; cell < body.cell_count() && space.facets; ++cell)
    state.in_springs += add_spring_forces(body, cell, fields, fields.u(), state.support);
  mesh.comm().sum(sums);
  state.in_cracks = sums[0];
  state.at_large_strain = sums[1];
  state.load_work = inner(space.nodes.halo, loading.force, fields.u());
  state.in_springs = mesh.comm().sum(state.in_springs);
  state.energy = mesh.comm().sum(energy) + state.in_springs;
  add_bearing_forces<Dim>(loading.bearings, fields.u(), -1, state.support);
  space.nodes.halo.sum(state.support, Dim);
  for (std::size_t i = 0; i < held.size(); ++i)
    state.support[i] = held[i] != 0 ? state.support[i] - loading.force[i] : 0;
  return state;
}

template <std::size_t Dim>
[[gnu::flatten]] double kinetic_energy(const Body<Dim>& body, std::span<const double> velocity,
                                       std::span<const double> v) {
  double energy = 0;
  for (std::size_t cell = 0; cell < body.cell_count(); ++cell) {
    const Corners<Dim> local = vectors_at<Dim>(velocity, body.mesh.cells[cell]);
    const Corners<Dim> momentum = body.momentum(cell, v, velocity);
    for (std::size_t a = 0; a <= Dim; ++a) energy += dot(local[a], momentum[a]) / 2;
  }
  return body.mesh.comm().sum(energy);
}

template <std::size_t Dim>
double fracture_energy(const Body<Dim>& body, std::span<const double> v, std::span<const std::uint8_t> left_out) {
  double energy = 0;
  if (!body.can_crack()) return energy;
  for (std::size_t cell = 0; cell < body.cell_count(); ++cell) {
    const Moments<Dim> mean = body.moments(cell, v);
    if (mean.sum >= Dim + 1 || left_out[cell] != 0) continue;
    const Vector<Dim> slope = body.geometry[cell].gradient(mean.v);
    const CrackModel& law = body.material(cell).crack;
    const std::optional<CrackAnisotropy>& turned = law.anisotropy;
    const double width = body.length * (turned ? turned->facing(turned->widths, slope) : 1);
    energy += (turned ? turned->facing(turned->toughnesses, slope) : 1) *
              law.energy(width, body.geometry[cell].volume, mean.of_v(), mean.of_vv(), dot(slope, slope));
  }
  return body.mesh.comm().sum(energy);
}

template <std::size_t Dim>
double crack_length(const Body<Dim>& body, std::span<const double> v, std::span<const std::uint8_t> left_out) {
  double outline = 0;
  for (std::size_t cell = 0; cell < body.cell_count(); ++cell) {
    Vector<Dim + 1> depths = at_nodes(v, body.mesh.cells[cell]);
    if (Moments<Dim>(depths).sum >= Dim + 1) continue;
    for (double& depth : depths) depth = (1 - depth) * (1 - depth);  // so that faint damage hardly counts
    if (left_out.empty() || left_out[cell] == 0)
      outline += body.geometry[cell].section() * norm(body.geometry[cell].gradient(depths));
  }
  return body.mesh.comm().sum(outline) / 2;
}

template <std::size_t Dim>
double l2_distance(const Body<Dim>& body, std::span<const int> cells, std::span<const double> a,
                   std::span<const double> b) {
  double squared = 0;
  for (const int cell : cells) {
    const Cell<Dim>& nodes = body.mesh.cells[cell];
    squared += body.geometry[cell].section() * Moments<Dim>(at_nodes(a, nodes) - at_nodes(b, nodes)).of_vv();
  }
  return std::sqrt(body.mesh.comm().sum(squared));
}

double inner(const Halo& halo, std::span<const double> a, std::span<const double> b) {
  if (halo.ranks.empty()) return halo.comm.sum(std::transform_reduce(a.begin(), a.end(), b.begin(), 0.0));
  const std::size_t block = a.size() / halo.owned.size();
  double sum = 0;
  for (std::size_t node = 0; node < halo.owned.size(); ++node)
    for (std::size_t i = node * block; i < (node + 1) * block && halo.owned[node] != 0; ++i) sum += a[i] * b[i];
  return halo.comm.sum(sum);
}

double max_norm(const Halo& halo, std::span<const double> values) {
  double largest = 0;
  for (const double value : values) largest = std::max(largest, std::abs(value));
  return halo.comm.max(largest);
}

template ElasticState measure_elastic(const Body<2>&, const Loading&, const Fields&, std::span<const std::uint8_t>);
template ElasticState measure_elastic(const Body<3>&, const Loading&, const Fields&, std::span<const std::uint8_t>);
template double kinetic_energy(const Body<2>&, std::span<const double>, std::span<const double>);
template double kinetic_energy(const Body<3>&, std::span<const double>, std::span<const double>);
template double fracture_energy(const Body<2>&, std::span<const double>, std::span<const std::uint8_t>);
template double fracture_energy(const Body<3>&, std::span<const double>, std::span<const std::uint8_t>);
template double crack_length(const Body<2>&, std::span<const double>, std::span<const std::uint8_t>);
template double crack_length(const Body<3>&, std::span<const double>, std::span<const std::uint8_t>);
template double l2_distance(const Body<2>&, std::span<const int>, std::span<const double>, std::span<const double>);
template double l2_distance(const Body<3>&, std::span<const int>, std::span<const double>, std::span<const double>);

}  // namespace amrc
