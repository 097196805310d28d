#pragma once

#include <variant>

#include "fem/body.hpp"
#include "fem/crack_fluid.hpp"

namespace amrc {

/// Gives each cell's solid law its input. It is a view of the body and of the fields' arrays, which must stay in place.
template <std::size_t Dim>
class MaterialPoints {
 public:
  MaterialPoints(const Body<Dim>& body, const Fields& fields)
      : body_(body),
        u_(fields.u()),
        v_(fields.v()),
        eigenstrain_(fields.view(field::eigenstrain)),
        fluid_(fields.view(field::fluid)),
        unknowns_(fields.unknowns),
        history_(fields.view(body.problem.solid.plastic ? field::plastic_state : field::solid_history)),
        history_size_(history_.empty() ? 0 : history_.size() / body.cell_count()) {
    expects(u_.size() == body.space.size() && v_.size() == body.node_count());
    expects(eigenstrain_.empty() || eigenstrain_.size() == body.cell_count());
    expects(body.cell_count() == 0 || body.problem.solid.plastic ||
            history_size_ == body.material(0).history_size(Dim));
  }

  [[nodiscard]] MaterialPoint<Dim> operator[](std::size_t cell) const {
    Gradient<Dim> gradient = body_.space.gradient(cell, u_);
    if (!eigenstrain_.empty())
      gradient.add(-eigenstrain_[cell], body_.material(cell).elasticity.template identity<Dim>());
    return with_gradient(cell, gradient);
  }

  /// The point that drives v, to which a fluid adds its pressure.
  [[nodiscard]] MaterialPoint<Dim> driving(std::size_t cell) const {
    MaterialPoint<Dim> point = (*this)[cell];
    if (!fluid_.empty() && fluid_[cell] > 0)
      point.gradient.add(unknowns_[static_cast<std::size_t>(fluid_[cell])],
                         strain_per_pressure(body_.geometry[cell], body_.material(cell).elasticity));
    return point;
  }

  /// The cell's point at another strain than that of the fields.
  [[nodiscard]] MaterialPoint<Dim> with_gradient(std::size_t cell, const Gradient<Dim>& gradient) const {
    return {gradient, body_.degradation(cell, v_), history_.subspan(cell * history_size_, history_size_),
            body_.is_coarse(cell) && body_.moments(cell, v_).of_v() < body_.profile.core_below};
  }

  /// The degraded plastic work per volume that the cell's history holds, or 0 if it is no metal.
  [[nodiscard]] double plastic_work(std::size_t cell) const {
    const auto* metal = std::get_if<Metal>(&body_.material(cell).solid);
    if (metal == nullptr) return 0;
    return body_.degradation(cell, v_) *
           metal->plasticity.work(PlasticState<Dim>::read(history_.subspan(cell * history_size_)));
  }

 private:
  const Body<Dim>& body_;
  std::span<const double> u_;
  std::span<const double> v_;
  std::span<const double> eigenstrain_;
  std::span<const double> fluid_;
  std::span<const double> unknowns_;
  std::span<const double> history_;
  std::size_t history_size_;
};

/// Calls `kernel(cell, solid)` for every cell, with its solid law as that law's own type. The variant is visited once
/// per run of cells, so the loop is compiled for each law, and what a law does not read of a point costs nothing.
template <std::size_t Dim, class Kernel>
void for_each_solid(const Body<Dim>& body, const Kernel& kernel) {
  for (const CellRun& run : body.runs)
    std::visit(
        [&]<class Solid>(const Solid& /*first*/) __attribute__((flatten)) {
          for (std::size_t cell = run.first; cell < run.end; ++cell)
            kernel(cell, std::get<Solid>(body.material(cell).solid));
        },
        body.material(run.first).solid);
}

/// Calls `kernel(cell, solid, force)` in the same way, with the cell's strength force too, for some cells in ascending
/// order.
template <std::size_t Dim, class Kernel>
void for_each_solid_and_force(const Body<Dim>& body, std::span<const int> cells, const Kernel& kernel) {
  auto next = cells.begin();
  for (const CellRun& run : body.runs)
    std::visit(
        [&]<class Solid, class Force>(const Solid& /*first*/, const Force& /*first*/) __attribute__((flatten)) {
          for (; next != cells.end() && static_cast<std::size_t>(*next) < run.end; ++next)
            kernel(*next, std::get<Solid>(body.material(*next).solid), std::get<Force>(body.material(*next).force));
        },
        body.material(run.first).solid, body.material(run.first).force);
}

}  // namespace amrc
