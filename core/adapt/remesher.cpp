#include "adapt/remesher.hpp"

#include "adapt/transfer.hpp"
#include "fem/material_points.hpp"

namespace amrc {
namespace {

/// Whether a fine cell in the core of a crack passes on a load that the coarse band could not. That band is cut
/// through, and carries a normal pressure at most. A split leaves a crack stiff in shear, and a long process zone holds
/// tension.
template <std::size_t Dim>
bool carries_load(const Body<Dim>& body, std::size_t cell, const MaterialPoint<Dim>& point, std::span<const double> v) {
  constexpr double least_traction = 0.1;  // of AT1's critical stress; the flanks of a free crack show less
  const Material& material = body.material(cell);
  const Vector<Dim> slope = body.geometry[cell].gradient(at_nodes(v, body.mesh.cells[cell]));
  constexpr double least_slope = 0.1;  // per eps
  if (norm(slope) * body.length < least_slope)
    return false;  // the profile's bottom has no direction, and its flanks tell
  const Vector<Dim> normal = (1 / norm(slope)) * slope;
  Vector<Dim> traction =
      std::visit([&](const auto& solid) { return solid.true_stress(point); }, material.solid).tensor * normal;
  traction = traction - std::min(dot(traction, normal), 0.0) * normal;
  const double squared_critical = 3 * material.crack.toughness * material.elasticity.young / (8 * body.length);
  return dot(traction, traction) > least_traction * least_traction * squared_critical;
}

/// Without coarsening, a crack stays fine even while it is unloaded.
template <std::size_t Dim>
bool stays_fine(const Indicator<Dim>& indicator, const MaterialPoints<Dim>& points, std::size_t cell,
                const AdaptSpec& adapt) {
  if (!indicator.in_core(cell)) return false;
  return adapt.mode == AdaptMode::amr ||
         (adapt.accuracy.value > 0 && !indicator.body.profile.is_cohesive && !indicator.body.is_coarse(cell) &&
          carries_load(indicator.body, cell, points[cell], indicator.v));
}

/// The damaged cells of a cohesive crack that has not yet broken through. Even while it is unloaded, a coarse mesh
/// could not hold what is left of its stiffness and its strength. Without coarsening, all damaged cells count.
/// Collective.
template <std::size_t Dim>
std::vector<Vector<Dim>> find_unbroken_bands(const Indicator<Dim>& indicator, const AdaptSpec& adapt) {
  constexpr double softened_below = 0.5;  // of g
  const Body<Dim>& body = indicator.body;
  if (!body.profile.is_cohesive) return {};
  std::vector<Vector<Dim>> broken;
  std::vector<Vector<Dim>> damaged;
  for (std::size_t cell = 0; cell < body.cell_count(); ++cell) {
    if (indicator.is_broken(cell) && adapt.mode != AdaptMode::amr) broken.push_back(centroid(body.mesh.corners(cell)));
    if (!body.is_coarse(cell) && body.degradation(cell, indicator.v) < softened_below)
      damaged.push_back(centroid(body.mesh.corners(cell)));
  }
  const double reach = 2 * body.profile.half_width * body.length;
  const Neighbourhood<Dim> crack(
      Surroundings<Dim>(body.problem.base, body.mesh.partition, body.mesh.comm(), reach).gather(broken));
  std::erase_if(damaged, [&](const Vector<Dim>& centre) { return crack.reaches(centre, reach); });
  return damaged;
}

/// A wide band right behind the tip would raise the stress there, so the crack itself stays fine for twice the reach.
template <std::size_t Dim>
std::vector<Vector<Dim>> find_trail(const Indicator<Dim>& indicator, const Neighbourhood<Dim>& active,
                                    const AdaptSpec& adapt) {
  const Body<Dim>& body = indicator.body;
  const double reach = adapt.radius.value * body.length;
  std::vector<Vector<Dim>> trail;
  for (std::size_t cell = 0; cell < body.cell_count(); ++cell)
    if (!body.is_coarse(cell) && indicator.is_broken(cell))
      if (const Vector<Dim> centre = centroid(body.mesh.corners(cell)); active.reaches(centre, 2 * reach))
        trail.push_back(centre);
  return trail;
}

}  // namespace

template <std::size_t Dim>
Remesher<Dim>::Remesher(const Problem<Dim>& problem, const Communicator& comm)
    : problem_(problem), comm_(comm), adapt_(problem.spec.adapt) {}

template <std::size_t Dim>
Mesh<Dim> Remesher<Dim>::first_mesh() {
  if (problem_.spec.adapt.mode == AdaptMode::uniform)
    return refine<Dim>(problem_.base, Partition::balanced(problem_.refined_counts(), comm_.size()), comm_,
                       problem_.levels, everywhere<Dim>);
  const Partition even = Partition::balanced(std::vector<double>(problem_.levels.size(), 1), comm_.size());
  if (problem_.cracks.pieces.empty() && problem_.cracks.tips.empty()) return distribute(problem_.base, even, comm_);
  places_ = {comm_.is_root() ? problem_.cracks.tips : Points()};
  Mesh<Dim> mesh = make_mesh(even);
  return rebalance(mesh).value_or(mesh);
}

template <std::size_t Dim>
Surroundings<Dim> Remesher<Dim>::surroundings(const Partition& partition) const {
  const double length = problem_.spec.model.length.value;
  return {problem_.base, partition, comm_, std::max(2 * adapt_.radius.value, 1.0) * length,
          problem_.graded ? Grading<Dim>::radii_asked : 1};
}

template <std::size_t Dim>
Mesh<Dim> Remesher<Dim>::make_mesh(const Partition& partition, const Surroundings<Dim>& around,
                                   const Neighbourhood<Dim>& active) const {
  const Neighbourhood<Dim> trail(around.gather(places_.trail));
  const Grading<Dim> grading(problem_, places_.graded, around);
  const bool coarsens = adapt_.mode != AdaptMode::amr;
  const double inner = adapt_.tapered ? 0.5 : 1;
  const double reach = adapt_.radius.value * problem_.spec.model.length.value;
  return refine<Dim>(
      problem_.base, partition, comm_, problem_.levels, [&](const Vector<Dim>& centre, double radius, bool is_last) {
        const double margin = std::max((is_last ? inner * reach : reach) + radius / 2, radius);
        return active.reaches(centre, margin) || trail.reaches(centre, radius) || spots_->refines(centre, radius) ||
               (problem_.cracks.reaches(centre, coarsens ? radius : margin) &&
                (!coarsens || active.reaches(centre, 2 * reach + radius))) ||
               (problem_.graded && grading.refines(centre, radius, active, reach));
      });
}

template <std::size_t Dim>
Mesh<Dim> Remesher<Dim>::make_mesh(const Partition& partition) const {
  const Surroundings<Dim> around = surroundings(partition);
  return make_mesh(partition, around, Neighbourhood<Dim>(around.gather(places_.active)));
}

/// The tip of an initial crack stays fine until the crack has grown there. Coarsening would blunt and lengthen it.
template <std::size_t Dim>
typename Remesher<Dim>::Points Remesher<Dim>::waiting_tips(const Indicator<Dim>& indicator) const {
  const Points& tips = problem_.cracks.tips;
  if (tips.empty()) return tips;
  const double length = problem_.spec.model.length.value;
  Points grown;
  for (std::size_t cell = 0; cell < indicator.body.cell_count(); ++cell)
    if (indicator.is_broken(cell))
      if (const Ball<Dim> ball(indicator.body.mesh.corners(cell));
          !problem_.cracks.reaches(ball.centre, length + 2 * ball.radius))
        grown.push_back(ball.centre);
  const Neighbourhood<Dim> near(std::move(grown));
  std::vector<std::uint8_t> has_grown(tips.size());
  std::ranges::transform(tips, has_grown.begin(),
                         [&](const Vector<Dim>& tip) { return near.reaches(tip, (1 + oversize) * length); });
  comm_.unite(has_grown);
  Points waiting;
  for (std::size_t tip = 0; tip < tips.size() && comm_.is_root(); ++tip)
    if (has_grown[tip] == 0) waiting.push_back(tips[tip]);
  return waiting;
}

template <std::size_t Dim>
void Remesher<Dim>::start_step() {
  memory.coarsened.assign(problem_.levels.size(), 0);
  memory.refined.clear();
  memory.held.clear();
  memory.held_stressed.clear();
}

template <std::size_t Dim>
void Remesher<Dim>::remember(const Indicator<Dim>& indicator, const AdaptSpec& adapt, double time,
                             const std::function<double(std::size_t)>& hold_time) {
  const Body<Dim>& body = indicator.body;
  std::erase_if(memory.recent, [&](const auto& entry) { return entry.second < time; });
  for (std::size_t cell = 0; cell < body.cell_count(); ++cell)
    if (indicator.is_active(cell, adapt)) memory.recent[centroid(body.mesh.corners(cell))] = time + hold_time(cell);
}

template <std::size_t Dim>
bool Remesher<Dim>::is_due(const Indicator<Dim>& indicator, const AdaptSpec& adapt, std::size_t cell) {
  return (indicator.is_active(cell, adapt) && indicator.body.is_coarse(cell)) ||
         (indicator.body.problem.graded && Grading<Dim>::may_hide(indicator, cell, adapt)) ||
         (adapt.accuracy.value > 0 && hides_peak(indicator, cell, adapt));
}

template <std::size_t Dim>
[[gnu::flatten]] bool Remesher<Dim>::is_due(const Indicator<Dim>& indicator, const AdaptSpec& adapt) {
  bool due = false;
  for (std::size_t cell = 0; cell < indicator.body.cell_count() && !due; ++cell) due = is_due(indicator, adapt, cell);
  return indicator.body.mesh.comm().any(due);
}

template <std::size_t Dim>
void Remesher<Dim>::note_flagged(int parent, const Vector<Dim>& centre, const Neighbourhood<Dim>& refined) {
  constexpr double surely_fine = 0.4;  // of the window's reach, even if it tapers
  const double reach = surely_fine * adapt_.radius.value * problem_.spec.model.length.value;
  if (memory.coarsened[parent] != 0 && (!problem_.graded || refined.reaches(centre, reach)))
    memory.held.push_back(centre);
  if (problem_.graded) memory.refined.push_back(centre);
}

template <std::size_t Dim>
Mesh<Dim> Remesher<Dim>::next_mesh(const Indicator<Dim>& indicator, const Fields& fields, const AdaptSpec& adapt) {
  constexpr double corner_margin = 2;  // so that a rising load does not call for a new mesh at once
  const MaterialPoints<Dim> points(indicator.body, fields);
  const Mesh<Dim>& current = indicator.body.mesh;
  adapt_ = adapt;
  const Surroundings<Dim> around = surroundings(current.partition);
  const Neighbourhood<Dim> refined(around.gather(memory.refined));
  Points seeds = memory.held;
  std::ranges::copy(find_unbroken_bands(indicator, adapt), std::back_inserter(seeds));
  for (const auto& [centre, until] : memory.recent) seeds.push_back(centre);
  for (std::size_t cell = 0; cell < current.cells.size(); ++cell) {
    if (problem_.graded && Grading<Dim>::may_hide(indicator, cell, adapt))
      memory.held_stressed.push_back(centroid(current.corners(cell)));
    const bool is_active = indicator.is_active(cell, adapt);
    if (adapt.accuracy.value > 0 && hides_peak(indicator, cell, adapt, corner_margin))
      add_corner_spots(indicator.body, cell, memory.spots);
    if (!is_active && !stays_fine(indicator, points, cell, adapt)) continue;
    seeds.push_back(centroid(current.corners(cell)));
    if (is_active && indicator.body.is_coarse(cell)) note_flagged(current.parents[cell], seeds.back(), refined);
  }

  std::ranges::copy(waiting_tips(indicator), std::back_inserter(seeds));
  if (comm_.count(memory.spots.size()) != std::ssize(*spots_))
    spots_ = std::make_shared<SpotWindow<Dim>>(comm_.all_gather(memory.spots));
  memory.has_only_spots = !comm_.any(!seeds.empty()) && spots_->size() > 0;
  const Neighbourhood<Dim> active(around.gather(seeds));
  places_ = {std::move(seeds), find_trail(indicator, active, adapt)};
  if (problem_.graded) places_.graded = Grading<Dim>::find_places(indicator, adapt, memory.held_stressed);
  Mesh<Dim> next = make_mesh(current.partition, around, active);

  for (const Family& family : changed_families(current, next))
    if (family.shrank()) memory.coarsened[next.parents[family.new_first]] = 1;
  return next;
}

template <std::size_t Dim>
std::optional<Mesh<Dim>> Remesher<Dim>::rebalance(const Mesh<Dim>& mesh) {
  constexpr double tolerated = 1.15;  // below this, moving the cells costs more than the imbalance
  const auto own = static_cast<double>(mesh.cells.size());
  if (comm_.max(own) * comm_.size() <= tolerated * comm_.sum(own)) return std::nullopt;
  std::vector<double> weights(problem_.levels.size(), 0);
  for (const int parent : mesh.parents) ++weights[parent];
  comm_.sum(weights);
  comm_.unite(memory.coarsened);
  return make_mesh(Partition::balanced(weights, comm_.size()));
}

template class Remesher<2>;
template class Remesher<3>;

}  // namespace amrc
