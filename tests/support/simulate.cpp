#include "support/simulate.hpp"

#include <algorithm>

#include "problem/problem.hpp"

namespace amrc::test {

double measure(const StepRecord& record, const std::string& name) {
  return std::map(record.measures.begin(), record.measures.end()).at(name);
}

int Solution::sweeps() const {
  int total = 0;
  for (const StepRecord& step : steps) total += step.iterations;
  return total;
}

bool Solution::converged() const { return std::ranges::all_of(steps, &StepRecord::converged); }

const StepRecord& Solution::peak(const std::string& name) const {
  return *std::ranges::max_element(steps, {}, [&](const StepRecord& step) { return measure(step, name); });
}

double Solution::failure_time(const std::string& name) const {
  const StepRecord& highest = peak(name);
  for (const StepRecord& step : steps)
    if (step.step > highest.step && measure(step, name) < 0.02 * measure(highest, name)) return step.time;
  return std::numeric_limits<double>::infinity();
}

Solution simulate(const std::string& text, const Overrides& overrides, std::optional<MeshData> mesh,
                  const Communicator& comm) {
  const Case spec = parse(text, overrides);
  Stopwatch stopwatch;
  const auto simulation = Simulation::create(spec, mesh ? std::move(*mesh) : load_mesh(spec), comm, stopwatch);
  Solution run;
  while (!simulation->finished()) {
    run.steps.push_back(simulation->advance());
    if (simulation->finished() || run.last().step % spec.output.every == 0) run.frames.push_back(simulation->frame());
  }
  run.warnings = simulation->warnings();
  return run;
}

double crack_tip(const Frame& frame) {
  double tip = -std::numeric_limits<double>::infinity();
  for (std::size_t node = 0; node < frame.phase_field().size(); ++node)
    if (frame.phase_field()[node] <= CrackProfile().broken_below) tip = std::max(tip, frame.points[3 * node]);
  return tip;
}

}  // namespace amrc::test
