#include "adapt/remesher.hpp"

#include "adapt/transfer.hpp"

namespace amrc {

template <std::size_t Dim>
Remesher<Dim>::Remesher(const Problem<Dim>& problem, const Communicator& comm) : problem_(problem), comm_(comm) {}

template <std::size_t Dim>
Mesh<Dim> Remesher<Dim>::first_mesh() {
  if (problem_.spec.adapt.mode == AdaptMode::uniform)
    return refine<Dim>(problem_.base, Partition::balanced(problem_.refined_counts(), comm_.size()), comm_,
                       problem_.levels, everywhere<Dim>);
  const Partition even = Partition::balanced(std::vector<double>(problem_.levels.size(), 1), comm_.size());
  if (problem_.cracks.pieces.empty()) return distribute(problem_.base, even, comm_);
  set_window(std::make_shared<Neighbourhood<Dim>>(problem_.cracks.tips), {}, Grading<Dim>(problem_),
             problem_.spec.adapt);
  Mesh<Dim> mesh = refine(problem_.base, even, comm_, problem_.levels, window_);
  return rebalance(mesh).value_or(mesh);
}

template <std::size_t Dim>
void Remesher<Dim>::set_window(const std::shared_ptr<Neighbourhood<Dim>>& active, Points trail, Grading<Dim> grading,
                               const AdaptSpec& adapt) {
  window_ = [&problem = problem_, active, trail = std::make_shared<Neighbourhood<Dim>>(std::move(trail)),
             grading = std::make_shared<Grading<Dim>>(std::move(grading)), coarsens = adapt.mode != AdaptMode::amr,
             reach = adapt.radius.value * problem_.spec.model.length.value](const Vector<Dim>& centre, double radius) {
    const double margin = std::max(reach + radius / 2, radius);
    return active->reaches(centre, margin) || trail->reaches(centre, radius) ||
           (problem.cracks.reaches(centre, coarsens ? radius : margin) &&
            (!coarsens || active->reaches(centre, 2 * reach + radius))) ||
           (problem.graded && grading->refines(centre, radius, *active, reach));
  };
}

/// The tip of an initial crack stays fine until the crack has grown there. Coarsening would blunt and lengthen it.
template <std::size_t Dim>
typename Remesher<Dim>::Points Remesher<Dim>::waiting_tips(const Indicator<Dim>& indicator) const {
  Points tips = problem_.cracks.tips;
  if (tips.empty()) return tips;
  const double length = problem_.spec.model.length.value;
  Points grown;
  for (std::size_t cell = 0; cell < indicator.body.cell_count(); ++cell)
    if (indicator.is_broken(cell))
      if (const Ball<Dim> ball(indicator.body.mesh.corners(cell));
          !problem_.cracks.reaches(ball.centre, length + 2 * ball.radius))
        grown.push_back(ball.centre);
  const Neighbourhood<Dim> near(comm_.all_gather(grown));
  std::erase_if(tips, [&](const Vector<Dim>& point) { return near.reaches(point, (1 + oversize) * length); });
  return tips;
}

template <std::size_t Dim>
void Remesher<Dim>::start_step() {
  memory.coarsened.assign(problem_.levels.size(), 0);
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
bool Remesher<Dim>::is_due(const Indicator<Dim>& indicator, const AdaptSpec& adapt) {
  bool due = false;
  for (std::size_t cell = 0; cell < indicator.body.cell_count() && !due; ++cell)
    due = (indicator.is_active(cell, adapt) && indicator.body.is_coarse(cell)) ||
          (indicator.body.problem.graded && Grading<Dim>::may_hide(indicator, cell, adapt));
  return indicator.body.mesh.comm().any(due);
}

template <std::size_t Dim>
Mesh<Dim> Remesher<Dim>::next_mesh(const Indicator<Dim>& indicator, const AdaptSpec& adapt) {
  const Mesh<Dim>& current = indicator.body.mesh;
  Points seeds = memory.held;
  for (const auto& [centre, until] : memory.recent) seeds.push_back(centre);
  for (std::size_t cell = 0; cell < current.cells.size(); ++cell) {
    if (problem_.graded && Grading<Dim>::may_hide(indicator, cell, adapt))
      memory.held_stressed.push_back(centroid(current.corners(cell)));
    const bool is_active = indicator.is_active(cell, adapt);
    // Without coarsening, a crack stays fine even while it is unloaded.
    if (!is_active && !(adapt.mode == AdaptMode::amr && indicator.in_core(cell))) continue;
    seeds.push_back(centroid(current.corners(cell)));
    if (is_active && indicator.body.is_coarse(cell) && memory.coarsened[current.parents[cell]] != 0)
      memory.held.push_back(seeds.back());
  }
  seeds = comm_.all_gather(seeds);
  std::ranges::copy(waiting_tips(indicator), std::back_inserter(seeds));
  const auto active = std::make_shared<Neighbourhood<Dim>>(std::move(seeds));
  const double reach = adapt.radius.value * problem_.spec.model.length.value;
  // A wide band right behind the tip would raise the stress there, so the crack itself stays fine for twice as far.
  Points behind;
  for (std::size_t cell = 0; cell < current.cells.size(); ++cell)
    if (!indicator.body.is_coarse(cell) && indicator.is_broken(cell))
      if (const Vector<Dim> centre = centroid(current.corners(cell)); active->reaches(centre, 2 * reach))
        behind.push_back(centre);
  set_window(active, comm_.all_gather(behind),
             problem_.graded ? Grading<Dim>(indicator, adapt, memory.held_stressed) : Grading<Dim>(problem_), adapt);
  Mesh<Dim> next = refine(problem_.base, current.partition, comm_, problem_.levels, window_);
  std::vector<int> shrunk;
  for (const Family& family : divided_families(current, next))
    if (family.shrank()) shrunk.push_back(next.parents[family.new_first]);
  for (const int parent : comm_.all_gather(shrunk)) memory.coarsened[parent] = 1;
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
  return refine(problem_.base, Partition::balanced(weights, comm_.size()), comm_, problem_.levels, window_);
}

template class Remesher<2>;
template class Remesher<3>;

}  // namespace amrc
