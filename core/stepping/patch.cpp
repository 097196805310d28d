#include "stepping/patch.hpp"

namespace amrc {
namespace {

std::vector<int> unmarked(const std::vector<std::uint8_t>& marks) {
  std::vector<int> indices;
  for (int i = 0; i < static_cast<int>(marks.size()); ++i)
    if (marks[i] == 0) indices.push_back(i);
  return indices;
}

}  // namespace

template <std::size_t Dim>
Patch<Dim>::Patch(const Body<Dim>& whole, const std::vector<std::uint8_t>& fixed, PatchPlan plan,
                  const std::vector<std::uint8_t>& wake, const Fields& fields, double mass_factor,
                  Multifrontal& interior, Stopwatch& stopwatch)
    : comm_(whole.mesh.comm()),
      stopwatch_(stopwatch),
      plan_(std::move(plan)),
      submesh_(whole.mesh, plan_.cells),
      with_facets_(whole.facets ? std::optional(Submesh<Dim>(whole.mesh, plan_.cells, &whole.u_mesh())) : std::nullopt),
      exterior_(whole, fixed, unmarked(plan_.cells), fields, mass_factor, u_submesh(), interior),
      body_(whole.problem, submesh_.take_mesh()),
      fixed_(u_submesh().gather(fixed, Dim)),
      frozen_(submesh_.gather(plan_.frozen)),
      staggered_(body_, fixed_, make_equilibrium(body_, fixed_, std::array{exterior_.stiffness()}),
                 {.wake = submesh_.gather_cells(wake), .rim = submesh_.gather_cells(plan_.rim)}, stopwatch) {}

template <std::size_t Dim>
Outcome Patch<Dim>::run(const Loading& loading, const Bounds& bounds, const AdaptSpec& adapt, Allowance allowance,
                        Fields& fields) {
  stopwatch_.enter(Phase::condensation);
  const Loading condensed = exterior_.condense(loading, fields.thermal_strain);
  Bounds local_bounds{submesh_.gather(bounds.lower), submesh_.gather(bounds.upper)};
  std::vector<double> collected_v = submesh_.gather_all(fields.v);
  Fields local{.v = collected_v};
  local.v.resize(frozen_.size());
  if (body_.model().finite_strain) local.u = u_submesh().gather(fields.u, Dim);
  if (body_.model().heat) local.thermal_strain = submesh_.gather_cells(fields.thermal_strain);
  if (body_.model().fatigue) local.toughness = submesh_.gather_cells(fields.toughness);
  for (std::size_t node = 0; node < frozen_.size(); ++node)
    if (frozen_[node] != 0) local_bounds.lower[node] = local_bounds.upper[node] = local.v[node];

  Outcome outcome;
  if (comm_.is_root()) outcome = staggered_.run(condensed, local_bounds, adapt, allowance, local);

  stopwatch_.enter(Phase::condensation);
  std::ranges::copy(local.v, collected_v.begin());
  submesh_.scatter(collected_v, 1, fields.v);
  fields.u = exterior_.recover(loading, local.u);
  return comm_.broadcast(std::vector{outcome}).front();
}

template class Patch<2>;
template class Patch<3>;

}  // namespace amrc
