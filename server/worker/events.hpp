#pragma once

#include "amrc/internal/worker_link.pb.h"
#include "server/handover.hpp"
#include "stepping/monitor.hpp"
#include "stepping/step_record.hpp"

namespace amrc {

inline internal::Batch batch_at(std::int64_t place) {
  internal::Batch batch;
  batch.set_position(place);
  return batch;
}

/// Adds a line to the log, and an event for the job's watchers.
void add_warning(internal::Batch& batch, const std::string& text);
void add_error(internal::Batch& batch, const std::string& text);

/// A step, with its remeshes before it.
internal::Batch batch_of(const StepRecord& record);

/// The report of a running step.
internal::Batch batch_of(const SweepProgress& progress, double wall_seconds);

}  // namespace amrc
