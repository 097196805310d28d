#pragma once

#include <functional>

#include "problem/problem.hpp"

namespace amrc {

/// Receives a force at a point, and a moment, with a vertex of the part of the body on which they act.
template <std::size_t Dim>
using AddDeadLoad = std::function<void(int vertex, const Vector<Dim>& point, const Vector<rigid_modes<Dim>>& load)>;

/// Passes on all the prescribed forces, as the base mesh takes them, per unit of thickness.
template <std::size_t Dim>
void for_each_dead_load(const Problem<Dim>& problem, const Instant& instant, const AddDeadLoad<Dim>& add);

}  // namespace amrc
