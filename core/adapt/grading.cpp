#include "adapt/grading.hpp"

namespace amrc {
namespace {

constexpr double cells_per_ring = 3;  // of each size, around the window
constexpr int size_classes = 10;

/// In units of eps: the edge of a regular cell in a ball of that radius.
template <std::size_t Dim>
double size_of(double radius, const Problem<Dim>& problem) {
  return radius * std::sqrt(2.0 + 2.0 / Dim) / problem.spec.model.length.value;
}

/// Away from singular vertices and from damage the stress is smooth, and has no peak to hide.
template <std::size_t Dim>
bool may_be_singular(const Indicator<Dim>& indicator, std::size_t cell) {
  const Body<Dim>& body = indicator.body;
  const auto is_singular = [&](int vertex) {
    return vertex == NodeKey<Dim>::unused || body.problem.singular[vertex] != 0;
  };
  return std::ranges::any_of(body.mesh.cells[cell], [&](int node) {
    return indicator.v[node] < 1 || std::ranges::all_of(body.mesh.keys[node].vertices, is_singular);
  });
}

/// The largest size that is sure to show an active place. At a tip, the energy that a cell sees falls as 1 / size, and
/// the stress as its root.
template <std::size_t Dim>
double telling_size(const Indicator<Dim>& indicator, std::size_t cell, const AdaptSpec& adapt) {
  // Under a low tension the drive is negative, and yet a higher one would break the cell. Without an accuracy, such a
  // cell is passed over.
  const bool is_passed_over = adapt.accuracy.value == 0 && indicator.value(cell, true) <= -1;
  if (is_passed_over || indicator.is_held(cell) || indicator.is_spent(cell))
    return std::numeric_limits<double>::infinity();
  const double root = indicator.drives[cell].scale_to_reach((1 - adapt.theta) * indicator.resistance(cell));
  return std::max(root * root, oversize);
}

}  // namespace

template <std::size_t Dim>
typename Grading<Dim>::Places Grading<Dim>::find_places(const Indicator<Dim>& indicator, const AdaptSpec& adapt,
                                                        const std::vector<Vector<Dim>>& held) {
  const Problem<Dim>& problem = indicator.body.problem;
  const Mesh<Dim>& mesh = indicator.body.mesh;
  std::vector<Vector<Dim>> broken;
  std::vector<std::vector<Vector<Dim>>> stressed(size_classes);
  stressed[0] = held;
  for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell) {
    if (!may_be_singular(indicator, cell)) continue;
    const double base_size = size_of(Ball<Dim>(problem.base.corners(mesh.parents[cell])).radius, problem);
    if (base_size <= oversize) continue;
    if (indicator.is_broken(cell)) broken.push_back(centroid(mesh.corners(cell)));
    // Half of it, so that a rising load does not call for a new mesh at once.
    if (const double wanted = telling_size(indicator, cell, adapt) / 2; wanted < base_size)
      stressed[std::clamp(std::ilogb(wanted / oversize), 0, size_classes - 1)].push_back(centroid(mesh.corners(cell)));
  }
  return {std::move(broken), std::move(stressed)};
}

template <std::size_t Dim>
Grading<Dim>::Grading(const Problem<Dim>& problem, const Places& places, const Surroundings<Dim>& around)
    : problem_(problem), broken_(std::make_unique<Neighbourhood<Dim>>(around.gather(places.broken))) {
  for (const std::vector<Vector<Dim>>& some : places.stressed)
    stressed_.push_back(std::make_unique<Neighbourhood<Dim>>(around.gather(some)));
}

template <std::size_t Dim>
bool Grading<Dim>::may_hide(const Indicator<Dim>& indicator, std::size_t cell, const AdaptSpec& adapt) {
  const Body<Dim>& body = indicator.body;
  return body.is_coarse(cell) && may_be_singular(indicator, cell) &&
         size_of(Ball<Dim>(body.mesh.corners(cell)).radius, body.problem) > telling_size(indicator, cell, adapt);
}

template <std::size_t Dim>
bool Grading<Dim>::refines(const Vector<Dim>& centre, double radius, const Neighbourhood<Dim>& active,
                           double reach) const {
  const double length = problem_.spec.model.length.value;
  const double size = size_of(radius, problem_);
  if (size <= oversize / 2) return false;
  const double band = radius + length / 2;
  if (problem_.cracks.reaches(centre, band) || broken_->reaches(centre, band)) return true;
  if (size <= oversize) return false;
  for (int k = 0; k < std::ssize(stressed_) && std::ldexp(oversize, k) < size; ++k)
    if (stressed_[k]->reaches(centre, 2 * radius)) return true;
  return active.reaches(centre, reach + cells_per_ring * size * length);
}

template class Grading<2>;
template class Grading<3>;

}  // namespace amrc
