#include "server/worker/run.hpp"

#include <spdlog/spdlog.h>

#include <optional>

#include "input/text.hpp"
#include "output/crack_files.hpp"
#include "output/field_series.hpp"
#include "output/history.hpp"
#include "output/summary.hpp"
#include "parallel/shared_failure.hpp"
#include "readers/choices.hpp"
#include "readers/load_mesh.hpp"
#include "server/worker/checkpointer.hpp"
#include "server/worker/events.hpp"
#include "server/worker/guards.hpp"
#include "server/worker/result_guard.hpp"
#include "server/worker/snapshot_writer.hpp"
#include "server/worker/step_clock.hpp"
#include "support/printable.hpp"

namespace amrc {
namespace {

/// The root's orders, on every rank.
internal::Orders share(const internal::Orders& own, const Communicator& comm) {
  if (comm.size() == 1) return own;
  const std::string sent = own.SerializeAsString();
  const std::vector<char> bytes = comm.broadcast(std::vector(sent.begin(), sent.end()));
  internal::Orders orders;
  orders.ParseFromString({bytes.begin(), bytes.end()});
  return orders;
}

class Run final : private Monitor {
 public:
  Run(const JobFolder& folder, const Communicator& comm, Link* link, internal::Orders first)
      : folder_(folder),
        comm_(comm),
        link_(link),
        brief_(std::move(first)),
        memory_watch_(watch_memory(folder, brief_.max_memory_bytes())),
        spec_(settle_case(load_case_source(folder.input()))),
        simulation_(Simulation::create(spec_, load_mesh(spec_), comm, stopwatch_)),
        summary_{.case_json = spec_.resolved_json, .ranks = comm.size()},
        checkpointer_(folder, comm),
        result_guard_(folder, comm),
        snapshots_(folder, comm),
        steering_(brief_.steering().begin(), brief_.steering().end()) {
    spdlog::info("AMRC {} runs \"{}\" on {} rank(s)", AMRC_VERSION, one_line(spec_.name), comm.size());
    simulation_->limit_cells(brief_.max_cells());
    publish(with_new_warnings(batch_at(position::of_step(0))));
    const Json manifest = resume();
    ResultGuard::Findings results = result_guard_.resume(manifest);
    tell_of_damage(results.warnings);
    fields_ = std::make_unique<FieldSeries>(folder.results(), comm, std::move(results.frames));
    if (comm.is_root())
      history_.emplace(folder.history(), simulation_->measure_names(),
                       manifest.value("history_bytes", std::uintmax_t{0}));
    write_summary();
  }

  bool to_end() {
    try {
      while (!simulation_->finished() && follow_orders() && take_step()) continue;
      if (is_over_memory_limit_) throw SharedFailure(over_memory_limit(brief_.max_memory_bytes()));
    } catch (const Disowned&) {
      throw;
    } catch (const std::system_error&) {
      throw;  // most likely the disk is full
    } catch (const std::runtime_error& error) {
      // Ranks can write together only if all have met the error.
      if (comm_.size() == 1 || dynamic_cast<const SharedFailure*>(&error) != nullptr) write_last_fields();
      fields_->complete_list();
      write_summary();
      throw;
    }
    write_last_fields();
    summary_.count_work(simulation_->own_cells(), peak_memory(), comm_);
    take_checkpoint();
    if (simulation_->finished()) summary_.outcome = "succeeded";  // any other is the daemon's to tell
    write_summary();
    spdlog::info("{} after {} steps, {} sweeps and {:.2f} s", simulation_->finished() ? "succeeded" : "stopped", step(),
                 summary_.iterations, stopwatch_.elapsed());
    return simulation_->finished();
  }

 private:
  [[nodiscard]] std::int64_t step() const { return simulation_->last().step; }

  void publish(internal::Batch batch) {
    if (link_ != nullptr && !batch.events().empty()) link_->publish(std::move(batch));
  }

  internal::Batch with_new_warnings(internal::Batch batch) {
    for (const Mistake& warning : std::span(simulation_->warnings()).subspan(summary_.warnings.size()))
      add_warning(batch, summary_.warnings.emplace_back(warning).text());
    return batch;
  }

  void tell_of_damage(const std::vector<std::string>& warnings) {
    internal::Batch news;
    for (const std::string& warning : warnings) add_warning(news, summary_.damage.emplace_back(warning));
    publish(std::move(news));
  }

  void publish_backlog(const Checkpointer::Found& found) {
    internal::ReportRequest backlog;
    if (found.manifest.contains("backlog")) backlog.ParseFromString(found.checkpoint.backlog());
    // Earlier versions kept it in the manifest.
    for (const auto& bytes : found.manifest.value("undelivered", std::vector<std::vector<char>>()))
      backlog.add_batches()->ParseFromString({bytes.begin(), bytes.end()});
    for (internal::Batch& batch : *backlog.mutable_batches())
      if (batch.position() > 0) publish(std::move(batch));
  }

  /// Returns the manifest of the checkpoint that it has loaded, or an empty one.
  Json resume() {
    std::vector<std::string> damaged;
    const std::optional<Checkpointer::Found> found = checkpointer_.find(damaged);
    if (found) summary_.damage = found->manifest.value("damage", summary_.damage);
    for (std::string& lost : damaged) lost += " is damaged; going on from " + checkpointer_.milestone().text();
    tell_of_damage(damaged);
    if (checkpointer_.milestone().step < brief_.earliest_step())
      throw std::runtime_error("this fork has no intact checkpoint; fork the job again");
    if (!found) return Json::object();
    summary_.resume(found->manifest.at("summary"), stopwatch_);
    for (const Summary::Change& change : summary_.steering) apply(change.steering);
    found->manifest.at("last_steering").get_to(last_steering_);
    simulation_->load([&](int rank) { return found->checkpoint.part(found->manifest, rank); });
    if (found->manifest.value("drops_unfinished", false)) simulation_->drop_unfinished();
    summary_.warnings = simulation_->warnings();  // those of earlier steps have been published
    if (link_ != nullptr) publish_backlog(*found);
    spdlog::info("goes on from the checkpoint of {}", checkpointer_.milestone().text());
    return found->manifest;
  }

  void take_checkpoint() {
    stopwatch_.enter(Phase::output);
    fields_->complete_list();
    if (milestone_of(*simulation_) != checkpointer_.milestone()) {
      Json manifest = {
          {"summary", summary_.to_json(stopwatch_)}, {"last_steering", last_steering_}, {"damage", summary_.damage}};
      result_guard_.describe(fields_->entries(), manifest);
      checkpointer_.write(*simulation_, std::move(manifest),
                          link_ == nullptr ? "" : link_->undelivered().SerializeAsString());
    }
    if (link_ != nullptr) link_->note_checkpoint(checkpointer_.milestone(), checkpoint_request_);
  }

  /// Takes the daemon's orders and the ranks' signals, and a checkpoint if one is asked for or `is_time` on the root.
  /// Returns false if the run is to stop.
  bool check_in(bool is_time) {
    const internal::Orders orders = share(link_ == nullptr ? internal::Orders() : link_->take_orders(), comm_);
    steering_.insert(steering_.end(), orders.steering().begin(), orders.steering().end());
    std::array<double, 3> sums = {has_stop_signal() ? 1.0 : 0.0, is_time && comm_.is_root() ? 1.0 : 0.0, peak_memory()};
    comm_.sum(sums);
    const auto [signals, due, memory] = sums;
    summary_.peak_memory = std::max(summary_.peak_memory, memory);
    is_over_memory_limit_ = brief_.max_memory_bytes() > 0 && memory > static_cast<double>(brief_.max_memory_bytes());
    if (orders.stop() || signals > 0 || is_over_memory_limit_) return false;

    if (milestone_of(*simulation_) > Milestone() && (due > 0 || orders.checkpoint_request() > checkpoint_request_)) {
      checkpoint_request_ = orders.checkpoint_request();
      take_checkpoint();
    }
    return true;
  }

  /// A step that is shorter than the time between two checkpoints has none of its own.
  [[nodiscard]] bool is_checkpoint_due_in_step() const {
    return std::min(clock_.age(), checkpointer_.seconds_since()) >= brief_.checkpoint_seconds();
  }

  bool hear(const SweepProgress& /*progress*/) override {
    return clock_.is_open() && (clock_.is_report_due() || is_checkpoint_due_in_step() || has_stop_signal() ||
                                link_->has_urgent_orders(checkpoint_request_));
  }

  bool attend(const SweepProgress& /*progress*/) override {
    stopwatch_.enter(Phase::output);
    if (!check_in(is_checkpoint_due_in_step())) return false;
    if (!comm_.any(comm_.is_root() && clock_.is_report_due())) return true;
    const double began_at = clock_.age();
    const bool with_snapshot = spec_.output.every > 0 && comm_.any(comm_.is_root() && clock_.is_snapshot_due());
    report_progress(with_snapshot ? std::optional(simulation_->unfinished_frame()) : std::nullopt);
    if (with_snapshot) clock_.note_snapshot(began_at);
    clock_.note_report();
    write_summary();
    return true;
  }

  /// Tells the watchers of the unfinished step.
  void report_progress(const std::optional<Frame>& frame) {
    const SweepProgress progress = simulation_->unfinished().value_or(SweepProgress());
    if (progress.sweeps == 0) return;
    internal::Batch batch = batch_of(progress, stopwatch_.elapsed());
    if (frame)
      *batch.add_events()->mutable_snapshot() = snapshots_.write(*frame, progress.step, progress.time, progress.sweeps);
    publish(std::move(batch));
  }

  /// Between two steps. Returns false if the run is to stop.
  bool follow_orders() {
    if (!check_in(checkpointer_.seconds_since() >= brief_.checkpoint_seconds())) return false;
    for (; !steering_.empty() && is_due(steering_.front()); steering_.pop_front())
      if (steering_.front().number() > last_steering_) steer(steering_.front());
    return true;
  }

  /// Steps that have been reported are done again as they were, with the steering of that time.
  [[nodiscard]] bool is_due(const v1::Steering& steering) const {
    return steering.step() > 0 ? steering.step() <= step() + 1 : position::of_step(step() + 1) > brief_.position();
  }

  void apply(const Steering& change) {
    simulation_->steer(change);
    if (change.key == "output.every") spec_.output.every = static_cast<int>(change.value);
  }

  void steer(v1::Steering steering) {
    steering.set_step(step() + 1);
    last_steering_ = steering.number();
    for (const auto& [key, value] : std::map<std::string, double>(steering.values().begin(), steering.values().end())) {
      apply({key, value});
      summary_.steering.push_back({steering.step(), {key, value}});
      spdlog::info("{} = {} from step {}", key, value, steering.step());
    }
    internal::Batch batch = batch_at(position::of_steering(step(), steering.number()));
    *batch.add_events()->mutable_steering() = std::move(steering);
    publish(with_new_warnings(std::move(batch)));
    write_summary();
  }

  /// Returns false if the step was stopped.
  bool take_step() {
    clock_ = {};
    if (!simulation_->advance(*this)) return false;
    const StepRecord& record = simulation_->last();
    stopwatch_.enter(Phase::output);
    summary_.count(*simulation_);
    if (history_) history_->add(record);
    publish(with_new_warnings(batch_of(record)));
    is_summary_stale_ |= !record.converged;
    if (spec_.output.every > 0 && record.step % spec_.output.every == 0) write_fields();
    if (is_summary_stale_ && stopwatch_.elapsed() >= next_summary_) write_summary();
    return true;
  }

  /// However a run ends, it leaves its last accepted step, and what it has of the next.
  void write_last_fields() {
    stopwatch_.enter(Phase::output);
    if (step() > fields_->last_step()) write_fields();
    if (spec_.model.fracture != Fracture::none)
      summary_.findings.cracks = write_cracks(*simulation_, spec_.model.length.value, folder_.results(), comm_);
    const std::optional<SweepProgress> unfinished = simulation_->unfinished();
    if (!unfinished && step() > 0) return;
    const std::optional<Frame> frame = simulation_->unfinished_frame();
    fields_->add_unfinished(*frame, step() + 1, unfinished.value_or(SweepProgress()).time);
    if (clock_.is_open()) report_progress(frame);
  }

  void write_fields() {
    const Frame frame = simulation_->frame();
    fields_->add(frame, step(), simulation_->last().time);
    if (internal::Batch batch = batch_at(position::of_snapshot(step())); batch.position() > brief_.position()) {
      *batch.add_events()->mutable_snapshot() = snapshots_.write(frame, step(), simulation_->last().time);
      publish(std::move(batch));
    }
    summary_.peak_memory = std::max(summary_.peak_memory, comm_.sum(peak_memory()));
    is_summary_stale_ = true;
  }

  void write_summary() {
    stopwatch_.enter(Phase::output);
    summary_.unfinished = simulation_->unfinished();
    is_summary_stale_ = false;
    if (!comm_.is_root()) return;
    const std::string text = summary_.to_json(stopwatch_).dump(2) + '\n';
    write_file(folder_.summary(), text);
    // It grows with the case's tables, so writing it with each of many quick steps would cost their number squared.
    constexpr double bytes_per_second = 50'000;
    next_summary_ = stopwatch_.elapsed() + static_cast<double>(text.size()) / bytes_per_second;
  }

  Stopwatch stopwatch_;
  JobFolder folder_;
  Communicator comm_;
  Link* link_;
  internal::Orders brief_;  ///< the first orders
  std::jthread memory_watch_;
  Case spec_;
  std::unique_ptr<Simulation> simulation_;
  Summary summary_;
  Checkpointer checkpointer_;
  ResultGuard result_guard_;
  SnapshotWriter snapshots_;
  std::unique_ptr<FieldSeries> fields_;
  std::optional<History> history_;
  std::deque<v1::Steering> steering_;  ///< that has yet to take effect
  std::int64_t last_steering_ = 0;
  std::int64_t checkpoint_request_ = 0;
  StepClock clock_;
  bool is_summary_stale_ = false;
  double next_summary_ = 0;  ///< by the stopwatch
  bool is_over_memory_limit_ = false;
};

}  // namespace

bool run_job(const JobFolder& folder, const Communicator& comm, Link* link) {
  return Run(folder, comm, link, share(link == nullptr ? internal::Orders() : link->take_orders(), comm)).to_end();
}

}  // namespace amrc
