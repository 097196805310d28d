#include "stepping/patch.hpp"

namespace amrc {
namespace {

std::vector<int> unmarked(const std::vector<std::uint8_t>& marks) {
  std::vector<int> indices;
  for (int i = 0; i < static_cast<int>(marks.size()); ++i)
    if (marks[i] == 0) indices.push_back(i);
  return indices;
}

/// What the root tells the ranks that wait for its sweeps.
struct News {
  Outcome outcome{};
  bool is_final = false;  ///< otherwise the watch is to attend
  bool has_failed = false;
};

}  // namespace

template <std::size_t Dim>
Patch<Dim>::Patch(const State<Dim>& state, PatchPlan plan, const Loading& loading, Multifrontal& interior,
                  Stopwatch& stopwatch)
    : whole_(state.body()),
      comm_(state.body().mesh.comm()),
      stopwatch_(stopwatch),
      plan_(std::move(plan)),
      submesh_(state.body().mesh, plan_.cells),
      with_facets_(state.body().space.facets
                       ? std::optional(Submesh<Dim>(state.body().mesh, plan_.cells, &state.body().space.nodes))
                       : std::nullopt),
      exterior_(state.body(), unmarked(plan_.cells), state.fields, loading, u_submesh(), interior),
      body_(state.body().problem, submesh_.take_mesh()),
      frozen_(submesh_.gather(plan_.frozen)),
      staggered_(body_, make_equilibrium(body_, std::array{exterior_.stiffness()}),
                 {.wake = submesh_.gather_cells(state.discretisation->wake), .rim = submesh_.gather_cells(plan_.rim)},
                 stopwatch) {}

template <std::size_t Dim>
Fields Patch<Dim>::gather(const Fields& fields) const {
  Fields local(Dim, u_submesh().gather(fields.u(), Dim), submesh_.gather(fields.v()));
  for (const Field& field : fields)
    if (field.spec->site == Site::cell)
      local.add({field.spec, field.components, submesh_.gather_cells(field.values, field.components)});
  if (whole_.problem.spec.control && fields.has(field::previous_u)) {
    local.add({&field::previous_u, Dim, submesh_.gather(fields[field::previous_u], Dim)});
    local.add({&field::previous_v, 1, submesh_.gather(fields[field::previous_v])});
  }
  local.unknowns = fields.unknowns;
  return local;
}

template <std::size_t Dim>
void Patch<Dim>::scatter(const Loading& loading, const Fields& local, bool goes_on, Fields& fields) {
  std::vector<double> with_seams = submesh_.gather_all(fields.v());
  std::ranges::copy(local.v(), with_seams.begin());
  submesh_.scatter(with_seams, 1, fields.v());
  std::optional<Loading> solved;
  if (whole_.problem.is_constrained()) {
    fields.unknowns = comm_.broadcast(local.unknowns);
    solved = with_unknowns(whole_, loading, fields.unknowns);
    if (!loading.per_factor.empty()) static_cast<void>(exterior_.condense(*solved, fields.view(field::eigenstrain)));
  }
  const Loading& last = solved ? *solved : loading;
  fields.u() = goes_on ? exterior_.preview(last, local.u()) : exterior_.recover(last, local.u());
}

template <std::size_t Dim>
Outcome Patch<Dim>::run(const SweepConditions& conditions, const SweepWatch& watch, Fields& fields) {
  stopwatch_.enter(Phase::condensation);
  const Loading condensed = exterior_.condense(conditions.loading, fields.view(field::eigenstrain));
  Bounds bounds{submesh_.gather(conditions.bounds.lower), submesh_.gather(conditions.bounds.upper)};
  Fields local = gather(fields);
  for (std::size_t node = 0; node < frozen_.size(); ++node)
    if (frozen_[node] != 0) bounds.lower[node] = bounds.upper[node] = local.v()[node];

  const auto share = [&](const News& news) { return comm_.broadcast(std::vector{news}).front(); };
  const auto attend = [&](const Outcome& so_far) {
    scatter(conditions.loading, local, true, fields);
    return watch.attend(so_far);
  };
  News news;
  std::string failure;
  if (comm_.is_root()) {
    const SweepWatch relay{watch.hear, [&](const Outcome& so_far) { return attend(share({so_far}).outcome); }};
    try {
      news.outcome = staggered_.run({condensed, bounds, conditions.adapt, conditions.allowance}, relay, local);
    } catch (const SharedFailure& error) {  // shared only among the patch's ranks, which is the root
      failure = error.what();
    }
    news = share({news.outcome, true, !failure.empty()});
  } else {
    for (news = share({}); !news.is_final; news = share({})) attend(news.outcome);
  }
  if (news.has_failed) share_failure(comm_, failure);

  stopwatch_.enter(Phase::condensation);
  scatter(conditions.loading, local, false, fields);
  return news.outcome;
}

template class Patch<2>;
template class Patch<3>;

}  // namespace amrc
