#include "stepping/simulation.hpp"

#include <fmt/format.h>

#include "fem/integrals.hpp"
#include "fem/j_integral.hpp"
#include "stepping/step_control.hpp"
#include "stepping/step_solver.hpp"

namespace amrc {
namespace {

template <std::size_t Dim>
double step_tolerance(const Case& spec) {
  const double toughness = std::ranges::min(spec.materials, {}, &MaterialSpec::toughness).toughness;
  return spec.time.tolerance * toughness * std::pow(spec.model.length.value, Dim - 1);
}

template <std::size_t Dim>
class Driver final : public Simulation {
 public:
  Driver(Case spec, MeshData mesh, const Communicator& comm, Stopwatch& stopwatch)
      : problem_(std::move(spec), std::move(mesh)),
        stopwatch_(stopwatch),
        solver_(problem_, comm, stopwatch),
        control_(problem_.spec.time, step_tolerance<Dim>(problem_.spec)),
        adapt_(problem_.spec.adapt) {
    if (problem_.spec.output.j_integral.value) j_integral_ = std::make_unique<JIntegral<Dim>>(problem_);
  }

  [[nodiscard]] bool finished() const override { return control_.finished(); }
  [[nodiscard]] const std::vector<Mistake>& warnings() const override { return problem_.warnings; }

  [[nodiscard]] std::vector<std::string> measure_names() const override {
    std::vector<std::string> names;
    for (const Boundary<Dim>& boundary : problem_.boundaries)
      for (std::size_t i = 0; i < Dim && !boundary.name.empty(); ++i)
        names.push_back("reaction_" + boundary.name + '_' + "xyz"[i]);
    if (j_integral_) names.emplace_back("j_integral");
    return names;
  }

  void steer(const Steering& change) override {
    if (change.key == "adapt.theta") adapt_.theta = change.value;
    if (change.key == "adapt.radius") adapt_.radius.value = change.value;
    steered_ = last_.step > 0 && (adapt_.mode == AdaptMode::amrc || adapt_.mode == AdaptMode::amr);
  }

  StepRecord advance() override {
    stopwatch_.enter(Phase::measures);
    StepRecord record{.step = last_.step + 1};
    const State<Dim> start = solver_.state();
    while (true) {
      record.time = control_.next_time();
      const StepResult result =
          solver_.solve({.time = record.time,
                         .adapt = adapt_,
                         .remesh_first = steered_,
                         .most_fracture_energy = last_.fracture_energy + control_.allowed_growth()});
      record.iterations += result.outcome.sweeps;
      record.remeshes = result.mesh_cells;
      record.converged = result.outcome.reason == Outcome::Reason::converged;
      const bool can_retry = std::isfinite(control_.allowed_growth());
      if (result.outcome.reason == Outcome::Reason::came_apart && !can_retry)
        throw std::runtime_error(
            fmt::format("the body broke apart under its load between t = {:g} and {:g}, and has no equilibrium "
                        "from there on. To go past failure, prescribe a displacement instead of a force.",
                        last_.time, record.time));
      if (record.converged || !can_retry) break;
      control_.reject();
      solver_.restore(start);
    }
    stopwatch_.enter(Phase::measures);
    measure(start, record);
    control_.accept(record.fracture_energy - last_.fracture_energy);
    mesh_number_ += record.remeshes.empty() ? 0 : 1;
    steered_ = false;
    last_ = record;
    return record;
  }

  [[nodiscard]] Frame frame() override {
    const Body<Dim>& body = solver_.state().stage->body;
    const Fields& fields = solver_.state().fields;
    const std::vector<double> indicator = solver_.indicator_values();
    Frame frame{.dimension = Dim,
                .mesh_number = mesh_number_,
                .points = std::vector<double>(3 * body.node_count()),
                .node_numbers = body.mesh.halo.number([](std::size_t /*node*/) { return true; }),
                .owned = body.mesh.halo.owned,
                .displacement = std::vector<double>(3 * body.node_count()),
                .phase_field = fields.v,
                .indicator = {indicator.begin(), indicator.end()}};
    for (std::size_t node = 0; node < body.node_count(); ++node) {
      std::ranges::copy(body.mesh.points[node], &frame.points[3 * node]);
      std::copy_n(&fields.u[Dim * node], Dim, &frame.displacement[3 * node]);
    }
    for (std::size_t cell = 0; cell < body.cell_count(); ++cell) {
      for (const int node : body.mesh.cells[cell]) frame.cells.push_back(node);
      const double degradation = body.degradation(cell, fields.v);
      for (const double component : body.strained(cell, fields.u).stress.components())
        frame.stress.push_back(static_cast<float>(degradation * component));
    }
    for (const ChildFacet& child : solver_.state().stage->conditions.boundary())
      for (const int node : facet_of(body.mesh.cells[child.facet.cell], child.facet.opposite))
        frame.boundary.push_back(node);
    return frame;
  }

 private:
  /// The trapezoidal rule for the work of a step is a sum of two parts, each of which needs the solution at only one of
  /// its ends. So no force has to be carried across a remesh. The body starts from rest, whatever the loads at t = 0.
  [[nodiscard]] double work_at(const State<Dim>& state, const std::vector<double>& support, double time,
                               bool is_end) const {
    const Stage<Dim>& stage = *state.stage;
    const Halo& halo = stage.body.mesh.halo;
    double work = 0;
    for (const bool late : {false, true}) {
      if (!late && last_.step == 0) continue;
      const Loading loading = stage.conditions.loading(late ? time : last_.time);
      work += (late ? 0.5 : -0.5) * inner(halo, support, loading.displacement) +
              (is_end ? 0.5 : -0.5) * inner(halo, loading.force, state.fields.u);
    }
    return work;
  }

  void measure(const State<Dim>& start, StepRecord& record) {
    const State<Dim>& state = solver_.state();
    const Body<Dim>& body = state.stage->body;
    const Conditions<Dim>& conditions = state.stage->conditions;
    const Fields& fields = state.fields;
    ElasticState elastic =
        measure_elastic(body, conditions.fixed(), conditions.loading(record.time), fields.u, fields.v);
    if (!std::isfinite(elastic.energy))
      throw std::runtime_error("the solution is not finite; check the size of the loads");
    record.cells = body.mesh.comm().count(body.cell_count());
    record.elastic_energy = elastic.energy;
    record.fracture_energy = state.fracture_energy();
    record.external_work = last_.external_work + work_at(state, elastic.support, record.time, true) +
                           (last_.step == 0 ? 0 : work_at(start, support_, record.time, false));
    record.v_min = -body.mesh.comm().max(fields.v.empty() ? -1 : -std::ranges::min(fields.v));

    std::vector<double> values;
    for (std::size_t index = 0; index < problem_.boundaries.size(); ++index)
      if (!problem_.boundaries[index].name.empty())
        for (const double component : conditions.reaction(index, record.time, elastic.support))
          values.push_back(component);
    if (j_integral_) values.push_back((*j_integral_)(body, conditions, record.time, fields.u, fields.v));
    for (const std::string& name : measure_names()) record.measures.emplace_back(name, values[record.measures.size()]);
    support_ = std::move(elastic.support);
    record.wall_seconds = stopwatch_.elapsed();
  }

  Problem<Dim> problem_;
  Stopwatch& stopwatch_;
  StepSolver<Dim> solver_;
  StepControl control_;
  AdaptSpec adapt_;
  bool steered_ = false;
  std::unique_ptr<JIntegral<Dim>> j_integral_;
  StepRecord last_;
  std::vector<double> support_;  ///< at the end of the last step
  std::int64_t mesh_number_ = 1;
};

}  // namespace

std::unique_ptr<Simulation> Simulation::create(Case spec, MeshData mesh, const Communicator& comm,
                                               Stopwatch& stopwatch) {
  if (mesh.dimension == 2) return std::make_unique<Driver<2>>(std::move(spec), std::move(mesh), comm, stopwatch);
  return std::make_unique<Driver<3>>(std::move(spec), std::move(mesh), comm, stopwatch);
}

}  // namespace amrc
