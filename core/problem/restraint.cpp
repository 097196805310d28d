#include "problem/restraint.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <map>
#include <numeric>
#include <set>
#include <utility>

#include "problem/dead_loads.hpp"
#include "problem/time_grid.hpp"

namespace amrc {
namespace {

// The least lever, over the body's extent, with which a support stops a rotation.
constexpr double lever_of_fixed = 1e-7;
constexpr double lever_of_normal = 1e-2;  // the normals of a round surface miss its axis by about this much
constexpr double lever_of_tool = 5e-2;    // a tool may first touch a node beside the true point of contact

/// The rigid motions that some supports rule out, as an orthonormal basis. Rotations are about `origin`, and in units
/// that move a point at `extent` from it by 1.
template <std::size_t Dim>
class Restraint {
 public:
  using Modes = Vector<rigid_modes<Dim>>;

  Restraint(const Vector<Dim>& origin, double extent) : origin_(origin), extent_(extent) {}

  /// The work of a force at a point, and of a moment, in each mode.
  [[nodiscard]] Modes work(const Vector<Dim>& point, Modes load) const {
    Vector<Dim> force{};
    std::copy_n(load.begin(), Dim, force.begin());
    for (std::size_t mode = Dim; mode < load.size(); ++mode)
      load[mode] = (load[mode] + dot(force, rigid_mode(mode, point - origin_))) / extent_;
    return load;
  }

  [[nodiscard]] Modes work_along(const Vector<Dim>& point, const Vector<Dim>& direction) const {
    Modes load{};
    std::ranges::copy(direction, load.begin());
    return work(point, load);
  }

  /// Of a support that holds one mode of a rigid body about `point`.
  [[nodiscard]] Modes work_in(const Vector<Dim>& point, std::size_t mode) const {
    Modes load{};
    load[mode] = mode < Dim ? 1 : extent_;
    return work(point, load);
  }

  void hold(const Modes& support, double least_lever = lever_of_fixed) {
    if (const Modes left = unrestrained(support); norm(left) > least_lever) basis_.push_back((1 / norm(left)) * left);
  }

  [[nodiscard]] Modes unrestrained(Modes motion) const {
    for (int pass = 0; pass < 2; ++pass)
      for (const Modes& known : basis_) motion = motion - dot(motion, known) * known;
    return motion;
  }

  [[nodiscard]] std::size_t held() const { return basis_.size(); }
  [[nodiscard]] bool is_whole() const { return held() == rigid_modes<Dim>; }

  [[nodiscard]] std::string freedom() const {
    for (std::size_t i = 0; i < Dim; ++i)
      if (norm(unrestrained(work_in(origin_, i))) > 1 - lever_of_fixed) return fmt::format("slide in {}", "xyz"[i]);
    return "rotate";
  }

 private:
  Vector<Dim> origin_;
  double extent_;
  std::vector<Modes> basis_;
};

/// What other supports hold at the nodes of a rigid boundary, as their work in its modes.
template <std::size_t Dim>
std::vector<Vector<rigid_modes<Dim>>> shared_supports(const Problem<Dim>& problem, const Boundary<Dim>& own,
                                                      const Restraint<Dim>& shared, const Location& where) {
  std::vector<Vector<rigid_modes<Dim>>> held;
  for (const Boundary<Dim>& other : problem.boundaries)
    for (int vertex = 0; vertex < std::ssize(problem.base.points) && &other != &own; ++vertex) {
      if (!own.place.has_vertex(vertex) || !other.place.has_vertex(vertex)) continue;
      if (other.rigid)
        throw InputError(
            {where, "it shares nodes with another rigid boundary", "Make one of the two, or narrow one with where"});
      for (std::size_t i = 0; i < Dim; ++i)
        if (other.displacement[i]) held.push_back(shared.work_in(problem.base.points[vertex], i));
    }
  return held;
}

/// A rigid boundary that crosses a plane of symmetry must stay in it.
template <std::size_t Dim>
void lock_shared_modes(const Problem<Dim>& problem, Boundary<Dim>& own, const Location& where) {
  Rigid<Dim>& rigid = *own.rigid;
  const auto was_free = rigid.is_free;
  Restraint<Dim> shared(rigid.centre, problem.extent);
  for (Vector<rigid_modes<Dim>>& support : shared_supports(problem, own, shared, where)) {
    for (std::size_t mode = 0; mode < support.size(); ++mode) {
      if (!was_free[mode]) support[mode] = 0;
      if (std::abs(support[mode]) > lever_of_fixed) rigid.is_free[mode] = false;
    }
    shared.hold(support);
  }
  if (std::cmp_greater(std::ranges::count(was_free, true) - std::ranges::count(rigid.is_free, true), shared.held()))
    throw InputError({where, "another support holds some of its nodes, and so ties its free motions to each other",
                      "Put its centre on that support, give those motions, or narrow one of the two with where"});
}

/// For each vertex, one vertex that stands for its connected part. A rigid boundary joins the parts that it holds.
template <std::size_t Dim>
std::vector<int> find_parts(const Problem<Dim>& problem) {
  std::vector<int> part(problem.base.points.size());
  std::iota(part.begin(), part.end(), 0);
  const auto root = [&](int vertex) {
    while (part[vertex] != vertex) vertex = part[vertex] = part[part[vertex]];
    return vertex;
  };
  for (const Cell<Dim>& cell : problem.base.cells)
    for (const int vertex : cell) part[root(vertex)] = root(cell[0]);
  for (const Boundary<Dim>& boundary : problem.boundaries)
    for (int vertex = 0, last = -1; vertex < std::ssize(part) && boundary.rigid; ++vertex)
      if (boundary.place.has_vertex(vertex))
        if (const int before = std::exchange(last, vertex); before >= 0) part[root(vertex)] = root(before);
  for (int& vertex : part) vertex = root(vertex);
  return part;
}

/// The connected parts of a body, with what holds each of them.
template <std::size_t Dim>
class Parts {
 public:
  explicit Parts(const Problem<Dim>& problem)
      : problem_(problem), points_(problem.base.points), part_(find_parts(problem)) {
    for (const int part : part_) {
      const auto [entry, is_new] = restraints_.try_emplace(part, points_[part], problem.extent);
      if (is_new && problem.spec.model.axisymmetric())  // a ring can only slide along its axis
        for (const std::size_t mode : {0, 2}) entry->second.hold(entry->second.work_in(points_[part], mode));
    }
    for (const Boundary<Dim>& boundary : problem.boundaries) hold_fixed(boundary);
    for (const Boundary<Dim>& boundary : problem.boundaries)
      if (boundary.normal_displacement || boundary.tool) hold_along_normals(boundary);
  }

  [[nodiscard]] std::vector<Anchor> anchors() {
    std::vector<Anchor> all;
    for (auto& [part, restraint] : restraints_) {
      if (!restraint.is_whole()) require_balance(part);
      while (!restraint.is_whole()) {
        all.push_back(next_anchor(part));
        restraint.hold(restraint.work_in(points_[all.back().vertex], all.back().component), 0);
      }
    }
    return all;
  }

 private:
  Restraint<Dim>& at(int vertex) { return restraints_.at(part_[vertex]); }

  void hold_fixed(const Boundary<Dim>& boundary) {
    for (int vertex = 0; vertex < std::ssize(points_); ++vertex)
      for (std::size_t mode = 0; mode < rigid_modes<Dim> && boundary.place.has_vertex(vertex); ++mode)
        if (boundary.rigid ? !boundary.rigid->is_free[mode] : mode < Dim && boundary.displacement[mode])
          at(vertex).hold(at(vertex).work_in(boundary.rigid ? boundary.rigid->centre : points_[vertex], mode));
  }

  void hold_along_normals(const Boundary<Dim>& boundary) {
    const BaseMesh<Dim>& base = problem_.base;
    for (int facet = 0; facet < std::ssize(base.boundary); ++facet) {
      const std::array<int, Dim> vertices = base.vertices(base.boundary[facet]);
      for (const int vertex : vertices) {
        if (boundary.tool ? !std::ranges::binary_search(boundary.tool->nearest, vertex)
                          : !boundary.place.has_face(vertices))
          continue;
        const Vector<Dim> outward = problem_.surface->above(facet, points_[vertex]).normal;
        const std::optional<Vector<Dim>> direction =
            boundary.tool ? boundary.tool->push(points_[vertex], outward) : outward;
        if (direction)
          at(vertex).hold(at(vertex).work_along(points_[vertex], *direction),
                          boundary.tool ? lever_of_tool : lever_of_normal);
        leans_.insert(part_[vertex]);
      }
    }
  }

  /// A part without loads that is merely left free is most likely a slip of the user's.
  void require_balance(int part) const {
    constexpr double tolerated = 0.01;  // of the sum of the loads' sizes; a polygon does not quite balance a circle's
    const Restraint<Dim>& restraint = restraints_.at(part);
    bool is_loaded = leans_.contains(part) || !problem_.fluids.empty();
    bool is_balanced = true;
    for (const double time : TimeGrid(problem_.spec.time, problem_.spec.parameters).samples())
      for (const double factor : {0.0, 1.0}) {
        typename Restraint<Dim>::Modes sum{};
        double size = 0;
        for_each_dead_load<Dim>(problem_, {time, factor}, [&](int vertex, const Vector<Dim>& point, const auto& load) {
          if (part_[vertex] != part) return;
          sum += restraint.work(point, load);
          size += norm(restraint.work(point, load));
        });
        is_loaded = is_loaded || size > 0;
        is_balanced = is_balanced && norm(restraint.unrestrained(sum)) <= tolerated * size;
      }
    if (is_loaded && is_balanced) return;
    const std::string what = restraints_.size() == 1
                                 ? "the body"
                                 : fmt::format("the separate part at ({:g})", fmt::join(points_[part], ", "));
    Location where =
        problem_.spec.boundaries.empty() ? problem_.spec.time.where : problem_.spec.boundaries.front().where;
    where.key = "boundary";
    throw InputError({where,
                      fmt::format("{} is free to {}{}", what, restraint.freedom(),
                                  is_balanced ? "" : ", and its loads are not in balance"),
                      "Hold it with a displacement condition; one point is enough, as in at = [0, 0] with ux = 0"});
  }

  /// The component that does most against the motions that are left. Where a tool touches, it stands in for friction,
  /// and that of a tool that moves is the first choice.
  [[nodiscard]] Anchor next_anchor(int part) const {
    std::vector<double> weights(points_.size(), 1);
    for (const Boundary<Dim>& boundary : problem_.boundaries) {
      for (int vertex = 0; vertex < std::ssize(points_); ++vertex)
        if (boundary.rigid && boundary.place.has_vertex(vertex)) weights[vertex] = 0;
      if (boundary.tool)
        for (const int vertex : boundary.tool->nearest)
          weights[vertex] *= std::ranges::all_of(boundary.tool->motion, &Expression::is_constant) ? 2 : 3;
    }
    const Restraint<Dim>& restraint = restraints_.at(part);
    Anchor best;
    double most = -1;
    for (int vertex = 0; vertex < std::ssize(points_); ++vertex)
      for (std::size_t i = 0; i < Dim && part_[vertex] == part; ++i)
        if (const double gain = weights[vertex] * norm(restraint.unrestrained(restraint.work_in(points_[vertex], i)));
            gain > (1 + lever_of_fixed) * most) {
          most = gain;
          best = {vertex, i};
        }
    return best;
  }

  const Problem<Dim>& problem_;
  const std::vector<Vector<Dim>>& points_;
  std::vector<int> part_;
  std::map<int, Restraint<Dim>> restraints_;
  std::set<int> leans_;  ///< the parts that rest on a tool or slide on a support
};

}  // namespace

template <std::size_t Dim>
void restrain(Problem<Dim>& problem) {
  for (std::size_t index = 0; index < problem.boundaries.size(); ++index)
    if (problem.boundaries[index].rigid)
      lock_shared_modes(problem, problem.boundaries[index], problem.spec.boundaries[index].where);
  if (!problem.spec.model.dynamic) problem.anchors = Parts<Dim>(problem).anchors();
}

template void restrain(Problem<2>&);
template void restrain(Problem<3>&);

}  // namespace amrc
