#pragma once

#include <any>
#include <functional>
#include <optional>

#include "parallel/stopwatch.hpp"
#include "processes/state.hpp"

namespace amrc {

/// Some columns of the history: their names, and the collective function that gives their values after a step.
template <std::size_t Dim>
struct Columns {
  std::vector<std::string> names{};
  std::function<std::vector<double>(const State<Dim>&)> values{};
  bool is_per_thickness = false;  ///< whether the values are forces or energies
  bool is_late = false;           ///< whether they go after the released columns of all others
};

/// What a process is given at the start of a step, and again after each remesh within the step.
template <std::size_t Dim>
struct StepStart {
  State<Dim>& state;  ///< its time is the end of the step
  double duration;
  Loading& loading;
  std::any& cache;  ///< the process's own, which is emptied when the mesh changes
  Stopwatch& stopwatch;
};

/// Physics that goes on beside the mechanics and the phase field, such as heat or inertia. It is called per step or per
/// remesh, never per cell, and it acts on the mechanics through the loading and the shared fields of fem/fields.hpp.
///
/// A process is constant: all that it remembers is in the State. The calls that take a state are collective.
template <std::size_t Dim>
class Process {
 public:
  Process() = default;
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  virtual ~Process() = default;

  /// Adds its fields and scalars to the state at t = 0.
  virtual void initialise(State<Dim>& state) const = 0;
  /// Called once the initial cracks have their profile of v.
  virtual void after_initial_cracks(State<Dim>& /*state*/) const {}
  /// Computes its fields of the kind Carry::derive, on a new or a loaded mesh.
  virtual void derive_fields(State<Dim>& /*state*/) const {}
  [[nodiscard]] virtual Columns<Dim> columns() const { return {}; }

  /// It may be called several times for one step, so it must start from the values of the last step each time.
  virtual void begin_step(const StepStart<Dim>& /*start*/) const {}
  /// Looks at a converged solution. If it returns false, the step is begun again and goes on from that solution.
  virtual bool settles(State<Dim>& /*state*/) const { return true; }
  /// Completes the solution of an accepted step, before that is measured.
  virtual void end_step(State<Dim>& /*state*/, double /*duration*/) const {}
  /// Commits the measured step to its history. Returns the time to skip before the next step.
  virtual double commit_step(State<Dim>& /*state*/) const { return 0; }

  virtual void before_remesh(State<Dim>& /*state*/) const {}
  /// Called as soon as the fields are on the new mesh, before anything reads them.
  virtual void after_transfer(State<Dim>& /*state*/) const {}

  /// `severed` marks the nodes that were given v = 0 to keep a crack open.
  virtual void after_remesh(State<Dim>& /*state*/, const std::vector<std::uint8_t>& /*severed*/) const {}

  /// The work that it has done on the body so far, less the energy that it holds.
  [[nodiscard]] virtual double energy_supplied(const State<Dim>& /*state*/) const { return 0; }

  /// If it unloads crack tips for a while: how long a cell that has been active must stay fine.
  [[nodiscard]] virtual std::optional<double> hold_time(const Material& /*material*/) const { return std::nullopt; }
  /// Whether forces at this time can be compared with earlier ones, to tell that the body has failed.
  [[nodiscard]] virtual bool ends_load_cycle(double /*time*/) const { return true; }
};

template <std::size_t Dim>
using Processes = std::vector<std::unique_ptr<const Process<Dim>>>;

// Each of these returns null if the problem has no such process, and otherwise keeps a reference to the problem.
template <std::size_t Dim>
std::unique_ptr<Process<Dim>> make_inertia(const Problem<Dim>& problem);
template <std::size_t Dim>
std::unique_ptr<Process<Dim>> make_heat(const Problem<Dim>& problem);
template <std::size_t Dim>
std::unique_ptr<Process<Dim>> make_fatigue(const Problem<Dim>& problem);
template <std::size_t Dim>
std::unique_ptr<Process<Dim>> make_crack_length(const Problem<Dim>& problem);
template <std::size_t Dim>
std::unique_ptr<Process<Dim>> make_onset_watch(const Problem<Dim>& problem);
template <std::size_t Dim>
std::unique_ptr<Process<Dim>> make_crack_normals(const Problem<Dim>& problem);
template <std::size_t Dim>
std::unique_ptr<Process<Dim>> make_dissipation_control(const Problem<Dim>& problem);
template <std::size_t Dim>
std::unique_ptr<Process<Dim>> make_fluid_spread(const Problem<Dim>& problem);
template <std::size_t Dim>
std::unique_ptr<Process<Dim>> make_plastic_flow(const Problem<Dim>& problem);

/// The problem's processes. Each is registered here, in the order of its calls, columns and output fields.
template <std::size_t Dim>
Processes<Dim> make_processes(const Problem<Dim>& problem) {
  Processes<Dim> processes;
  for (const auto make :
       {make_inertia<Dim>, make_heat<Dim>, make_fatigue<Dim>, make_crack_length<Dim>, make_crack_normals<Dim>,
        make_dissipation_control<Dim>, make_fluid_spread<Dim>, make_plastic_flow<Dim>, make_onset_watch<Dim>})
    if (auto process = make(problem)) processes.push_back(std::move(process));
  return processes;
}

}  // namespace amrc
