#pragma once

#include <limits>

#include "physics/equilibrium.hpp"
#include "physics/phase_field.hpp"
#include "stepping/stopwatch.hpp"

namespace amrc {

/// What a run of sweeps may do before it gives up.
struct Allowance {
  int sweeps = 0;
  double fracture_energy = std::numeric_limits<double>::infinity();  ///< its growth
  double displacement = std::numeric_limits<double>::infinity();
};

struct Outcome {
  enum class Reason {
    converged,
    out_of_sweeps,
    cracked_too_much,
    no_equilibrium,
    came_apart,   ///< the displacement has passed its allowance
    left_domain,  ///< a coarse cell is active, or a crack tip has reached the rim
  };
  Reason reason = Reason::converged;
  int sweeps = 0;
};

/// Marks on the cells of the body that is swept.
struct CellMarks {
  std::vector<std::uint8_t> wake{};  ///< its fracture energy does not count
  std::vector<std::uint8_t> rim{};   ///< too near the edge of a patch for a crack tip; empty for the whole body
};

/// The inner loop of the paper's Algorithm 1, on the whole body or on a patch: solve for u, test the indicator, solve
/// for v. What it accepts is always the output of a real sweep.
template <std::size_t Dim>
class Staggered {
 public:
  /// Keeps references to the body, `fixed` and the stopwatch.
  Staggered(const Body<Dim>& body, std::span<const std::uint8_t> fixed, std::unique_ptr<Equilibrium> equilibrium,
            CellMarks marks, Stopwatch& stopwatch);

  /// Collective over the body's ranks.
  Outcome run(const Loading& loading, const Bounds& bounds, const AdaptSpec& adapt, Allowance allowance,
              Fields& fields);

 private:
  [[nodiscard]] bool must_stop(const std::vector<double>& v, const Bounds& bounds, const AdaptSpec& adapt) const;

  const Body<Dim>& body_;
  std::span<const std::uint8_t> fixed_;
  CellMarks marks_;
  Stopwatch& stopwatch_;
  std::unique_ptr<Equilibrium> equilibrium_;
  PhaseField<Dim> phase_field_;
};

}  // namespace amrc
