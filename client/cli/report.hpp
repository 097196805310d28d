#pragma once

#include "amrc/client.hpp"
#include "client/cli/commands.hpp"
#include "input/document.hpp"
#include "support/printable.hpp"

namespace amrc::cli {

void print_json(const Json& value);
void warn(const std::string& text);

Json to_json(const v1::Job& job);
Json to_json(const v1::Steering& steering);

/// Null for a kind of event that has no JSON form.
Json to_json(const v1::Event& event);

std::string describe(const v1::Job& job);
std::string describe(const v1::Steering& steering);
std::string describe(const v1::Progress& progress);
/// Such as "step 4" or "sweep 120 of step 5".
std::string describe_checkpoint(const v1::Job& job);

inline bool has_checkpoint(const v1::Job& job) { return job.checkpoint_step() > 0 || job.checkpoint_sweep() > 0; }

/// Whether resuming a job would save work, or is what its user has planned.
inline bool can_go_on(const v1::Job& job) {
  return job.state() == v1::JOB_STATE_PAUSED || (job.state() != v1::JOB_STATE_SUCCEEDED && has_checkpoint(job));
}

/// Says how a job ended, and returns the exit code for it.
int report_ending(const v1::Job& job, const Options& options);

}  // namespace amrc::cli
