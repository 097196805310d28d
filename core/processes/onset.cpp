#include "processes/onset.hpp"

#include <algorithm>

#include "mesh/neighbourhood.hpp"
#include "processes/process.hpp"

namespace amrc {
namespace {

constexpr double half_damaged = 0.5;  // a cohesive crack is open from this v on, long before it is broken
constexpr const char* is_awaited = "/onset/awaited";
constexpr const char* onset_time = "/onset/time";
constexpr std::array coordinates = {"/onset/x", "/onset/y", "/onset/z"};

template <std::size_t Dim>
struct BrokenNode {
  Vector<Dim> point{};
  double previous_v = 0;
  double reach = 0;  ///< within which a given crack accounts for it
};

/// The seeded tips, and the nodes that a condition on v damages. Collective.
template <std::size_t Dim>
std::vector<Vector<Dim>> given_points(const State<Dim>& state) {
  const Body<Dim>& body = state.body();
  std::vector<Vector<Dim>> points;
  for (std::size_t index = 0; index < body.problem.boundaries.size(); ++index) {
    if (!body.problem.boundaries[index].phase_field) continue;
    for (const int node : state.conditions().vertices(index))
      if (state.fields.v()[node] <= half_damaged) points.push_back(body.mesh.points[node]);
  }
  points = body.mesh.comm().all_gather(points);
  points.insert(points.end(), body.problem.cracks.tips.begin(), body.problem.cracks.tips.end());
  return points;
}

/// Of all ranks, the broken nodes that no seed, initial crack or condition accounts for. Collective.
template <std::size_t Dim>
std::vector<BrokenNode<Dim>> grown_nodes(const State<Dim>& state) {
  constexpr double given_rows = 2.5;  // of cells: a seed has two rows, and a coarsened band about as many
  const Body<Dim>& body = state.body();
  const std::vector<double>& v = state.fields.v();
  const auto is_broken = [&](double value) {
    return value <= (body.profile.is_cohesive ? half_damaged : body.profile.broken_below);
  };
  if (!body.mesh.comm().any(std::ranges::any_of(v, is_broken))) return {};

  std::vector<double> reaches(v.size(), 0);
  for (std::size_t cell = 0; cell < body.cell_count(); ++cell)
    for (const int node : body.mesh.cells[cell])
      if (is_broken(v[node]))
        reaches[node] = std::max({reaches[node], body.length,
                                  given_rows * CellGeometry<Dim>{.volume = body.geometry[cell].section()}.size()});
  const Neighbourhood<Dim> given(given_points(state));
  std::vector<BrokenNode<Dim>> grown;
  for (std::size_t node = 0; node < v.size(); ++node)
    if (const Vector<Dim>& point = body.mesh.points[node]; is_broken(v[node]) && !given.reaches(point, reaches[node]) &&
                                                           !body.problem.cracks.reaches(point, reaches[node]))
      grown.push_back({point, state.fields[field::previous_v][node], reaches[node]});
  return body.mesh.comm().all_gather(grown);
}

/// A new crack started at a given tip that it touches, or else where it was most damaged before this step. Among equals
/// the most central one counts.
template <std::size_t Dim>
Vector<Dim> origin_of(const std::vector<BrokenNode<Dim>>& grown, const std::vector<Vector<Dim>>& tips) {
  Vector<Dim> centre{};
  for (const BrokenNode<Dim>& node : grown) centre += (1.0 / static_cast<double>(grown.size())) * node.point;
  const BrokenNode<Dim> first = std::ranges::min(
      grown, {}, [&](const BrokenNode<Dim>& node) { return std::pair(node.previous_v, norm(node.point - centre)); });
  const Neighbourhood<Dim> near_tips(tips);
  std::vector<BrokenNode<Dim>> at_tips;
  std::ranges::copy_if(grown, std::back_inserter(at_tips),
                       [&](const BrokenNode<Dim>& node) { return near_tips.reaches(node.point, 2 * node.reach); });
  if (at_tips.empty()) return first.point;
  const Vector<Dim> beside =
      std::ranges::min(at_tips, {}, [&](const BrokenNode<Dim>& node) { return norm(node.point - first.point); }).point;
  return std::ranges::min(tips, {}, [&](const Vector<Dim>& tip) { return norm(tip - beside); });
}

/// Looks for the first crack before each remesh too, so that it is caught while it is short even if it then runs
/// through the body in one step.
template <std::size_t Dim>
class OnsetWatch final : public Process<Dim> {
 public:
  void initialise(State<Dim>& state) const override {
    state.scalars[is_awaited] = 1;
    state.scalars[onset_time] = 0;
    for (std::size_t i = 0; i < Dim; ++i) state.scalars[coordinates.at(i)] = 0;
  }

  void before_remesh(State<Dim>& state) const override { look(state); }
  void end_step(State<Dim>& state, double /*duration*/) const override { look(state); }

 private:
  static void look(State<Dim>& state) {
    if (state.scalars.at(is_awaited) == 0 || state.time == 0) return;
    const std::vector<BrokenNode<Dim>> grown = grown_nodes(state);
    if (grown.empty()) return;
    const Vector<Dim> origin = origin_of(grown, state.body().problem.cracks.tips);
    state.scalars.at(is_awaited) = 0;
    state.scalars.at(onset_time) = state.time;
    for (std::size_t i = 0; i < Dim; ++i) state.scalars.at(coordinates.at(i)) = origin[i];
  }
};

}  // namespace

template <std::size_t Dim>
std::optional<CrackOnset> onset_in(const State<Dim>& state) {
  if (!state.body().can_crack() || state.scalars.at(onset_time) == 0) return std::nullopt;
  CrackOnset onset{state.scalars.at(onset_time)};
  for (std::size_t i = 0; i < Dim; ++i) onset.point.push_back(state.scalars.at(coordinates.at(i)));
  return onset;
}

template <std::size_t Dim>
std::unique_ptr<Process<Dim>> make_onset_watch(const Problem<Dim>& problem) {
  return problem.spec.model.fracture != Fracture::none ? std::make_unique<OnsetWatch<Dim>>() : nullptr;
}

template std::optional<CrackOnset> onset_in(const State<2>&);
template std::optional<CrackOnset> onset_in(const State<3>&);
template std::unique_ptr<Process<2>> make_onset_watch(const Problem<2>&);
template std::unique_ptr<Process<3>> make_onset_watch(const Problem<3>&);

}  // namespace amrc
