#include "physics/linear_part.hpp"

#include "linear/dense.hpp"
#include "physics/crack_closure.hpp"
#include "physics/equilibrium.hpp"
#include "physics/finite_tangent.hpp"
#include "physics/stiffness.hpp"

namespace amrc {
namespace {

template <std::size_t Dim>
class SmallStrainPart final : public LinearPart {
 public:
  SmallStrainPart(const Body<Dim>& body, std::vector<int> cells) : stiffness_(body, std::move(cells)) {}

  [[nodiscard]] Sparsity sparsity() const override { return stiffness_.sparsity(); }

  bool factor(LinearSolver& solver, const Loading& loading, const Fields& fields) override {
    return stiffness_.factor(solver, fields.v(), loading.inertia.factor);
  }

  void add_loads(const Loading& loading, std::span<const double> eigenstrain, std::span<double> forces) const override {
    stiffness_.add_loads(loading, eigenstrain, forces);
  }

  [[nodiscard]] bool holds_at(const Loading& /*loading*/, const Fields& /*fields*/) const override { return true; }

 private:
  Stiffness<Dim> stiffness_;
};

/// Cracks stay as open or as closed as they were.
template <std::size_t Dim>
class ClosingPart final : public LinearPart {
 public:
  ClosingPart(const Body<Dim>& body, std::vector<int> cells) : body_(body), stiffness_(body, std::move(cells)) {}

  [[nodiscard]] Sparsity sparsity() const override { return stiffness_.sparsity(); }

  bool factor(LinearSolver& solver, const Loading& loading, const Fields& fields) override {
    closure_ = std::make_unique<CrackClosure<Dim>>(body_, sparsity().cells, loading, fields);
    return stiffness_.factor(solver, fields.v(), loading.inertia.factor, closure_->matrices());
  }

  void add_loads(const Loading& loading, std::span<const double> eigenstrain, std::span<double> forces) const override {
    stiffness_.add_loads(loading, eigenstrain, forces);
    closure_->add_loads(loading, eigenstrain, forces);
  }

  [[nodiscard]] bool holds_at(const Loading& loading, const Fields& fields) const override {
    constexpr double tolerance = 1e-3;  // of the stress; the frozen v is off by more
    const CrackClosure<Dim> exact(body_, sparsity().cells, loading, fields);
    const double error = body_.mesh.comm().sum(closure_->error_against(exact, fields.u()));
    if (error == 0) return true;
    const MaterialPoints<Dim> points(body_, fields);
    double energy = 0;
    for_each_solid(body_, [&](std::size_t cell, const auto& solid) {
      energy += body_.geometry[cell].volume * solid.degraded(points[cell]).energy;
    });
    return error <= tolerance * tolerance * 2 * body_.mesh.comm().sum(energy);
  }

 private:
  const Body<Dim>& body_;
  Stiffness<Dim> stiffness_;
  std::unique_ptr<CrackClosure<Dim>> closure_;
};

/// With the inner forces r at u0, the balance is r + K (u - u0) = f.
template <std::size_t Dim>
class FiniteStrainPart final : public LinearPart {
 public:
  FiniteStrainPart(const Body<Dim>& body, std::vector<int> cells) : body_(body), tangent_(body, std::move(cells)) {}

  [[nodiscard]] Sparsity sparsity() const override { return tangent_.sparsity(); }

  bool factor(LinearSolver& solver, const Loading& /*loading*/, const Fields& fields) override {
    start_ = fields.u();
    inner_forces_.assign(start_.size(), 0);
    const std::vector<double> degradations = body_.degradations(fields.v());
    for (const int cell : sparsity().cells) {
      const DegradedDeformation<Dim> local(rubber_of(body_, cell), body_.space.gradient(cell, start_),
                                           degradations[cell]);
      add_inner_forces(body_, cell, local, start_, inner_forces_);
    }
    return tangent_.factor_rounded(solver, start_, degradations, stale_tolerance);
  }

  void add_loads(const Loading& loading, std::span<const double> /*eigenstrain*/,
                 std::span<double> forces) const override {
    std::vector<double> change = loading.displacement;
    add_scaled(change, -1, start_);
    tangent_.subtract(change, forces);
    add_scaled(forces, -1, inner_forces_);
  }

  [[nodiscard]] bool holds_at(const Loading& /*loading*/, const Fields& /*fields*/) const override { return false; }

 private:
  const Body<Dim>& body_;
  FiniteTangent<Dim> tangent_;
  std::vector<double> start_;
  std::vector<double> inner_forces_;
};

}  // namespace

template <std::size_t Dim>
std::unique_ptr<LinearPart> make_linear_part(const Body<Dim>& body, std::vector<int> cells) {
  if (body.problem.solid.linear) return std::make_unique<SmallStrainPart<Dim>>(body, std::move(cells));
  if (body.problem.solid.finite_strain) return std::make_unique<FiniteStrainPart<Dim>>(body, std::move(cells));
  return std::make_unique<ClosingPart<Dim>>(body, std::move(cells));
}

template std::unique_ptr<LinearPart> make_linear_part(const Body<2>&, std::vector<int>);
template std::unique_ptr<LinearPart> make_linear_part(const Body<3>&, std::vector<int>);

}  // namespace amrc
