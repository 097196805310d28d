#include <utility>

#include "linear/dense.hpp"
#include "linear/local_iteration.hpp"
#include "physics/cell_weights.hpp"
#include "physics/equilibrium.hpp"

namespace amrc {
namespace {

// By how much the residual is reduced.
constexpr double step_reduction = 1e-8;    // at the start of a step, since errors add up over thousands of steps
constexpr double update_reduction = 1e-3;  // after a change of v, which the next sweep corrects

/// Keeps the forces that are left over, so that a change of v costs work only where it acts.
template <std::size_t Dim>
class WaveEquilibrium final : public Equilibrium {
 public:
  WaveEquilibrium(const Body<Dim>& body)
      : body_(body),
        halo_(body.mesh.halo),
        fixed_(body.space.fixed),
        iteration_(body.mesh, fixed_),
        weights_(body.cell_count()),
        lead_(fixed_.size(), 0) {}

  bool solve(const Loading& loading, Fields& fields) override {
    const Inertia& inertia = loading.inertia;
    expects(inertia.factor > 0);
    eigenstrain_ = fields.view(field::eigenstrain);
    std::vector<double>& u = fields.u();
    for (std::size_t i = 0; i < u.size(); ++i)  // at the last acceleration
      u[i] = fixed_[i] != 0 ? loading.displacement[i] : inertia.predicted[i] + lead_[i];
    take_motion(inertia, u);
    reweigh(loading, fields, [](int /*cell*/, const CellWeights& /*change*/) {});
    residual_ = halo_.own_share(loading.force);
    for (std::size_t cell = 0; cell < weights_.size(); ++cell) subtract(cell, weights_[cell], loading, residual_);
    halo_.sum(residual_, Dim);
    floor_ = step_reduction * iteration_.size_of(residual_);
    return reduce(floor_, loading, fields);
  }

  bool update(const Loading& loading, Fields& fields) override {
    std::vector<double> forces(residual_.size(), 0);
    reweigh(loading, fields, [&](int cell, const CellWeights& change) { subtract(cell, change, loading, forces); });
    halo_.sum(forces, Dim);
    add_scaled(residual_, 1, forces);
    return reduce(std::max(update_reduction * iteration_.size_of(forces), floor_), loading, fields);
  }

  void solve_tangent(std::span<double> forces, Accuracy accuracy) override {
    expects(accuracy == Accuracy::rough);
    halo_.sum(forces, Dim);
    iteration_.solve_roughly(forces);
  }

 private:
  void take_motion(const Inertia& inertia, const std::vector<double>& u) {
    straining_.resize(u.size());
    for (std::size_t i = 0; i < u.size(); ++i) {
      straining_[i] = u[i] + inertia.delayed[i];
      lead_[i] = u[i] - inertia.predicted[i];
    }
  }

  /// Brings the matrix up to date, and calls `changed(cell, difference)` for each cell that was not.
  template <class Changed>
  void reweigh(const Loading& loading, const Fields& fields, const Changed& changed) {
    std::vector<int> cells;
    for (int cell = 0; cell < static_cast<int>(weights_.size()); ++cell)
      if (const auto now = CellWeights::of(body_, cell, fields.v(), loading.inertia.factor);
          now.is_off(weights_[cell], 0)) {
        changed(cell, now - std::exchange(weights_[cell], now));
        cells.push_back(cell);
      }
    iteration_.renew(cells, [this](int cell, std::span<double> matrix) { weights_[cell].write(body_, cell, matrix); });
  }

  void subtract(std::size_t cell, const CellWeights& weights, const Loading& loading, std::span<double> forces) const {
    weights.subtract(body_, cell, straining_, lead_, forces);
    if (!eigenstrain_.empty())
      weights.add_expansion(body_, cell, eigenstrain_[cell] * loading.inertia.load_factor, forces);
  }

  bool reduce(double target, const Loading& loading, Fields& fields) {
    if (!iteration_.reduce(residual_, target, fields.u()))
      throw SharedFailure("the iterative solver did not converge. Set solver.linear = \"direct\"");
    take_motion(loading.inertia, fields.u());
    return true;
  }

  const Body<Dim>& body_;
  const Halo& halo_;
  std::span<const std::uint8_t> fixed_;
  LocalIteration<Dim> iteration_;
  std::vector<CellWeights> weights_;
  std::span<const double> eigenstrain_;  ///< of the fields last given to solve
  std::vector<double> straining_;        ///< u + delayed
  std::vector<double> lead_;             ///< u - predicted
  std::vector<double> residual_;         ///< complete at shared nodes
  double floor_ = 0;                     ///< the size of residual that is good enough for this step
};

}  // namespace

template <std::size_t Dim>
bool is_short_step(const Body<Dim>& body, double mass_factor) {
  // A cell that closes is stiff, however little mass it has left.
  if (mass_factor == 0 || body.problem.is_constrained() || !body.problem.solid.linear ||
      body.problem.spec.solver.linear != LinearMethod::automatic)
    return false;
  // The iterations grow as the root of stiffness over mass, and beyond this factors or multigrid win. A few poor cells
  // add only a few iterations.
  constexpr double bound = Dim == 2 ? 20 : 300;
  constexpr double poorest_cell = 100 * bound;
  constexpr int cells_per_poor_one = 200;
  std::size_t stiff = 0;
  double largest = 0;
  for (std::size_t cell = 0; cell < body.cell_count(); ++cell) {
    const Material& material = body.material(cell);
    double ratio = 0;
    for (const Vector<Dim>& gradient : body.geometry[cell].gradients) ratio += dot(gradient, gradient);
    ratio *= (material.elasticity.lambda + 2 * material.elasticity.mu) / (mass_factor * material.density);
    stiff += ratio > bound ? 1 : 0;
    largest = std::max(largest, ratio);
  }
  const Communicator& comm = body.mesh.comm();
  return comm.max(largest) < poorest_cell && cells_per_poor_one * comm.count(stiff) <= comm.count(body.cell_count());
}

template <std::size_t Dim>
std::unique_ptr<Equilibrium> make_wave_equilibrium(const Body<Dim>& body) {
  return std::make_unique<WaveEquilibrium<Dim>>(body);
}

template bool is_short_step(const Body<2>&, double);
template bool is_short_step(const Body<3>&, double);
template std::unique_ptr<Equilibrium> make_wave_equilibrium(const Body<2>&);
template std::unique_ptr<Equilibrium> make_wave_equilibrium(const Body<3>&);

}  // namespace amrc
