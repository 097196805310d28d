#include "output/summary.hpp"

#include "input/document.hpp"
#include "input/text.hpp"

namespace amrc {

void Summary::count(const StepRecord& record) {
  steps = record.step;
  iterations += record.iterations;
  remeshes += static_cast<std::int64_t>(record.remeshes.size());
  most_cells = std::max(most_cells, record.cells);
  if (!record.converged) unconverged_steps.push_back(record.step);
}

void Summary::write(const std::filesystem::path& path, const Stopwatch& stopwatch) const {
  constexpr int format_version = 1;
  Json summary = {{"format", format_version},
                  {"version", AMRC_VERSION},
                  {"outcome", outcome},
                  {"error", valid_utf8(error)},
                  {"ranks", ranks},
                  {"steps", steps},
                  {"unconverged_steps", unconverged_steps},
                  {"iterations", iterations},
                  {"remeshes", remeshes},
                  {"max_cells", most_cells},
                  {"peak_memory_bytes", static_cast<std::int64_t>(peak_memory)},
                  {"wall_seconds", stopwatch.elapsed()},
                  {"seconds_by_phase", Json::object()},
                  {"warnings", Json::array()},
                  {"steering", Json::array()},
                  {"case", Json::parse(case_json)}};
  for (std::size_t phase = 0; phase < phase_names.size(); ++phase)
    summary["seconds_by_phase"][std::string(phase_names[phase])] = stopwatch.seconds()[phase];
  for (const Mistake& warning : warnings) summary["warnings"].push_back(warning.text());
  for (const Change& change : steering)
    summary["steering"].push_back(
        {{"step", change.step}, {"key", change.steering.key}, {"value", change.steering.value}});
  write_file(path, summary.dump(2) + '\n');
}

}  // namespace amrc
