#pragma once

#include "stepping/measurements.hpp"

namespace amrc {

/// What the critic remembers from step to step. It is the same on every rank, and a checkpoint holds it.
struct CriticMemory {
  struct Told {
    std::string kind{};
    std::string file{};
    int line = 0;
    std::string key{};
    std::string problem{};
    std::string remedy{};
  };

  std::vector<Told> told{};  ///< each kind of warning is given once
  double most_fracture_energy = 0;
  double most_energy = 0;  ///< elastic and fracture energy together
  double peak_force = 0;
  double last_force = 0;
  double last_force_rate = 0;
};

/// Judges a run by its accepted steps, and warns where the answer is not to be trusted. Every call is collective.
template <std::size_t Dim>
class Critic {
 public:
  struct Step {
    const State<Dim>& state;
    const StepRecord& record;
    const StepRecord& before;  ///< of the step before, or zeros
    const Findings& findings;
    double stiffness_error;  ///< as estimated in this step, or 0
  };

  /// Keeps references to both. New warnings go into the memory, and to the end of the problem's.
  Critic(Problem<Dim>& problem, CriticMemory& memory) : problem_(problem), memory_(memory) {}

  /// Throws a SharedFailure if a load is carried by nothing but the residual stiffness of a crack.
  void require_held(const Step& step) const;
  void judge(const Step& step);
  /// After the last step.
  void judge_end(const Step& step);
  /// Gives the problem the warnings of a memory that has been loaded.
  void recall();
  void warn_of_buckling(double time);

 private:
  [[nodiscard]] bool has_told(std::string_view kind) const;
  void warn(const char* kind, Mistake warning);
  [[nodiscard]] double spot_energy() const;

  void judge_strains(const Step& step);
  void judge_anchors(const Step& step);
  void judge_supports(const Step& step);
  void judge_steps(const Step& step);
  void judge_energies(const Step& step);
  void judge_onset(const Step& step);
  void judge_dissipation(const Step& step, double allowance);

  Problem<Dim>& problem_;
  CriticMemory& memory_;
  double next_look_ = 0;  ///< the elastic energy up to which judge_onset has nothing to find in an intact body
};

/// The message of a body that has no equilibrium from the end of a step on.
std::string broke_apart(double from, double to);

}  // namespace amrc
