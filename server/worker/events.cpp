#include "server/worker/events.hpp"

#include <spdlog/spdlog.h>

#include "input/text.hpp"

namespace amrc {
namespace {

v1::Step to_message(const StepRecord& record) {
  v1::Step step;
  step.set_step(record.step);
  step.set_time(record.time);
  step.set_cells(record.cells);
  step.set_iterations(record.iterations);
  step.set_converged(record.converged);
  step.set_remeshes(static_cast<int>(record.remeshes.size()));
  step.set_elastic_energy(record.elastic_energy);
  step.set_fracture_energy(record.fracture_energy);
  step.set_external_work(record.external_work);
  step.set_v_min(record.v_min);
  step.set_wall_seconds(record.wall_seconds);
  for (const auto& [name, value] : record.measures) (*step.mutable_measures())[name] = value;
  return step;
}

void add_log(internal::Batch& batch, const char* level, const std::string& text) {
  v1::Log& log = *batch.add_events()->mutable_log();
  log.set_level(level);
  log.set_text(valid_utf8(text));
}

}  // namespace

void add_warning(internal::Batch& batch, const std::string& text) {
  spdlog::warn("{}", text);
  add_log(batch, "warning", text);
}

void add_error(internal::Batch& batch, const std::string& text) {
  spdlog::error("{}", text);
  add_log(batch, "error", text);
}

internal::Batch batch_of(const StepRecord& record) {
  internal::Batch batch = batch_at(position::of_step(record.step));
  for (const std::int64_t cells : record.remeshes) {
    v1::Remesh& remesh = *batch.add_events()->mutable_remesh();
    remesh.set_step(record.step);
    remesh.set_cells(cells);
  }
  *batch.add_events()->mutable_step() = to_message(record);
  spdlog::info("step {}: t = {:g}, {} cells, {} sweeps", record.step, record.time, record.cells, record.iterations);
  if (!record.converged)
    add_warning(batch, fmt::format("step {} did not converge in {} sweeps; raise solver.max_iterations", record.step,
                                   record.iterations));
  return batch;
}

internal::Batch batch_of(const SweepProgress& progress, double wall_seconds) {
  internal::Batch batch;
  v1::Progress& told = *batch.add_events()->mutable_progress();
  told.set_step(progress.step);
  told.set_time(progress.time);
  told.set_sweep(progress.sweeps);
  told.set_change(progress.change);
  told.set_cells(progress.cells);
  told.set_wall_seconds(wall_seconds);
  spdlog::info("step {} is at sweep {}: v changes by {:.3g}, {} cells", progress.step, progress.sweeps, progress.change,
               progress.cells);
  return batch;
}

}  // namespace amrc
