#pragma once

#include <limits>

#include <functional>
#include <optional>
#include "parallel/stopwatch.hpp"
#include "physics/equilibrium.hpp"
#include "physics/phase_field.hpp"
#include "stepping/acceleration.hpp"

namespace amrc {

/// What a run of sweeps may do before it gives up.
struct Allowance {
  int sweeps = 0;
  double fracture_energy = std::numeric_limits<double>::infinity();  ///< how much it may grow from the start of the run
  double displacement = std::numeric_limits<double>::infinity();
};

struct Outcome {
  enum class Reason {
    converged,
    out_of_sweeps,
    cracked_too_much,
    no_equilibrium,
    came_apart,   ///< the displacement has passed its allowance
    left_domain,  ///< a coarse cell is active, or a crack tip has reached the rim or may outrun its fluid
    stopped,      ///< by the monitor
  };
  Reason reason = Reason::converged;
  int sweeps = 0;
  double change = 0;  ///< of v in the last sweep that got so far, in the norm of the tolerance
};

/// The two calls of a Monitor, for a run of sweeps.
struct SweepWatch {
  std::function<bool(const Outcome& so_far)> hear;
  std::function<bool(const Outcome& so_far)> attend;

  /// Makes both calls as a Monitor expects them, where all ranks take part in the sweeps. Collective.
  [[nodiscard]] bool goes_on(const Communicator& comm, const Outcome& so_far) const {
    return !comm.any(comm.is_root() && hear(so_far)) || attend(so_far);
  }
};

/// What a run of sweeps works under.
struct SweepConditions {
  const Loading& loading;
  const Bounds& bounds;
  const AdaptSpec& adapt;
  Allowance allowance;
  bool goes_on = false;  ///< whether earlier sweeps of this step have left u nearly in equilibrium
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
  /// Keeps references to the body and the stopwatch.
  Staggered(const Body<Dim>& body, std::unique_ptr<Equilibrium> equilibrium, CellMarks marks, Stopwatch& stopwatch);

  /// Sweeps until one of the reasons of an Outcome holds. Collective over the body's ranks.
  Outcome run(const SweepConditions& conditions, const SweepWatch& watch, Fields& fields);

  /// The driving forces of the last sweep.
  [[nodiscard]] const std::vector<Drive>& drives() const { return phase_field_.drives(); }

  /// Solves for u alone, and returns whether it has found an equilibrium.
  [[nodiscard]] bool equilibrate(const Loading& loading, Fields& fields) {
    return equilibrium_->solve(loading, fields);
  }

 private:
  /// How much of the body a sweep looks at, and how exact it is. Only loose sweeps keep to the band.
  enum class Scope { band, body, thorough };

  [[nodiscard]] bool is_loose() const { return equilibrium_->is_loose() && body_.can_crack(); }
  [[nodiscard]] Scope first_scope(const SweepConditions& conditions) const;
  [[nodiscard]] Scope next_scope(Scope last, int sweeps, double change_in_tolerances) const;

  /// The first half of a sweep, which solves for u and loads the phase field. Returns a reason if the run ends there.
  [[nodiscard]] std::optional<Outcome::Reason> start_sweep(Scope scope, const SweepConditions& conditions,
                                                           const Loading& loading, Fields& fields);
  /// Loads the phase field, and returns whether the sweeps can stay on this mesh and patch.
  [[nodiscard]] bool load(Scope scope, const SweepConditions& conditions, const Fields& fields);
  /// The second half. Returns whether v solves its equation.
  [[nodiscard]] bool end_sweep(Scope scope, const Bounds& bounds, std::vector<double>& v);
  /// Moves the fields from a sweep's output to the next one's input.
  void extrapolate(Accelerator& accelerator, const Loading& loading, const std::vector<double>& input, Fields& fields);

  const Body<Dim>& body_;
  CellMarks marks_;
  Stopwatch& stopwatch_;
  std::unique_ptr<Equilibrium> equilibrium_;
  PhaseField<Dim> phase_field_;
};

}  // namespace amrc
