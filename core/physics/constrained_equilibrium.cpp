#include <cmath>
#include <numeric>
#include <utility>

#include "fem/integrals.hpp"
#include "linear/dense.hpp"
#include "physics/constraint_equations.hpp"
#include "physics/contact.hpp"
#include "physics/equilibrium.hpp"
#include "physics/unbalanced_forces.hpp"

namespace amrc {
namespace {

constexpr int most_rounds = 100;
constexpr int strict_rounds = 30;  // after these, a seat may pull a little, in case the set in contact cycles
constexpr double tolerated_pull = 1e-2;
constexpr double settled = 1e-5;         // of the largest displacement: a round that moves no more is the last
constexpr double motionless = 1e-8;      // of the body's extent; below it, the displacement may be all rounding
constexpr int loose_updates_served = 8;  // by one set of responses, which cost several loose solves each

double product(std::span<const double> a, std::span<const double> b) {
  return std::transform_reduce(a.begin(), a.end(), b.begin(), 0.0);
}

/// Solves for u together with the contact and the single unknowns. The inner solver sees all of those as prescribed.
/// Each round corrects the unknowns by Newton's method, with the response of u to each of them, and then the contact.
/// For a linear law one correction is exact.
template <std::size_t Dim>
class ConstrainedEquilibrium final : public Equilibrium {
 public:
  ConstrainedEquilibrium(const Body<Dim>& body, std::span<const DenseBlock> exterior,
                         std::unique_ptr<Equilibrium> inner)
      : body_(body),
        halo_(body.space.nodes.halo),
        exterior_(exterior.begin(), exterior.end()),
        inner_(std::move(inner)),
        outer_(boundary_facets(body.mesh, body.problem.base)),
        seats_(body, outer_),
        contact_(body, seats_),
        constraints_(body) {}

  [[nodiscard]] bool is_loose() const override { return inner_->is_loose(); }
  bool solve(const Loading& loading, Fields& fields) override { return iterate(loading, true, fields); }
  bool update(const Loading& loading, Fields& fields) override {
    const double before = fields.unknowns[unknown::factor];
    if (!iterate(loading, false, fields)) return false;
    if (loading.aim.scale > 0) calm_control(fields.unknowns[unknown::factor] - before, fields);
    return true;
  }

  /// The unknowns follow, so that their equations go on holding.
  void solve_tangent(std::span<double> forces, Accuracy accuracy) override {
    std::vector<double> errors(equations_.size(), 0);
    for (std::size_t i = 0; i < errors.size(); ++i)
      errors[i] =
          equations_[i].is_balance ? -product(responses_[i], forces) : product(equations_[i].by_softening, forces);
    inner_->solve_tangent(forces,
                          std::ranges::all_of(equations_, &ConstraintEquation::is_balance) ? accuracy : Accuracy::step);
    if (errors.empty()) return;
    for (std::size_t i = 0; i < errors.size(); ++i) errors[i] += product(equations_[i].weights, forces);
    halo_.comm.sum(errors);
    const std::vector<double> changes = changes_for(errors);
    for (std::size_t j = 0; j < changes.size(); ++j) add_scaled(forces, changes[j], responses_[j]);
  }

 private:
  /// A solution about which the responses are found.
  struct Linearisation {
    const Loading& given;
    const Loading& loading;  ///< as applied
    std::span<const double> unbalanced;
    const Fields& fields;
  };

  bool iterate(const Loading& given, bool is_thorough, Fields& fields) {
    if (!std::exchange(has_begun_, true)) contact_.start(fields.instant(given.instant.time), fields.u());
    fluids_.clear();
    for (const Fluid<Dim>& fluid : body_.problem.fluids)
      fluids_.push_back(fluid_opening(body_, outer_, fields, fluid.unknown));
    equations_ = constraints_.at(given, fluids_, fields);
    if (is_loose() && !is_thorough) {  // so inexact a u cannot tell which seats press
      const Loading loading = applied(given, fields.unknowns);
      if (!inner_->update(loading, fields)) return false;
      has_responses_ = has_responses_ && ++loose_updates_ % loose_updates_served != 0;
      correct(given, loading, fields);
      return true;
    }
    has_responses_ = false;
    may_lift_ = false;
    for (int round = 0; round < most_rounds; ++round) {
      const Loading loading = applied(given, fields.unknowns);
      if (!(is_thorough ? inner_->solve(loading, fields) : inner_->update(loading, fields))) return false;
      const double moved = adjust(given, loading, round < strict_rounds ? 0 : tolerated_pull, fields);
      if (std::isfinite(moved) && (!is_thorough || is_settled(moved, fields))) return holds_equations(fields);
    }
    return false;
  }

  /// After an inner solve, corrects the contact or, once that stays as it is, the unknowns. Returns the largest move,
  /// which is infinite if the seats in contact have changed.
  double adjust(const Loading& given, const Loading& loading, double pull, Fields& fields) {
    const auto update = [&](Contact<Dim>& contact) {
      return contact.update(fields.instant(given.instant.time), fields.u(), pull, may_lift_);
    };
    double moved = 0;
    // In a body at rest, rounding alone would decide which seats to release.
    if (Contact<Dim> trial = contact_;
        max_norm(halo_, fields.u()) < motionless * body_.problem.extent || !update(trial).of_set)
      moved = correct(given, loading, fields);
    const typename Contact<Dim>::Change change = update(contact_);
    moved = std::max(moved, change.of_offsets);
    has_responses_ = has_responses_ && !change.of_set && body_.problem.solid.linear;
    may_lift_ = may_lift_ || (change.holds_on && !change.of_set && is_settled(moved, fields));
    return change.of_set || change.holds_on ? std::numeric_limits<double>::infinity() : moved;
  }

  [[nodiscard]] bool is_settled(double moved, const Fields& fields) const {
    return moved <= settled * std::max(max_norm(halo_, fields.u()), motionless * body_.problem.extent);
  }

  /// A long cohesive band can answer a change of the factor so strongly that the control by dissipation swings from
  /// sweep to sweep. It is then made softer, for the rest of the step.
  void calm_control(double change, Fields& fields) {
    constexpr double lasting = 0.6;  // of the last change
    constexpr int telling_swings = 3;
    constexpr double softening = 1.5;
    const double last = std::exchange(last_change_, change);
    if (change * last < -lasting * last * last) ++swings_;
    if (swings_ < telling_swings) return;
    fields.unknowns[unknown::band_energy] *= softening;
    swings_ = 0;
  }

  /// What the inner solver is given.
  [[nodiscard]] Loading applied(const Loading& given, std::span<const double> unknowns) const {
    Loading loading = with_unknowns(body_, given, unknowns);
    on_all_ranks(halo_.comm, [&] { loading.bearings = seats_.slides(loading.instant); });
    contact_.add_bearings(loading.instant, loading.bearings);
    if (fluids_.empty()) return loading;
    std::vector<double> pressing(loading.force.size(), 0);
    for (std::size_t k = 0; k < fluids_.size(); ++k)
      add_scaled(pressing, unknowns[body_.problem.fluids[k].unknown], fluids_[k].forces);
    halo_.sum(pressing, Dim);
    add_scaled(loading.force, loading.inertia.load_factor, pressing);
    return loading;
  }

  /// Takes one of Newton's steps in the unknowns, and returns the largest change of u, or infinity if it was cut short.
  double correct(const Loading& given, const Loading& loading, Fields& fields) {
    if (equations_.empty()) return 0;
    const std::vector<double> unbalanced = unbalanced_forces(body_, exterior_, loading, fields, fields.u());
    if (!std::exchange(has_responses_, true)) find_responses({given, loading, unbalanced, fields});
    const std::vector<double> changes = changes_for(errors_at(fields, unbalanced));
    std::vector<double> shift(fields.u().size(), 0);
    for (std::size_t j = 0; j < changes.size(); ++j) add_scaled(shift, changes[j], responses_[j]);
    const double wanted = max_norm(halo_, shift);
    const double fraction = wanted > 0 ? std::min(longest_move(fields) / wanted, 1.0) : 1;
    for (std::size_t j = 0; j < changes.size(); ++j) fields.unknowns[equations_[j].unknown] += fraction * changes[j];
    add_scaled(fields.u(), fraction, shift);
    return fraction < 1 ? std::numeric_limits<double>::infinity() : wanted;
  }

  /// A body that rests on too few seats can tip freely, and one whole step would carry it through its tools.
  [[nodiscard]] double longest_move(const Fields& fields) const {
    constexpr double of_extent = 1e-3;
    constexpr double of_displacement = 2;
    if (std::ranges::none_of(body_.problem.boundaries, [](const Boundary<Dim>& each) { return each.tool.has_value(); }))
      return std::numeric_limits<double>::infinity();
    return std::max(of_extent * body_.problem.extent, of_displacement * max_norm(halo_, fields.u()));
  }

  [[nodiscard]] std::vector<double> errors_at(const Fields& fields, std::span<const double> unbalanced) const {
    std::vector<double> errors(equations_.size());
    for (std::size_t i = 0; i < errors.size(); ++i)
      errors[i] =
          equations_[i].is_balance ? product(responses_[i], unbalanced) : product(equations_[i].weights, fields.u());
    halo_.comm.sum(errors);
    for (std::size_t i = 0; i < errors.size(); ++i) errors[i] += equations_[i].rest(fields.unknowns);
    return errors;
  }

  /// A gauge that the factor does not move, or a volume that cannot open, leaves its equation unsolved.
  [[nodiscard]] bool holds_equations(const Fields& fields) const {
    constexpr double tolerated = 1e-3;
    return std::ranges::all_of(equations_, [&](const ConstraintEquation& equation) {
      if (equation.is_balance) return true;
      Vector<2> sums{};  // of the terms, and of their sizes
      for (std::size_t k = 0; k < equation.weights.size(); ++k)
        sums += Vector<2>{equation.weights[k] * fields.u()[k], std::abs(equation.weights[k] * fields.u()[k])};
      halo_.comm.sum(sums);
      const double rest = equation.rest(fields.unknowns);
      return std::abs(sums[0] + rest) <=
             tolerated * (sums[1] + std::abs(equation.rest(std::vector(fields.unknowns.size(), 0.0))));
    });
  }

  /// The change of the unbalanced forces by one unknown, while u changes by `response`. That gets the motion of the
  /// fixed
  /// nodes, and keeps that of the free ones.
  [[nodiscard]] std::vector<double> forces_by(std::size_t unknown, const Linearisation& at,
                                              std::vector<double>& response) const {
    const auto changed_by = [&](double step) {
      std::vector<double> unknowns = at.fields.unknowns;
      unknowns[unknown] += step;
      Loading changed = applied(at.given, unknowns);
      for (std::size_t k = 0; k < response.size(); ++k)
        if (body_.space.fixed[k] != 0) response[k] = (changed.displacement[k] - at.loading.displacement[k]) / step;
      return changed;
    };
    double step = std::max(1.0, std::abs(at.fields.unknowns[unknown]));
    Loading changed = changed_by(step);
    // A linear law allows any step, and a large one rounds least.
    if (const double reach = max_norm(halo_, response); reach > 0 && !body_.problem.solid.linear) {
      constexpr double small_motion = 1e-9;  // of the body's extent
      step = small_motion * body_.problem.extent / reach;
      changed = changed_by(step);
    }
    std::vector<double> u = at.fields.u();
    add_scaled(u, step, response);
    std::vector<double> forces = unbalanced_forces(body_, exterior_, changed, at.fields, u);
    for (std::size_t k = 0; k < forces.size(); ++k) forces[k] = (forces[k] - at.unbalanced[k]) / step;
    return forces;
  }

  /// Finds the response of u to one unknown, and returns the forces that it was last corrected by. The factors of a
  /// nonlinear law are those of an older tangent, whose error would swamp the stiffness of a slender part.
  std::vector<double> respond(std::size_t unknown, const Linearisation& at, std::vector<double>& response) {
    constexpr int most_refinements = 8;
    constexpr double refined = 1e-3;
    for (int refinements = 0;; ++refinements) {
      std::vector<double> forces = forces_by(unknown, at, response);
      std::vector<double> relief = forces;
      inner_->solve_tangent(relief, Accuracy::step);
      add_scaled(response, -1, relief);
      if (body_.problem.solid.linear || refinements == most_refinements ||
          max_norm(halo_, relief) <= refined * max_norm(halo_, response))
        return forces;
    }
  }

  /// This rank's part of a faint stiffness for a rigid boundary. It steadies one on a loose piece, whose own is lost in
  /// rounding, and changes no solution.
  [[nodiscard]] double steadying(std::span<const double> response) const {
    const double faint = body_.problem.solid.linear && !is_loose() ? 1e-10 : 1e-8;
    double sum = 0;
    for (std::size_t k = 0; k < response.size(); ++k) sum += body_.space.fixed[k] * response[k] * response[k];
    return faint * body_.problem.spec.materials[0].young * std::pow(body_.problem.extent / 100, Dim - 2) * sum;
  }

  /// Finds the response of u to each unknown, and the derivatives of the equations.
  void find_responses(const Linearisation& at) {
    const Fields& fields = at.fields;
    const std::size_t count = equations_.size();
    if (count == 0) return;
    responses_.assign(count, std::vector<double>(fields.u().size(), 0));
    jacobian_.assign(count * count, 0);
    std::vector<std::vector<double>> forces(count);
    for (std::size_t j = 0; j < count; ++j) {
      forces[j] = respond(equations_[j].unknown, at, responses_[j]);
      if (equations_[j].is_balance) jacobian_[j * count + j] = steadying(responses_[j]);
    }
    for (std::size_t k = 0; k < jacobian_.size(); ++k) {
      const std::size_t i = k % count;
      jacobian_[k] += equations_[i].is_balance ? product(responses_[i], forces[k / count])
                                               : product(equations_[i].weights, responses_[k / count]);
    }
    halo_.comm.sum(jacobian_);
    for (std::size_t k = 0; k < jacobian_.size(); ++k) {
      std::vector<double> unknowns(fields.unknowns.size(), 0);
      const double at_zero = equations_[k % count].rest(unknowns);
      const double step = unknowns[equations_[k / count].unknown] =
          std::max(1.0, std::abs(fields.unknowns[equations_[k / count].unknown]));
      jacobian_[k] += (equations_[k % count].rest(unknowns) - at_zero) / step;
    }
  }

  /// The changes of the unknowns that undo the errors. Each has a unit of its own, so rows and columns are scaled
  /// first.
  [[nodiscard]] std::vector<double> changes_for(std::vector<double> errors) const {
    constexpr int passes = 8;  // of Ruiz's scaling, each of which takes the root of what is left
    const std::size_t count = errors.size();
    if (count == 0) return {};
    std::vector<double> matrix = jacobian_;
    std::vector<double> units(count, -1);
    for (int pass = 0; pass < passes; ++pass) {
      std::vector<double> rows(count, std::numeric_limits<double>::min());
      std::vector<double> columns = rows;
      for (std::size_t k = 0; k < matrix.size(); ++k) {
        rows[k % count] = std::max(rows[k % count], std::abs(matrix[k]));
        columns[k / count] = std::max(columns[k / count], std::abs(matrix[k]));
      }
      const auto scale = [](double largest) {
        return largest > std::numeric_limits<double>::min() ? 1 / std::sqrt(largest) : 1;
      };
      for (std::size_t k = 0; k < matrix.size(); ++k) matrix[k] *= scale(rows[k % count]) * scale(columns[k / count]);
      for (std::size_t i = 0; i < count; ++i) {
        errors[i] *= scale(rows[i]);
        units[i] *= scale(columns[i]);
      }
    }
    std::vector<double> changes = least_squares(std::move(matrix), std::move(errors));
    std::ranges::transform(changes, units, changes.begin(), std::multiplies());
    return halo_.comm.broadcast(changes);
  }

  const Body<Dim>& body_;
  const Halo& halo_;
  std::vector<DenseBlock> exterior_;
  std::unique_ptr<Equilibrium> inner_;
  std::vector<ChildFacet> outer_;
  Seats<Dim> seats_;
  Contact<Dim> contact_;
  ConstraintEquations<Dim> constraints_;
  bool has_begun_ = false;
  bool has_responses_ = false;  ///< that still serve
  bool may_lift_ = false;
  int loose_updates_ = 0;
  double last_change_ = 0;  ///< of the factor
  int swings_ = 0;
  // Of the last solve.
  std::vector<FluidOpening> fluids_;
  std::vector<ConstraintEquation> equations_;
  std::vector<std::vector<double>> responses_;  ///< per equation: du by its unknown
  std::vector<double> jacobian_;                ///< column after column
};

}  // namespace

template <std::size_t Dim>
std::unique_ptr<Equilibrium> make_constrained_equilibrium(const Body<Dim>& body, std::span<const DenseBlock> exterior,
                                                          std::unique_ptr<Equilibrium> inner) {
  return std::make_unique<ConstrainedEquilibrium<Dim>>(body, exterior, std::move(inner));
}

template std::unique_ptr<Equilibrium> make_constrained_equilibrium(const Body<2>&, std::span<const DenseBlock>,
                                                                   std::unique_ptr<Equilibrium>);
template std::unique_ptr<Equilibrium> make_constrained_equilibrium(const Body<3>&, std::span<const DenseBlock>,
                                                                   std::unique_ptr<Equilibrium>);

}  // namespace amrc
