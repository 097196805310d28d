#include "physics/linear_part.hpp"

#include "linear/dense.hpp"
#include "physics/equilibrium.hpp"
#include "physics/finite_tangent.hpp"
#include "physics/stiffness.hpp"

namespace amrc {
namespace {

template <std::size_t Dim>
class SmallStrainPart final : public LinearPart {
 public:
  SmallStrainPart(const Body<Dim>& body, std::vector<int> cells, double mass_factor)
      : stiffness_(body, std::move(cells)), mass_factor_(mass_factor) {}

  [[nodiscard]] Sparsity sparsity() const override { return stiffness_.sparsity(); }

  bool factor(LinearSolver& solver, const Fields& fields) override {
    return stiffness_.factor(solver, fields.v(), mass_factor_);
  }

  void add_loads(const Loading& loading, std::span<const double> eigenstrain, std::span<double> forces) const override {
    stiffness_.add_loads(loading, eigenstrain, forces);
  }

 private:
  Stiffness<Dim> stiffness_;
  double mass_factor_;
};

/// With the inner forces r at u0, the balance is r + K (u - u0) = f.
template <std::size_t Dim>
class FiniteStrainPart final : public LinearPart {
 public:
  FiniteStrainPart(const Body<Dim>& body, std::vector<int> cells) : body_(body), tangent_(body, std::move(cells)) {}

  [[nodiscard]] Sparsity sparsity() const override { return tangent_.sparsity(); }

  bool factor(LinearSolver& solver, const Fields& fields) override {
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

 private:
  const Body<Dim>& body_;
  FiniteTangent<Dim> tangent_;
  std::vector<double> start_;
  std::vector<double> inner_forces_;
};

}  // namespace

template <std::size_t Dim>
std::unique_ptr<LinearPart> make_linear_part(const Body<Dim>& body, std::vector<int> cells, double mass_factor) {
  if (!body.problem.solid.linear) return std::make_unique<FiniteStrainPart<Dim>>(body, std::move(cells));
  return std::make_unique<SmallStrainPart<Dim>>(body, std::move(cells), mass_factor);
}

template std::unique_ptr<LinearPart> make_linear_part(const Body<2>&, std::vector<int>, double);
template std::unique_ptr<LinearPart> make_linear_part(const Body<3>&, std::vector<int>, double);

}  // namespace amrc
