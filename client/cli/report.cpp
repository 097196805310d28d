#include "client/cli/report.hpp"

#include <fmt/format.h>

#include <unistd.h>
#include <algorithm>

#include "support/inspection.hpp"
#include "support/process.hpp"
#include "support/rpc.hpp"

namespace amrc::cli {
namespace {

std::map<std::string, double> sorted(const google::protobuf::Map<std::string, double>& values) {
  return {values.begin(), values.end()};
}

Json step_json(const v1::Step& step) {
  Json row = {{"step", step.step()},
              {"time", step.time()},
              {"cells", step.cells()},
              {"iterations", step.iterations()},
              {"converged", step.converged()},
              {"remeshes", step.remeshes()},
              {"elastic_energy", step.elastic_energy()},
              {"fracture_energy", step.fracture_energy()},
              {"external_work", step.external_work()},
              {"v_min", step.v_min()},
              {"wall_seconds", step.wall_seconds()}};
  row.update(Json(sorted(step.measures())));
  return row;
}

Json progress_json(const v1::Progress& progress) {
  return {{"step", progress.step()},     {"time", progress.time()},   {"sweep", progress.sweep()},
          {"change", progress.change()}, {"cells", progress.cells()}, {"wall_seconds", progress.wall_seconds()}};
}

int complain(const std::exception& error, int exit_code) {
  fmt::print(stderr, "error: {}\n", printable(error.what()));
  return exit_code;
}

}  // namespace

void print_json(const Json& value) {
  fmt::print("{}\n", value.dump(-1, ' ', isatty(STDOUT_FILENO) != 0, Json::error_handler_t::replace));
}

void warn(const std::string& text) { fmt::print(stderr, "warning: {}\n", printable(text)); }

Json to_json(const v1::Job& job) {
  return {{"id", job.id()},
          {"name", job.name()},
          {"state", state_name(job.state())},
          {"step", job.step()},
          {"time", job.time()},
          {"end_time", job.end_time()},
          {"ranks", job.ranks()},
          {"unconverged_steps", job.unconverged_steps()},
          {"owner", job.owner()},
          {"checkpoint_step", job.checkpoint_step()},
          {"checkpoint_sweep", job.checkpoint_sweep()},
          {"progress", job.has_progress() ? progress_json(job.progress()) : Json()},
          {"restarts", job.restarts()},
          {"parent_id", job.parent_id()},
          {"error", job.error()},
          {"warnings", std::vector(job.warnings().begin(), job.warnings().end())}};
}

Json to_json(const v1::Steering& steering) {
  return {{"step", steering.step()}, {"values", sorted(steering.values())}};
}

Json to_json(const v1::Event& event) {
  const auto of_kind = [&](const char* kind, const Json& members) {
    Json line = {{"sequence", event.sequence()}, {"event", kind}};
    line.update(members);
    return line;
  };
  switch (event.kind_case()) {
    case v1::Event::kState:
      return of_kind("state", {{"state", state_name(event.state().state())}, {"error", event.state().error()}});
    case v1::Event::kStep: return of_kind("step", step_json(event.step()));
    case v1::Event::kProgress: return of_kind("progress", progress_json(event.progress()));
    case v1::Event::kRemesh:
      return of_kind("remesh", {{"step", event.remesh().step()}, {"cells", event.remesh().cells()}});
    case v1::Event::kSteering: return of_kind("steering", to_json(event.steering()));
    case v1::Event::kLog: return of_kind("log", {{"level", event.log().level()}, {"text", event.log().text()}});
    default: return nullptr;
  }
}

std::string describe(const v1::Job& job) {
  std::string text = fmt::format("job {} ({}): {} at step {}, t = {:g} of {:g}", job.id(), one_line(job.name()),
                                 state_name(job.state()), job.step(), job.time(), job.end_time());
  if (job.unconverged_steps() > 0) text += fmt::format(", with {} unconverged step(s)", job.unconverged_steps());
  if (has_checkpoint(job) && job.state() != v1::JOB_STATE_SUCCEEDED)
    text += ", with a checkpoint at " + describe_checkpoint(job);
  if (job.has_progress() && job.state() == v1::JOB_STATE_RUNNING) text += "; now at " + describe(job.progress());
  return printable(job.error().empty() ? text : text + ": " + job.error());
}

std::string describe(const v1::Steering& steering) {
  std::string text = fmt::format("from step {}:", steering.step());
  for (const auto& [key, value] : sorted(steering.values())) text += fmt::format(" {}={}", key, value);
  return text;
}

std::string describe(const v1::Progress& progress) {
  return fmt::format("sweep {} of step {}  change of v {:.2e}  {} cells  {:.1f} s", progress.sweep(), progress.step(),
                     progress.change(), progress.cells(), progress.wall_seconds());
}

std::string describe_checkpoint(const v1::Job& job) {
  if (job.checkpoint_sweep() == 0) return fmt::format("step {}", job.checkpoint_step());
  return fmt::format("sweep {} of step {}", job.checkpoint_sweep(), job.checkpoint_step() + 1);
}

int report_ending(const v1::Job& job, const Options& options) {
  const bool succeeded = job.state() == v1::JOB_STATE_SUCCEEDED;
  if (options.json) print_json(to_json(job));
  if (!options.json && succeeded) fmt::print("{}\n", describe(job));
  if (!succeeded) fmt::print(stderr, "error: {}\n", describe(job));
  if (job.unconverged_steps() > 0)
    warn(fmt::format("{} step(s) did not converge; history.csv marks them", job.unconverged_steps()));
  return succeeded ? exit_success : exit_failure;
}

int report_exception() {
  try {
    throw;
  } catch (const InputError& error) {
    return complain(error, exit_bad_input);
  } catch (const Rejected& error) {
    return complain(error, exit_bad_input);
  } catch (const ClientError& error) {
    if (error.kind() == ClientError::Kind::unavailable) return complain(error, exit_no_server);
    return complain(error, error.kind() == ClientError::Kind::other ? exit_failure : exit_bad_input);
  } catch (const std::exception& error) {
    return complain(error, exit_failure);
  }
}

}  // namespace amrc::cli
