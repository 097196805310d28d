#include "adapt/remesher.hpp"

#include "adapt/bisection.hpp"
#include "adapt/neighbourhood.hpp"

namespace amrc {

template <std::size_t Dim>
Remesher<Dim>::Remesher(const Problem<Dim>& problem, const Communicator& comm) : problem_(problem), comm_(comm) {
  const bool uniform = problem.spec.adapt.mode == AdaptMode::uniform;
  partition_ = Partition::balanced(uniform ? problem.refined_counts() : std::vector<double>(problem.levels.size(), 1),
                                   comm.size());
}

template <std::size_t Dim>
Mesh<Dim> Remesher<Dim>::first_mesh() const {
  if (problem_.spec.adapt.mode != AdaptMode::uniform) return distribute(problem_.base, partition_, comm_);
  return refine<Dim>(problem_.base, partition_, comm_, problem_.levels,
                     [](const Vector<Dim>&, double) { return true; });
}

template <std::size_t Dim>
void Remesher<Dim>::start_step() {
  coarsened_.assign(problem_.levels.size(), 0);
  held_.clear();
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
  for (std::size_t cell = 0; cell < current.cells.size(); ++cell) {
    const bool active = indicator.is_active(cell, adapt);
    // Without coarsening, a crack stays fine even while it is unloaded.
    if (!active && !(adapt.mode == AdaptMode::amr && indicator.in_core(cell))) continue;
    seeds.push_back(centroid(current.corners(cell)));
    if (active && indicator.body.is_coarse(cell) && coarsened_[current.parents[cell]] != 0)
      held_.push_back(seeds.back());
  }
  const Neighbourhood<Dim> window(comm_.all_gather(seeds));
  const double reach = adapt.radius.value * problem_.spec.model.length.value;
  // A wide band right behind the tip would raise the stress there, so the crack itself stays fine for twice as far.
  std::vector<Vector<Dim>> behind;
  for (std::size_t cell = 0; cell < current.cells.size(); ++cell)
    if (!indicator.body.is_coarse(cell) && indicator.is_broken(cell))
      if (const Vector<Dim> centre = centroid(current.corners(cell)); window.reaches(centre, 2 * reach))
        behind.push_back(centre);
  const Neighbourhood<Dim> trail(comm_.all_gather(behind));
  Mesh<Dim> next =
      refine<Dim>(problem_.base, partition_, comm_, problem_.levels, [&](const Vector<Dim>& centre, double radius) {
        return window.reaches(centre, reach + radius) || trail.reaches(centre, radius);
      });
  for (const Family& family : divided_families(current, next))
    if (family.shrank()) coarsened_[next.parents[family.new_first]] = 1;
  return next;
}

template class Remesher<2>;
template class Remesher<3>;

}  // namespace amrc
