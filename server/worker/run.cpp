#include "server/worker/run.hpp"

#include <spdlog/spdlog.h>
#include <sys/resource.h>

#include <optional>

#include "output/field_series.hpp"
#include "output/history.hpp"
#include "output/summary.hpp"
#include "readers/load_mesh.hpp"
#include "server/worker/snapshot_writer.hpp"

namespace amrc {
namespace {

v1::Step to_message(const StepRecord& record) {
  v1::Step step;
  step.set_step(record.step);
  step.set_time(record.time);
  step.set_cells(record.cells);
  step.set_iterations(record.iterations);
  step.set_converged(record.converged);
  step.set_remeshes(static_cast<int>(record.remeshes.size()));
  step.set_elastic_energy(record.elastic_energy);
  step.set_fracture_energy(record.fracture_energy);
  step.set_external_work(record.external_work);
  step.set_v_min(record.v_min);
  step.set_wall_seconds(record.wall_seconds);
  for (const auto& [name, value] : record.measures) (*step.mutable_measures())[name] = value;
  return step;
}

double peak_memory() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return 1024.0 * static_cast<double>(usage.ru_maxrss);
}

class Run {
 public:
  Run(const JobFolder& folder, const Communicator& comm, Link* link)
      : folder_(folder),
        comm_(comm),
        link_(link),
        spec_(parse_case(load_case_source(folder.input()))),
        simulation_(Simulation::create(spec_, load_mesh(spec_), comm, stopwatch_)),
        summary_{.case_json = spec_.resolved_json, .ranks = comm.size()},
        fields_(folder.results(), comm),
        snapshots_(folder, comm) {
    if (comm.is_root()) history_.emplace(folder.results() / "history.csv", simulation_->measure_names());
    spdlog::info("AMRC {} runs \"{}\" on {} rank(s)", AMRC_VERSION, spec_.name, comm.size());
    summary_.warnings = simulation_->warnings();
    for (const Mistake& warning : summary_.warnings) spdlog::warn("{}", warning.text());
    write_summary();
  }

  void to_end() {
    try {
      while (!simulation_->finished() && follow_orders()) take_step();
      if (last_.step > written_step_) write_fields();
    } catch (const std::exception&) {
      write_summary();  // the daemon adds the outcome, as it does after a crash
      throw;
    }
    summary_.outcome = simulation_->finished() ? "succeeded" : "cancelled";
    summary_.peak_memory = comm_.sum(peak_memory());
    write_summary();
    spdlog::info("{} after {} steps, {} sweeps and {:.2f} s", summary_.outcome, last_.step, summary_.iterations,
                 stopwatch_.elapsed());
  }

 private:
  template <class Fill>
  void publish(const Fill& fill) {
    if (link_ == nullptr) return;
    v1::Event event;
    fill(event);
    link_->publish(std::move(event));
  }

  /// False if the job is cancelled.
  bool follow_orders() {
    const std::string sent = link_ == nullptr ? "" : link_->take_orders().SerializeAsString();
    const std::vector<char> bytes = comm_.broadcast(std::vector(sent.begin(), sent.end()));
    internal::Orders orders;
    orders.ParseFromString({bytes.begin(), bytes.end()});
    if (orders.cancel()) return false;
    for (v1::Steering& steering : *orders.mutable_steering()) {
      steering.set_step(last_.step + 1);
      for (const auto& [key, value] :
           std::map<std::string, double>(steering.values().begin(), steering.values().end())) {
        simulation_->steer({key, value});
        summary_.steering.push_back({steering.step(), {key, value}});
        spdlog::info("{} = {} from step {}", key, value, steering.step());
      }
      write_summary();
      publish([&](v1::Event& event) { *event.mutable_steering() = steering; });
    }
    return true;
  }

  void take_step() {
    last_ = simulation_->advance();
    stopwatch_.enter(Phase::output);
    summary_.count(last_);
    if (history_) history_->add(last_);
    for (const std::int64_t cells : last_.remeshes)
      publish([&](v1::Event& event) {
        event.mutable_remesh()->set_step(last_.step);
        event.mutable_remesh()->set_cells(cells);
      });
    publish([&](v1::Event& event) { *event.mutable_step() = to_message(last_); });
    spdlog::info("step {}: t = {:g}, {} cells, {} sweeps", last_.step, last_.time, last_.cells, last_.iterations);
    if (!last_.converged) {
      spdlog::warn("step {} did not converge in {} sweeps; raise solver.max_iterations", last_.step, last_.iterations);
      write_summary();
    }
    if (spec_.output.every > 0 && last_.step % spec_.output.every == 0) write_fields();
  }

  void write_fields() {
    const Frame frame = simulation_->frame();
    fields_.add(frame, last_.step, last_.time);
    const v1::Snapshot snapshot = snapshots_.write(frame, last_.step, last_.time);
    publish([&](v1::Event& event) { *event.mutable_snapshot() = snapshot; });
    written_step_ = last_.step;
    write_summary();
  }

  void write_summary() {
    stopwatch_.enter(Phase::output);
    if (comm_.is_root()) summary_.write(folder_.summary(), stopwatch_);
  }

  Stopwatch stopwatch_;
  JobFolder folder_;
  Communicator comm_;
  Link* link_;
  Case spec_;
  std::unique_ptr<Simulation> simulation_;
  Summary summary_;
  std::optional<History> history_;
  FieldSeries fields_;
  SnapshotWriter snapshots_;
  StepRecord last_;
  std::int64_t written_step_ = 0;
};

}  // namespace

void run_job(const JobFolder& folder, const Communicator& comm, Link* link) { Run(folder, comm, link).to_end(); }

}  // namespace amrc
