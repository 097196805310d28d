#include "physics/phase_field.hpp"

#include <algorithm>
#include <utility>
#include "fem/integrals.hpp"
#include "fem/material_points.hpp"
#include "parallel/shared_failure.hpp"
#include "parallel/threads.hpp"
#include "physics/newton.hpp"

namespace amrc {
namespace {

constexpr int most_flips = 3;  // a cell that a crack merely passes flips once or twice

/// Nearly all solves end within the full steps. Later ones are searched, in case the set of free nodes cycles.
constexpr NewtonOptions phase_field_newton{.max_iterations = 100, .full_steps = 30};
constexpr int most_halvings_of_v = 20;
constexpr int steps_per_tangent =
    4;  // the equation is nearly linear, so an old tangent serves while the same nodes are free
constexpr double error_per_change = 1e-3;     // a sweep that moves v by much need not be exact
constexpr double error_per_tolerance = 1e-2;  // the last sweep must be, or its error would hide the change
constexpr double relaxed_change = 3e-2;       // of the largest: a round that moves v this little leaves far less to do
constexpr double least_convexity = 1e-3;      // of the resistance: keeps a convex tangent regular without any stress

}  // namespace

template <std::size_t Dim>
PhaseField<Dim>::PhaseField(const Body<Dim>& body)
    : body_(body),
      all_cells_(body.all_cells()),
      drives_(body.cell_count()),
      switched_on_(body.cell_count()),
      flips_(body.cell_count()) {
  for (const Boundary<Dim>& boundary : body.problem.boundaries) {
    if (!boundary.tool) continue;
    under_tools_.resize(body.cell_count());
    for (std::size_t cell = 0; cell < under_tools_.size(); ++cell)
      under_tools_[cell] |= boundary.tool->protects(centroid(body.mesh.corners(cell))) ? 1 : 0;
  }
}

template <std::size_t Dim>
void PhaseField<Dim>::release_switches() {
  std::ranges::fill(flips_, 0);
  loaded_ = false;
}

template <std::size_t Dim>
void PhaseField<Dim>::load_cells(const Fields& fields, std::span<const int> cells) {
  const MaterialPoints<Dim> points(body_, fields);
  const std::span<const double> toughness_factor = fields.view(field::toughness_factor);
  // A store of a byte could change any member, so the loop has its own views, and stores bytes only when they change.
  const std::span<const std::uint8_t> under_tools = under_tools_;
  const std::span<std::uint8_t> switched_on = switched_on_;
  const std::span<std::uint8_t> flips = flips_;
  const std::span<Drive> drives = drives_;
  const bool counts_flips = loaded_;
  const auto load_cell = [=](std::size_t cell, const auto& solid, const auto& force) {
    const Response<Dim> state = solid.driving(points.driving(cell));
    const bool is_under_tool = !under_tools.empty() && under_tools[cell] != 0;
    const bool wanted = is_under_tool ? state.stress.i1() >= 0 : force.energy_drives(state.stress);
    bool on = switched_on[cell] != 0;
    if (wanted != on && flips[cell] < most_flips) [[unlikely]] {
      flips[cell] += counts_flips ? 1 : 0;
      switched_on[cell] = on = flips[cell] == most_flips ? !is_under_tool : wanted;
    }
    Drive drive = is_under_tool && !on ? Drive{} : force.drive(state.stress, state.energy, on);
    if (!toughness_factor.empty()) drive.toughness_factor = toughness_factor[cell];
    drives[cell] = drive;
  };
  for_each_range(cells.size(), cells_per_range, [&](std::size_t first, std::size_t end) {
    for_each_solid_and_force(body_, cells.subspan(first, end - first), load_cell);
  });
  loaded_ = true;
}

template <std::size_t Dim>
void PhaseField<Dim>::load(const Fields& fields) {
  has_loaded_band_ = false;
  if (body_.can_crack()) load_cells(fields, all_cells_);
}

template <std::size_t Dim>
void PhaseField<Dim>::load_anew(const Fields& fields) {
  constexpr double solver_rounding = 1e-8;
  release_switches();
  if (!body_.problem.solid.linear || fields.has(field::eigenstrain) || fields.has(field::fluid) ||
      fields.has(field::toughness_factor))
    return load(fields);
  const Halo& halo = body_.space.nodes.halo;
  scaled_u_.resize(fields.u().size());
  const double scale = inner(halo, scaled_u_, fields.u()) / inner(halo, scaled_u_, scaled_u_);
  double error = 0;
  double largest = 0;
  for (std::size_t i = 0; i < scaled_u_.size(); ++i) {
    scaled_u_[i] *= scale;
    error = std::max(error, std::abs(scaled_u_[i] - fields.u()[i]));
    largest = std::max(largest, std::abs(scaled_u_[i]));
  }
  if (!(scale > 0) || !std::isfinite(scale) || halo.comm.max(error) > solver_rounding * halo.comm.max(largest)) {
    scaled_u_ = fields.u();
    return load(fields);
  }
  for (Drive& drive : drives_) drive = {scale * scale * drive.elastic, scale * drive.strength};
}

template <std::size_t Dim>
Relaxation<Dim>* PhaseField<Dim>::relaxation() {
  if (!relaxation_)
    relaxation_ =
        body_.solvers().relaxes(body_.mesh.comm().size()) ? std::make_unique<Relaxation<Dim>>(body_) : nullptr;
  return relaxation_->get();
}

template <std::size_t Dim>
void PhaseField<Dim>::load_band(const Fields& fields, const Bounds& bounds) {
  has_loaded_band_ = true;
  relaxation()->select_moving(bounds);
  load_cells(fields, band());
}

template <std::size_t Dim>
void PhaseField<Dim>::relax(const Bounds& bounds, bool thorough, std::vector<double>& v) {
  has_relaxed_ = true;
  if (!has_loaded_band_) relaxation()->select_all(drives_, bounds, v);
  relaxation()->relax(drives_, bounds, thorough, v);
}

template <std::size_t Dim>
[[gnu::flatten]] void PhaseField<Dim>::assemble_residual(std::span<const double> v) {
  residual_.assign(v.size(), 0);
  stiffness_.assign(v.size(), 0);
  for (std::size_t index = 0; index < drives_.size(); ++index) {
    const PhaseCell<Dim> local = cell(index, v);
    const Vector<Dim + 1> residual = local.residual();
    // Across the profile's half-width of 2 eps, diffusion answers a uniform source f with a change of f / (4 R).
    const double stiffness = local.geometry.volume * Moments<Dim>::first *
                             (4 * local.drive.toughness_factor * local.law.resistance + local.curvature());
    for (std::size_t a = 0; a <= Dim; ++a) {
      residual_[body_.mesh.cells[index][a]] += residual[a];
      stiffness_[body_.mesh.cells[index][a]] += stiffness;
    }
  }
  body_.mesh.halo.sum(residual_);
  body_.mesh.halo.sum(stiffness_);
}

template <std::size_t Dim>
std::vector<double> PhaseField<Dim>::drift(const Bounds& bounds, const std::vector<double>& v) {
  assemble_residual(v);
  std::vector<double> change(v.size());
  for (std::size_t node = 0; node < v.size(); ++node)
    change[node] =
        std::clamp(-residual_[node] / stiffness_[node], bounds.lower[node] - v[node], bounds.upper[node] - v[node]);
  return change;
}

template <std::size_t Dim>
void PhaseField<Dim>::select_unknowns(const std::vector<std::uint8_t>& bound) {
  const Halo& halo = body_.mesh.halo;
  if (!solver_) solver_ = make_solver(halo, body_.solvers().for_scalar(halo.comm.size()));
  bound_ = bound;
  std::vector<int> cells;
  std::vector<int> nodes;
  for (int index = 0; index < static_cast<int>(drives_.size()); ++index) {
    if (std::ranges::min(at_nodes(bound, body_.mesh.cells[index])) != 0) continue;
    cells.push_back(index);
    for (const int node : body_.mesh.cells[index]) nodes.push_back(node);
  }
  solver_->analyse({.nodes_per_cell = Dim + 1,
                    .cells = cells,
                    .nodes = nodes,
                    .codes = body_.space.dissection.codes,
                    .order = body_.space.dissection.order,
                    .fixed = bound});
}

template <std::size_t Dim>
bool PhaseField<Dim>::factor(std::span<const double> v, bool convex) {
  return solver_->factor({.write = [&](int index, std::span<double> matrix) {
    PhaseCell<Dim> local = cell(index, v);
    local.is_convex = convex;
    if (convex)
      local.drive = {local.drive.elastic + least_convexity * local.drive.toughness_factor * local.law.resistance,
                     std::max(local.drive.strength, 0.0), local.drive.toughness_factor};
    local.write_tangent(matrix);
  }});
}

/// One solve. A node is bound if it sits on a bound and its residual presses it there. Steps are clipped to the bounds.
template <std::size_t Dim>
class PhaseField<Dim>::System final : public NewtonSystem {
 public:
  System(PhaseField& field, const Bounds& bounds, double tolerance, std::vector<double>& v)
      : field_(field),
        comm_(field.body_.mesh.comm()),
        bounds_(bounds),
        tolerance_(tolerance),
        v_(v),
        bound_(v.size()) {}

  bool is_solved() override {
    const std::vector<double> wanted = field_.drift(bounds_, v_);
    double error = 0;
    for (std::size_t node = 0; node < v_.size(); ++node) {
      bound_[node] = wanted[node] == 0 && (v_[node] == bounds_.lower[node] || v_[node] == bounds_.upper[node]);
      error = std::max(error, std::abs(wanted[node]));
    }

    return comm_.max(error) <= std::max(error_per_change * moved_, steps_ == 0 ? 0 : error_per_tolerance * tolerance_);
  }

  bool find_step() override {
    const bool other_nodes = comm_.any(bound_ != field_.bound_);
    if (other_nodes) field_.select_unknowns(bound_);
    step_ = field_.residual_;
    const bool renew =
        field_.body_.profile.is_cohesive || other_nodes || convex_ || must_search_ || steps_ % steps_per_tangent == 0;
    return has_step_ = (!renew || field_.factor(v_, convex_)) && field_.solver_->solve(step_, Accuracy::step);
  }

  bool take_step(bool may_shorten) override {
    must_search_ = must_search_ || may_shorten;
    std::vector<double> next(v_.size());
    for (int halvings = 0; halvings < most_halvings_of_v; ++halvings) {
      const double fraction = std::ldexp(1, -halvings);
      for (std::size_t node = 0; node < v_.size(); ++node)
        next[node] = std::clamp(v_[node] - fraction * step_[node], bounds_.lower[node], bounds_.upper[node]);
      if (must_search_ && gain_of(next) <= 0) continue;
      for (std::size_t node = 0; node < v_.size(); ++node)
        moved_ = std::max(moved_, std::abs(next[node] - std::exchange(v_[node], next[node])));
      moved_ = comm_.max(moved_);
      convex_ = false;
      ++steps_;
      return true;
    }
    return false;
  }

  /// A negative strength term can make the tangent indefinite. Without that term, the step still leads downhill. Whole
  /// steps could then leap between the bounds for ever, so from here on each must lower the potential.
  bool regularise() override {
    must_search_ = true;
    if (!std::exchange(convex_, true)) return true;
    if (has_step_) return false;
    throw SharedFailure("the phase field's equation cannot be solved; the loads may be far too large");
  }

 private:
  /// By how much the potential is lower at `next`, with the benefit of the doubt for its rounding.
  [[nodiscard]] double gain_of(std::span<const double> next) const {
    constexpr double rounding = 1e-14;
    double gain = 0;
    for (std::size_t cell = 0; cell < field_.body_.cell_count(); ++cell)
      if (const Cell<Dim>& nodes = field_.body_.mesh.cells[cell]; at_nodes(next, nodes) != at_nodes(v_, nodes)) {
        const double before = field_.cell(cell, v_).potential();
        gain += before - field_.cell(cell, next).potential() + rounding * std::abs(before);
      }
    return comm_.sum(gain);
  }

  PhaseField& field_;
  const Communicator& comm_;
  const Bounds& bounds_;
  double tolerance_;
  std::vector<double>& v_;
  std::vector<std::uint8_t> bound_;
  std::vector<double> step_;
  double moved_ = 0;  ///< the most that a step has moved a node
  int steps_ = 0;
  bool convex_ = false;
  bool has_step_ = false;
  bool must_search_ = false;
};

template <std::size_t Dim>
bool PhaseField<Dim>::solve(const Bounds& bounds, double tolerance, std::vector<double>& v) {
  expects(loaded_ && v.size() == body_.node_count() && bounds.lower.size() == v.size());
  if (Relaxation<Dim>* const relaxed = relaxation()) {
    double moved = 0;
    for (int round = 0; round < phase_field_newton.max_iterations; ++round) {
      relaxed->select_all(drives_, bounds, v);
      const double change = relaxed->relax(drives_, bounds, true, v);
      moved = std::max(moved, change);
      if (change <= std::max(relaxed_change * moved, error_per_tolerance * tolerance)) return true;
    }
    return false;
  }
  System system(*this, bounds, tolerance, v);
  return solve_by_newton(system, phase_field_newton);
}

template <std::size_t Dim>
void PhaseField<Dim>::solve_tangent(std::span<double> residual) {
  if (relaxes()) return relaxation()->solve_tangent(residual);
  body_.mesh.halo.sum(residual);
  solver_->solve(residual, Accuracy::rough);
}

template class PhaseField<2>;
template class PhaseField<3>;

}  // namespace amrc
