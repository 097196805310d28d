#include "amrc/solver.hpp"

#include <fmt/format.h>

#include "readers/choices.hpp"
#include "readers/load_mesh.hpp"
#include "stepping/simulation.hpp"

namespace amrc {

struct Solver::Parts {
  Stopwatch stopwatch;
  std::unique_ptr<Simulation> simulation;
};

Solver::Solver(const std::filesystem::path& case_file,
               const std::vector<std::pair<std::string, std::string>>& overrides)
    : parts_(std::make_shared<Parts>()) {
  CaseSource source = read_case_source(case_file);
  for (const auto& [key, value] : overrides) source.overrides.push_back({key, value});
  const Case spec = settle_case(source);
  parts_->simulation = Simulation::create(spec, load_mesh(spec), Communicator(), parts_->stopwatch);
}

bool Solver::finished() const { return parts_->simulation->finished(); }

std::map<std::string, double> Solver::advance() {
  if (finished()) throw std::logic_error("the last step has been taken");
  const StepRecord record = parts_->simulation->advance();
  std::map<std::string, double> row = {{"step", record.step},
                                       {"time", record.time},
                                       {"cells", record.cells},
                                       {"iterations", record.iterations},
                                       {"converged", record.converged},
                                       {"remeshes", record.remeshes.size()},
                                       {"elastic_energy", record.elastic_energy},
                                       {"fracture_energy", record.fracture_energy},
                                       {"external_work", record.external_work},
                                       {"v_min", record.v_min},
                                       {"wall_seconds", record.wall_seconds}};
  row.insert(record.measures.begin(), record.measures.end());
  return row;
}

void Solver::steer(const std::string& key, double value) {
  parts_->simulation->steer(parse_steering({key, fmt::format("{}", value)}));
}

Solver::Fields Solver::fields() {
  Frame frame = parts_->simulation->frame();
  return {frame.dimension, std::move(frame.points), std::move(frame.cells), frame.displacement(), frame.phase_field()};
}

}  // namespace amrc
