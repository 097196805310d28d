#include "fem/integrals.hpp"

#include <numeric>

namespace amrc {

template <std::size_t Dim>
ElasticState measure_elastic(const Body<Dim>& body, std::span<const std::uint8_t> fixed, const Loading& loading,
                             std::span<const double> u, std::span<const double> v) {
  ElasticState state{.support = std::vector<double>(u.size(), 0)};
  double energy = 0;
  for (std::size_t cell = 0; cell < body.cell_count(); ++cell) {
    const Strained<Dim> strained = body.strained(cell, u);
    const double degradation = body.degradation(cell, v);
    energy += degradation * strained.energy * body.shapes[cell].volume;
    if (touches<Dim>(body.mesh.cells[cell], fixed))
      add_vectors(state.support, body.mesh.cells[cell], degradation,
                  nodal_forces(body.shapes[cell], strained.stress.tensor));
  }
  state.energy = body.mesh.comm().sum(energy);
  body.mesh.halo.sum(state.support, Dim);
  for (std::size_t i = 0; i < u.size(); ++i) state.support[i] = fixed[i] != 0 ? state.support[i] - loading.force[i] : 0;
  return state;
}

template <std::size_t Dim>
double fracture_energy(const Body<Dim>& body, std::span<const double> v, std::span<const std::uint8_t> left_out) {
  double energy = 0;
  if (body.model().fracture == Fracture::none) return energy;
  for (std::size_t cell = 0; cell < body.cell_count(); ++cell) {
    const Moments<Dim> mean = body.moments(cell, v);
    if (mean.sum < Dim + 1 && left_out[cell] == 0)
      energy +=
          surface_energy(body.shapes[cell], body.material(cell).fracture.toughness, body.model().length.value, mean.v);
  }
  return body.mesh.comm().sum(energy);
}

template <std::size_t Dim>
double l2_distance(const Body<Dim>& body, std::span<const double> a, std::span<const double> b) {
  double squared = 0;
  for (std::size_t cell = 0; cell < body.cell_count(); ++cell) {
    const Cell<Dim>& nodes = body.mesh.cells[cell];
    squared += body.shapes[cell].volume * Moments<Dim>(at_nodes(a, nodes) - at_nodes(b, nodes)).of_vv();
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

template ElasticState measure_elastic(const Body<2>&, std::span<const std::uint8_t>, const Loading&,
                                      std::span<const double>, std::span<const double>);
template ElasticState measure_elastic(const Body<3>&, std::span<const std::uint8_t>, const Loading&,
                                      std::span<const double>, std::span<const double>);
template double fracture_energy(const Body<2>&, std::span<const double>, std::span<const std::uint8_t>);
template double fracture_energy(const Body<3>&, std::span<const double>, std::span<const std::uint8_t>);
template double l2_distance(const Body<2>&, std::span<const double>, std::span<const double>);
template double l2_distance(const Body<3>&, std::span<const double>, std::span<const double>);

}  // namespace amrc
