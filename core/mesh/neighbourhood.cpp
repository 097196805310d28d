#include "mesh/neighbourhood.hpp"

#include <nanoflann.hpp>

#include "mesh/bounding_box.hpp"

namespace amrc {
namespace {

template <std::size_t Dim>
struct Cloud {
  std::vector<Vector<Dim>> points;

  [[nodiscard]] std::size_t kdtree_get_point_count() const { return points.size(); }
  [[nodiscard]] double kdtree_get_pt(std::size_t point, std::size_t axis) const { return points[point][axis]; }
  template <class Box>
  bool kdtree_get_bbox(Box& /*box*/) const {
    return false;
  }
};

/// A nanoflann result set that stops at the first point in range.
struct FirstHit {
  double squared_range = 0;
  bool found = false;

  // NOLINTBEGIN(readability-identifier-naming): nanoflann's names
  [[nodiscard]] double worstDist() const { return squared_range; }
  [[nodiscard]] bool full() const { return found; }
  bool addPoint(double /*squared_distance*/, std::size_t /*point*/) {
    found = true;
    return false;
  }
  void sort() {}
  // NOLINTEND(readability-identifier-naming)
};

/// One that keeps them all.
struct AllHits {
  double squared_range = 0;
  std::vector<std::size_t> found{};

  // NOLINTBEGIN(readability-identifier-naming): nanoflann's names
  [[nodiscard]] double worstDist() const { return squared_range; }
  [[nodiscard]] static bool full() { return true; }
  bool addPoint(double /*squared_distance*/, std::size_t point) {
    found.push_back(point);
    return true;
  }
  void sort() {}
  // NOLINTEND(readability-identifier-naming)
};

}  // namespace

template <std::size_t Dim>
struct Neighbourhood<Dim>::Tree {
  explicit Tree(std::vector<Vector<Dim>> seeds) : cloud{std::move(seeds)}, index(Dim, cloud), box(cloud.points) {}

  Cloud<Dim> cloud;
  nanoflann::KDTreeSingleIndexAdaptor<nanoflann::L2_Simple_Adaptor<double, Cloud<Dim>>, Cloud<Dim>, Dim> index;
  BoundingBox<Dim> box;
};

template <std::size_t Dim>
Neighbourhood<Dim>::Neighbourhood(std::vector<Vector<Dim>> seeds)
    : tree_(seeds.empty() ? nullptr : std::make_unique<Tree>(std::move(seeds))) {}

template <std::size_t Dim>
Neighbourhood<Dim>::~Neighbourhood() = default;

template <std::size_t Dim>
bool Neighbourhood<Dim>::reaches(const Vector<Dim>& point, double distance) const {
  if (!tree_) return false;
  for (std::size_t i = 0; i < Dim; ++i)  // most of the mesh is far from any crack tip
    if (point[i] < tree_->box.low[i] - distance || point[i] > tree_->box.high[i] + distance) return false;
  FirstHit hit{distance * distance};
  tree_->index.findNeighbors(hit, point.data(), {});
  return hit.found;
}

template <std::size_t Dim>
std::vector<std::size_t> Neighbourhood<Dim>::within(const Vector<Dim>& point, double distance) const {
  AllHits hits{distance * distance};
  if (tree_) tree_->index.findNeighbors(hits, point.data(), {});
  return std::move(hits.found);
}

template class Neighbourhood<2>;
template class Neighbourhood<3>;

}  // namespace amrc
