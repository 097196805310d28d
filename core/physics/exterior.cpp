#include "physics/exterior.hpp"

#include "physics/stiffness.hpp"

namespace amrc {

template <std::size_t Dim>
Exterior<Dim>::Exterior(const Body<Dim>& body, std::vector<int> cells, const Fields& fields, const Loading& loading,
                        const Submesh<Dim>& patch, Multifrontal& interior)
    : halo_(body.space.nodes.halo),
      patch_(patch),
      part_(make_linear_part(body, std::move(cells))),
      interior_(interior),
      root_stiffness_(std::sqrt(body.problem.spec.materials[0].young * std::pow(body.length, Dim - 2))),
      backward_([this](std::span<double> values) { solve_interior(values); }),
      collected_fixed_(patch.gather_all(body.space.fixed, Dim)) {
  std::vector<std::uint8_t> kept(body.space.size(), 0);
  for (const int node : patch.nodes()) std::fill_n(&kept[node * Dim], Dim, 1);
  Sparsity sparsity = part_->sparsity();
  sparsity.kept = kept;
  resting_.analyse(sparsity);
  resting_.rest_on(loading.bearings);
  if (halo_.comm.any(!part_->factor(resting_, loading, fields))) throw SingularStiffness();

  DenseBlock own = interior.schur_complement();
  rim_ = own.unknowns;
  for (int& unknown : own.unknowns) {  // from here on, counted along patch.nodes()
    const auto entry = std::ranges::lower_bound(patch.nodes(), unknown / int{Dim}) - patch.nodes().begin();
    unknown = static_cast<int>(entry * Dim + unknown % Dim);
  }
  std::vector<std::vector<int>> unknowns = halo_.comm.gather(own.unknowns);
  std::vector<std::vector<double>> values = halo_.comm.gather(own.lower);
  std::vector<DenseBlock> blocks;
  for (std::size_t rank = 0; rank < unknowns.size(); ++rank) {
    for (int& unknown : unknowns[rank])
      unknown = static_cast<int>(patch.collected(rank, unknown / Dim) * Dim + unknown % Dim);
    blocks.push_back({std::move(unknowns[rank]), std::move(values[rank])});
  }
  kept.assign(collected_fixed_.size(), 0);
  std::fill_n(kept.begin(), patch.inner_count() * Dim, 1);
  seams_.analyse({.block = Dim, .fixed = collected_fixed_, .kept = kept, .additions = blocks});
  if (halo_.comm.any(!seams_.factor({}))) throw SingularStiffness();
}

template <std::size_t Dim>
Loading Exterior<Dim>::condense(const Loading& loading, std::span<const double> eigenstrain) {
  std::vector<Loading> per_factor;
  per_factor.reserve(loading.per_factor.size());
  for (const Loading& slope : loading.per_factor) per_factor.push_back(condense(slope, {}));

  interior_values_ = halo_.own_share(loading.force);
  part_->add_loads(loading, eigenstrain, interior_values_);
  resting_.rest_on(loading.bearings);
  add_bearing_forces<Dim>(resting_.bearings(), loading.displacement, 1, interior_values_);
  interior_.forward(interior_values_);
  collected_values_ = patch_.gather(interior_values_, Dim, std::plus<>());
  seams_.forward(collected_values_);
  Loading condensed{.displacement = patch_.gather(loading.displacement, Dim),
                    .force = collected_values_,
                    .instant = loading.instant,
                    .per_factor = std::move(per_factor),
                    .aim = loading.aim};
  condensed.force.resize(condensed.displacement.size());
  if (const Inertia& inertia = loading.inertia; inertia.factor > 0)
    condensed.inertia = {inertia.factor, patch_.gather(inertia.predicted, Dim), patch_.gather(inertia.delayed, Dim),
                         inertia.load_factor};
  if (halo_.comm.any(!loading.carried.empty())) {
    condensed.sheddable = patch_.gather(loading.sheddable, Dim);
    condensed.carried = patch_.gather(loading.carried);
  }
  return condensed;
}

template <std::size_t Dim>
void Exterior<Dim>::solve_interior(std::span<double> values) {
  for (const int unknown : rim_) values[unknown] /= root_stiffness_;
  interior_.backward(values);
}

template <std::size_t Dim>
std::vector<double> Exterior<Dim>::recover(const Loading& loading, const std::vector<double>& patch_u) {
  return expand(loading, patch_u, std::move(interior_values_), [this](std::span<double> u) { backward_.apply(u); });
}

template <std::size_t Dim>
std::vector<double> Exterior<Dim>::preview(const Loading& loading, const std::vector<double>& patch_u) {
  return expand(loading, patch_u, interior_values_, [this](std::span<double> u) { solve_interior(u); });
}

template <std::size_t Dim>
std::vector<double> Exterior<Dim>::expand(const Loading& loading, const std::vector<double>& patch_u,
                                          std::vector<double> interior_values,
                                          const std::function<void(std::span<double>)>& solve) {
  expects(interior_values.size() == loading.displacement.size());
  std::vector<double> collected = collected_values_;
  for (std::size_t i = 0; i < patch_u.size(); ++i) collected[i] = collected_fixed_[i] != 0 ? 0 : patch_u[i];
  seams_.backward(collected);
  std::vector<double> u = std::move(interior_values);
  std::vector<double> given(u.size());
  patch_.scatter(collected, Dim, given);
  for (const int node : patch_.nodes()) std::fill_n(&u[node * Dim], Dim, 0.0);
  for (const int unknown : rim_) u[unknown] = root_stiffness_ * given[unknown];
  solve(u);
  for (const int node : patch_.nodes()) std::copy_n(&given[node * Dim], Dim, &u[node * Dim]);
  for (std::size_t i = 0; i < u.size(); ++i) u[i] += loading.displacement[i];
  return u;
}

template class Exterior<2>;
template class Exterior<3>;

}  // namespace amrc
