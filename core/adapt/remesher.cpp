#include "adapt/remesher.hpp"

#include "adapt/neighbourhood.hpp"
#include "adapt/transfer.hpp"

namespace amrc {

template <std::size_t Dim>
Remesher<Dim>::Remesher(const Problem<Dim>& problem, const Communicator& comm) : problem_(problem), comm_(comm) {}

template <std::size_t Dim>
Mesh<Dim> Remesher<Dim>::first_mesh() const {
  if (problem_.spec.adapt.mode != AdaptMode::uniform)
    return distribute(problem_.base, Partition::balanced(std::vector<double>(problem_.levels.size(), 1), comm_.size()),
                      comm_);
  return refine<Dim>(problem_.base, Partition::balanced(problem_.refined_counts(), comm_.size()), comm_,
                     problem_.levels, everywhere<Dim>);
}

template <std::size_t Dim>
void Remesher<Dim>::start_step() {
  coarsened_.assign(problem_.levels.size(), 0);
  held_.clear();
}

template <std::size_t Dim>
void Remesher<Dim>::remember(const Indicator<Dim>& indicator, const AdaptSpec& adapt, double time) {
  const Body<Dim>& body = indicator.body;
  std::erase_if(recent, [&](const auto& entry) { return entry.second < time; });
  for (std::size_t cell = 0; cell < body.cell_count(); ++cell)
    if (indicator.is_active(cell, adapt)) {
      const Material& material = body.material(cell);
      const double speed = std::sqrt(material.elasticity.mu / material.density);
      recent[centroid(body.mesh.corners(cell))] = time + 2 * adapt.radius.value * body.model().length.value / speed;
    }
}

template <std::size_t Dim>
bool Remesher<Dim>::is_due(const Indicator<Dim>& indicator, const AdaptSpec& adapt) {
  bool due = false;
  for (std::size_t cell = 0; cell < indicator.body.cell_count() && !due; ++cell)
    due = indicator.is_active(cell, adapt) && indicator.body.is_coarse(cell);
  return indicator.body.mesh.comm().any(due);
}

template <std::size_t Dim>
Mesh<Dim> Remesher<Dim>::next_mesh(const Indicator<Dim>& indicator, const AdaptSpec& adapt) {
  const Mesh<Dim>& current = indicator.body.mesh;
  std::vector<Vector<Dim>> seeds = held_;
  for (const auto& [centre, until] : recent) seeds.push_back(centre);
  for (std::size_t cell = 0; cell < current.cells.size(); ++cell) {
    const bool is_active = indicator.is_active(cell, adapt);
    // Without coarsening, a crack stays fine even while it is unloaded.
    if (!is_active && !(adapt.mode == AdaptMode::amr && indicator.in_core(cell))) continue;
    seeds.push_back(centroid(current.corners(cell)));
    if (is_active && indicator.body.is_coarse(cell) && coarsened_[current.parents[cell]] != 0)
      held_.push_back(seeds.back());
  }
  const auto active = std::make_shared<Neighbourhood<Dim>>(comm_.all_gather(seeds));
  const double reach = adapt.radius.value * problem_.spec.model.length.value;
  // A wide band right behind the tip would raise the stress there, so the crack itself stays fine for twice as far.
  std::vector<Vector<Dim>> behind;
  for (std::size_t cell = 0; cell < current.cells.size(); ++cell)
    if (!indicator.body.is_coarse(cell) && indicator.is_broken(cell))
      if (const Vector<Dim> centre = centroid(current.corners(cell)); active->reaches(centre, 2 * reach))
        behind.push_back(centre);
  const auto trail = std::make_shared<Neighbourhood<Dim>>(comm_.all_gather(behind));
  window_ = [=](const Vector<Dim>& centre, double radius) {
    return active->reaches(centre, std::max(reach + radius / 2, radius)) || trail->reaches(centre, radius);
  };
  Mesh<Dim> next = refine(problem_.base, current.partition, comm_, problem_.levels, window_);
  std::vector<int> shrunk;
  for (const Family& family : divided_families(current, next))
    if (family.shrank()) shrunk.push_back(next.parents[family.new_first]);
  for (const int parent : comm_.all_gather(shrunk)) coarsened_[parent] = 1;
  return next;
}

template <std::size_t Dim>
std::optional<Mesh<Dim>> Remesher<Dim>::rebalance(const Mesh<Dim>& mesh) {
  constexpr double tolerated = 1.15;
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
