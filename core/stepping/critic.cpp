#include "stepping/critic.hpp"

#include <fmt/format.h>

#include "fem/material_points.hpp"
#include "parallel/shared_failure.hpp"

namespace amrc {

std::string broke_apart(double from, double to) {
  return fmt::format(
      "the body broke apart under its load between t = {:g} and {:g}, and has no equilibrium "
      "from there on. To go past failure, prescribe a displacement instead of a force.",
      from, to);
}

template <std::size_t Dim>
bool Critic<Dim>::has_told(std::string_view kind) const {
  return std::ranges::count(memory_.told, kind, &CriticMemory::Told::kind) > 0;
}

template <std::size_t Dim>
void Critic<Dim>::warn(const char* kind, Mistake warning) {
  if (has_told(kind)) return;
  memory_.told.push_back(
      {kind, warning.where.file, warning.where.line, warning.where.key, warning.problem, warning.remedy});
  problem_.warnings.push_back(std::move(warning));
}

template <std::size_t Dim>
void Critic<Dim>::recall() {
  for (const CriticMemory::Told& told : memory_.told)
    problem_.warnings.push_back({{told.file, told.line, told.key}, told.problem, told.remedy});
}

/// About the energy of the smallest crack: one that is as long as it is wide.
template <std::size_t Dim>
double Critic<Dim>::spot_energy() const {
  const Case& spec = problem_.spec;
  const double width = 2 * problem_.profile.half_width * spec.model.length.value;
  const double ring = spec.model.axisymmetric() ? std::numbers::pi * std::ranges::max(problem_.base.points)[0] : 1;
  return ring * std::ranges::max(spec.materials, {}, &MaterialSpec::toughness).toughness * std::pow(width, Dim - 1);
}

template <std::size_t Dim>
void Critic<Dim>::require_held(const Step& step) const {
  const ElasticState& elastic = step.findings.elastic;
  // Under control, the residual stiffness is all that is left at the end, but holds next to nothing.
  const bool holds_its_loads =
      (problem_.spec.control || std::ranges::any_of(problem_.fluids, &Fluid<Dim>::gives_volume)) &&
      elastic.in_cracks <= std::abs(step.record.fracture_energy);
  if (!problem_.spec.model.dynamic && !holds_its_loads && elastic.in_cracks > elastic.energy / 2 &&
      elastic.load_work > elastic.energy)
    throw SharedFailure(broke_apart(step.before.time, step.record.time));
}

template <std::size_t Dim>
void Critic<Dim>::judge(const Step& step) {
  constexpr double missed_accuracy = 3;  // times the one asked for; the estimate itself can be off by half
  judge_strains(step);
  if (const Located<double>& accuracy = problem_.spec.adapt.accuracy;
      step.stiffness_error > missed_accuracy * accuracy.value)
    warn("accuracy", {accuracy.where,
                      fmt::format("the mesh could not be refined enough, and may be {:.0f} % too stiff",
                                  100 * step.stiffness_error),
                      "Use a finer base mesh, or a smaller adapt.h_min"});
  judge_anchors(step);
  if (!step.state.body().can_crack()) return;
  judge_supports(step);
  judge_onset(step);
  if (!problem_.spec.model.dynamic) judge_steps(step);
  judge_energies(step);
  judge_dissipation(step,
                    step.record.elastic_energy);  // while a crack forms, it is compared with all the energy there is
}

template <std::size_t Dim>
void Critic<Dim>::warn_of_buckling(double time) {
  warn("buckling",
       {problem_.spec.model.stabilisation.where,
        fmt::format("at t = {:g} the jumps between cells hold over a tenth of the energy, so the rubber is too soft",
                    time),
        "Raise it to ten times the largest pressure over the shear modulus, or refine the mesh"});
}

template <std::size_t Dim>
void Critic<Dim>::judge_strains(const Step& step) {
  constexpr double buckled_jumps = 0.1;      // of the energy; in a sound solution the jumps hold far less
  constexpr double energy_rounding = 1e-12;  // of the energy at a strain of 1
  const ElasticState& elastic = step.findings.elastic;
  const Case& spec = problem_.spec;
  const double rounding = energy_rounding * spec.materials[0].young * std::pow(problem_.extent, Dim);
  if (spec.model.finite_strain) {
    if (elastic.in_springs > buckled_jumps * (elastic.energy + step.record.fracture_energy) + rounding &&
        !spec.model.plastic)
      warn_of_buckling(step.record.time);
  } else if (elastic.at_large_strain > elastic.energy / 2 + rounding) {
    warn("strain", {{spec.time.where.file},
                    fmt::format("at t = {:g} strains or rotations are above {:g}, which is far from small",
                                step.record.time, small_strain_limit),
                    R"(Check the units of the loads, or set model.strain = "finite")"});
  }
}

/// The loads were in balance as the case gives them, but tools and sliding supports may yet push the body aside.
template <std::size_t Dim>
void Critic<Dim>::judge_anchors(const Step& step) {
  constexpr double tolerated = 0.05;  // of the largest force so far
  if (!problem_.surface) return;
  const State<Dim>& state = step.state;
  double force = 0;
  for (std::size_t k = 0; k < problem_.anchors.size(); ++k) {
    Vector<Dim> own =
        state.conditions().seats().force(problem_.boundaries.size() + k, state.instant(), state.fields.u(), {});
    state.body().mesh.comm().sum(own);
    force = std::max(force, norm(own));
  }
  const double largest = std::max(step.findings.largest_force, memory_.peak_force);
  if (largest > 0 && force > tolerated * largest)
    warn("anchors", {{problem_.spec.time.where.file, 0, "boundary"},
                     fmt::format("nothing keeps the body from sliding or turning, so it is held at a point, which at t "
                                 "= {:g} carries {:.0f} % of the load",
                                 step.record.time, 100 * force / largest),
                     "Add a support in that direction, or place the tools so that they balance"});
}

/// A point support has torn out if it is broken while there is hardly any other crack.
template <std::size_t Dim>
void Critic<Dim>::judge_supports(const Step& step) {
  constexpr double torn_below = 0.2;  // of v
  constexpr double spots_per_point = 3;
  const Body<Dim>& body = step.state.body();
  for (std::size_t index = 0; index < problem_.boundaries.size() && !has_told("torn"); ++index) {
    const std::vector<int>& vertices = problem_.point_vertices[index];
    if (vertices.empty() || problem_.boundaries[index].phase_field) continue;
    const auto torn = static_cast<double>(
        body.mesh.comm().count(std::ranges::count_if(step.state.conditions().vertices(index), [&](int node) {
          return body.mesh.halo.owned[node] != 0 && step.state.fields.v()[node] < torn_below &&
                 std::ranges::binary_search(vertices, body.mesh.keys[node].vertices[0]);
        })));
    if (torn > 0 && step.record.fracture_energy < spots_per_point * torn * spot_energy())
      warn("torn", {problem_.spec.boundaries[index].where,
                    fmt::format("at t = {:g} this point has torn out, so the force is not the strength of the part",
                                step.record.time),
                    fmt::format("Add protect = {:g} to it, or spread it over an area", 10 * body.length)});
  }
}

/// The published force is exact in two states of stress only. This looks at the stress of the first damage, or of its
/// lack.
template <std::size_t Dim>
void Critic<Dim>::judge_onset(const Step& step) {
  constexpr double tolerated = 0.1;
  constexpr double least_volume = 0.02;  // of the body; a point load overloads less, and harmlessly
  const ModelSpec& model = problem_.spec.model;
  const bool was_intact = step.before.step == 0 ? problem_.cracks.tips.empty() : step.before.v_min == 1;
  if (model.fracture != Fracture::strength_surface || model.exact.value || model.plastic || !was_intact ||
      has_told("onset"))
    return;
  if (step.record.v_min == 1 && step.record.elastic_energy < next_look_) return;
  const Body<Dim>& body = step.state.body();
  const MaterialPoints<Dim> points(body, step.state.fields);
  Vector<2> volumes{};  // all, and intact beyond the surface
  double highest = 0;
  for_each_solid_and_force(body, body.all_cells(), [&](std::size_t cell, const auto& solid, const auto& force) {
    const MaterialPoint<Dim> point = points[cell];
    const double utilisation = force.utilisation(solid.driving(point).stress);
    highest = std::max(highest, utilisation);
    volumes +=
        body.geometry[cell].volume * Vector<2>{1, point.degradation >= 1 && utilisation > 1 + tolerated ? 1.0 : 0.0};
  });
  body.mesh.comm().sum(volumes);
  highest = body.mesh.comm().max(highest);
  // The next look is due when the stress, if it keeps its pattern, has reached the surface or doubled.
  next_look_ = step.record.elastic_energy * std::pow(std::clamp(1 / highest, 1 + tolerated / 4, 2.0), 2);
  const bool is_seeded = std::ranges::any_of(problem_.boundaries,
                                             [](const Boundary<Dim>& each) { return each.phase_field.has_value(); }) &&
                         step.before.step == 0;
  const bool is_early =
      step.record.v_min < 1 && highest < 1 - tolerated && !is_seeded && problem_.cracks.pieces.empty();
  if (is_early || volumes[1] > least_volume * volumes[0])
    warn("onset", {model.exact.where,
                   fmt::format("at t = {:g} the material is {} at {:.0f} % of its strength, since at this ε the "
                               "published model misses it in such a stress",
                               step.record.time, is_early ? "damaged" : "intact", 100 * highest),
                   R"(Set it to "exact")"});
}

template <std::size_t Dim>
void Critic<Dim>::judge_steps(const Step& step) {
  constexpr double broken_from = 5;      // fracture energy over elastic energy
  constexpr double sudden_drop = 0.9;    // of the force in one step
  constexpr double crack_growth = 0.05;  // of the elastic energy before, which tells a crack from an unloading
  constexpr double tolerated = 0.05;     // of the peak force
  const StepRecord& record = step.record;
  const Location& where = problem_.spec.time.where;
  if (record.step == 1 && record.fracture_energy > std::max(broken_from * record.elastic_energy, spot_energy()))
    warn("steps", {where, "the body broke in the first step, so its peak force was missed",
                   "Check the units of the loads, and use smaller loads or more steps"});

  const double force = step.findings.largest_force;
  const double duration = record.time - step.before.time;
  const bool has_dropped =
      !problem_.spec.control && memory_.last_force == memory_.peak_force && force < sudden_drop * memory_.peak_force &&
      record.fracture_energy - step.before.fracture_energy > crack_growth * step.before.elastic_energy;
  if (const double missed = memory_.last_force_rate * duration;
      has_dropped && missed > tolerated * memory_.peak_force && !problem_.spec.model.fatigue)
    warn("steps", {where,
                   fmt::format("the force fell in the step to t = {:g}, and may have been up to {:.0f} % above the "
                               "recorded peak before it did",
                               record.time, 100 * missed / memory_.peak_force),
                   "Use more steps, or time.adaptive = true"});
  memory_.last_force_rate = (force - std::exchange(memory_.last_force, force)) / duration;
  memory_.peak_force = std::max(memory_.peak_force, force);
}

template <std::size_t Dim>
void Critic<Dim>::judge_energies(const Step& step) {
  constexpr double healed_to = 0.6;  // of the most fracture energy; the flanks of a crack give back far less
  constexpr double created = 0.1;    // of the most energy in the body; the trapezoidal rule can miss a few per cent
  const StepRecord& record = step.record;
  const Case& spec = problem_.spec;
  const double thickness = spec.model.thickness;
  memory_.most_fracture_energy = std::max(memory_.most_fracture_energy, record.fracture_energy);
  memory_.most_energy = std::max(memory_.most_energy, record.elastic_energy + record.fracture_energy);
  if (record.fracture_energy <
      std::min(healed_to * memory_.most_fracture_energy, memory_.most_fracture_energy - spot_energy()))
    warn("healing",
         {{spec.time.where.file, 0, "model.irreversibility"},
          fmt::format("by t = {:g} damage has healed, and the fracture energy has fallen from {:.3g} to {:.3g}",
                      record.time, thickness * memory_.most_fracture_energy, thickness * record.fracture_energy),
          R"(Set it to "full" if damage is to stay)"});
  if (const double dissipated = step.findings.dissipated_energy;
      dissipated < -created * memory_.most_energy - spot_energy())
    warn("balance", {spec.time.where,
                     fmt::format("at t = {:g} the body holds {:.3g} more energy than it was given", record.time,
                                 -thickness * dissipated),
                     "Use smaller steps"});
}

template <std::size_t Dim>
void Critic<Dim>::judge_end(const Step& step) {
  constexpr double of_elastic_energy = 1.0 / 3;
  judge_dissipation(step, of_elastic_energy * step.record.elastic_energy);
}

template <std::size_t Dim>
void Critic<Dim>::judge_dissipation(const Step& step, double allowance) {
  constexpr double tolerated = 1.5;  // the mesh alone adds a tenth to a quarter
  const StepRecord& record = step.record;
  const double dissipated = std::max(step.findings.dissipated_energy, 0.0);
  const bool keeps_toughness = step.state.body().can_crack() && !step.state.fields.has(field::toughness_factor);
  if (keeps_toughness && !has_told("steps") &&
      record.fracture_energy > tolerated * (dissipated + allowance) + spot_energy())
    warn("dissipation",
         {problem_.spec.model.length.where,
          fmt::format("at t = {:g} fracture_energy is {:.3g}, but only {:.3g} was dissipated. The damage is spread "
                      "far wider than a crack, so the answer depends on this length",
                      record.time, problem_.spec.model.thickness * record.fracture_energy,
                      problem_.spec.model.thickness * dissipated),
          "Take dissipated_energy instead, and run amrc verify"});
}

template class Critic<2>;
template class Critic<3>;

}  // namespace amrc
