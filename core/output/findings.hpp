#pragma once

#include "input/document.hpp"
#include "stepping/simulation.hpp"

namespace amrc {

/// What a run has shown, as the keys `peak`, `peaks`, `onset`, `cracks` and `tips` of summary.json.
class RunFindings {
 public:
  /// Takes note of the simulation's last step.
  void count(const Simulation& simulation);

  /// `watched` names the boundary whose peak counts. If it is empty, that which does the most work at its peak does.
  [[nodiscard]] Json to_json(const std::string& watched) const;

  /// Goes on from a summary. One that has no peaks leaves them unknown for the rest of the run.
  void resume(const Json& earlier);

  Json cracks{};  ///< null until the run has stopped

 private:
  Json peaks_ = Json::object();  ///< by the boundaries' names
  Json onset_{};
  Json tips_ = Json::array();
};

}  // namespace amrc
