#include "output/summary.hpp"
#include "linear/multigrid.hpp"

namespace amrc {

void Summary::count(const Simulation& simulation) {
  const StepRecord& record = simulation.last();
  findings.count(simulation);
  steps = record.step;
  iterations += record.iterations;
  remeshes += static_cast<std::int64_t>(record.remeshes.size());
  most_cells = std::max(most_cells, record.cells);
  if (!record.converged) unconverged_steps.push_back(record.step);
}

void Summary::count_work(std::int64_t own_cells, double own_memory, const Communicator& comm) {
  const auto most = [&](auto own) { return static_cast<std::int64_t>(comm.max(static_cast<double>(own))); };
  work = {{"rank_cells", most(own_cells)},
          {"rank_memory_bytes", most(own_memory)},
          {"rank_sent_bytes", most(Communicator::sent_bytes())},
          {"multigrid_solves", multigrid_work().solves},
          {"multigrid_cycles", multigrid_work().cycles}};
}

Json Summary::to_json(const Stopwatch& stopwatch) const {
  constexpr int format_version = 1;
  Json summary = {{"format", format_version},
                  {"version", AMRC_VERSION},
                  {"outcome", outcome},
                  {"error", ""},
                  {"ranks", ranks},
                  {"steps", steps},
                  {"unconverged_steps", unconverged_steps},
                  {"unfinished_step", nullptr},
                  {"iterations", iterations},
                  {"remeshes", remeshes},
                  {"max_cells", most_cells},
                  {"peak_memory_bytes", static_cast<std::int64_t>(peak_memory)},
                  {"wall_seconds", stopwatch.elapsed()},
                  {"seconds_by_phase", Json::object()},
                  {"work", work},
                  {"warnings", Json::array()},
                  {"steering", Json::array()},
                  {"case", Json::parse(case_json)}};
  summary.update(findings.to_json(summary.at("case").value("/time/stop/boundary"_json_pointer, "")));
  if (unfinished)
    summary["unfinished_step"] = {{"step", unfinished->step},
                                  {"time", unfinished->time},
                                  {"sweep", unfinished->sweeps},
                                  {"change", unfinished->change},
                                  {"cells", unfinished->cells}};
  for (std::size_t phase = 0; phase < phase_names.size(); ++phase)
    summary["seconds_by_phase"][std::string(phase_names[phase])] = stopwatch.seconds()[phase];
  for (const Mistake& warning : warnings) summary["warnings"].push_back(warning.text());
  for (const std::string& warning : damage) summary["warnings"].push_back(warning);
  for (const Change& change : steering)
    summary["steering"].push_back(
        {{"step", change.step}, {"key", change.steering.key}, {"value", change.steering.value}});
  return summary;
}

void Summary::resume(const Json& earlier, Stopwatch& stopwatch) {
  findings.resume(earlier);
  earlier.at("steps").get_to(steps);
  earlier.at("unconverged_steps").get_to(unconverged_steps);
  earlier.at("iterations").get_to(iterations);
  earlier.at("remeshes").get_to(remeshes);
  earlier.at("max_cells").get_to(most_cells);
  earlier.at("peak_memory_bytes").get_to(peak_memory);
  for (const Json& change : earlier.at("steering"))
    steering.push_back({change.at("step"), {change.at("key"), change.at("value")}});
  for (std::size_t phase = 0; phase < phase_names.size(); ++phase)
    stopwatch.add(static_cast<Phase>(phase),
                  earlier.at("seconds_by_phase").value(std::string(phase_names[phase]), 0.0));
}

}  // namespace amrc
