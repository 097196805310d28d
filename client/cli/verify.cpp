#include <fmt/format.h>

#include "client/cli/findings.hpp"
#include "client/cli/interrupts.hpp"
#include "client/cli/job_commands.hpp"
#include "client/cli/out_folder.hpp"
#include "client/cli/private_daemon.hpp"
#include "client/cli/report.hpp"
#include "client/cli/verify_run.hpp"
#include "input/case.hpp"
#include "input/text.hpp"
#include "support/process.hpp"

namespace amrc::cli {
namespace {

/// A change to the case, and the multiple of its effect that is taken for the whole error from that setting.
struct Variant {
  std::string name;
  std::string setting;
  Settings overrides;
  double weight = 1;
};

/// The calibration, the seed and the rows of the mesh move a peak by up to this much, and no variant shows that.
constexpr double least_uncertainty = 0.03;

/// The first run's steps, with each of those near its peak divided. Variants may peak some way before or after it.
Settings finer_steps(const VerifiedRun& first) {
  constexpr double near_peak = 0.12;    // of its time
  constexpr double resolution = 0.004;  // of its time too
  const double peak_time = first.times[first.peak];
  const double next_time = first.times[std::min(first.peak + 1, first.times.size() - 1)];
  std::vector<double> times;
  double from = 0;
  const auto go_to = [&](double to) {
    const bool is_near = to > (1 - near_peak) * peak_time && from < (1 + near_peak) * next_time;
    const int parts = is_near ? static_cast<int>(std::ceil((to - from) / (resolution * peak_time))) : 1;
    for (int part = 1; part <= parts; ++part) times.push_back(std::lerp(from, to, static_cast<double>(part) / parts));
    from = to;
  };
  std::ranges::for_each(first.times, go_to);
  if (from < first.job.end_time()) go_to(std::min((1 + near_peak) * from, first.job.end_time()));
  return {{"time.times", fmt::format("[{}]", fmt::join(times, ", "))}, {"time.end", fmt::format("{}", times.back())}};
}

/// Halving a length removes half of an error of first order. The weights are a little more than the 2 that follows.
std::vector<Variant> variants_of(const Case& spec) {
  const auto half = [](double value) { return fmt::format("{}", value / 2); };
  const std::pair<std::string, std::string> finer_cells = {"adapt.h_min", half(spec.adapt.h_min.value)};
  std::vector<Variant> variants = {
      {"length", "model.length", {{"model.length", half(spec.model.length.value)}, finer_cells}, 2.5},
      {"cells", "adapt.h_min", {finer_cells, {"adapt.accuracy", half(spec.adapt.accuracy.value)}}, 2.5}};
  if (spec.adapt.mode == AdaptMode::amrc) variants.push_back({"coarsening", "adapt.mode", {{"adapt.mode", "amr"}}});
  return variants;
}

class Verification {
 public:
  Verification(const Options& options, Case spec, Client client)
      : options_(options), spec_(std::move(spec)), client_(std::move(client)), submission_(submit_options(options)) {}

  Json run() {
    const VerifiedRun given = finish("given", submit({}));
    if (spec_.lacks_length()) adopt_choices(read_summary(options_.out / "given").at("case"));
    // All variants have the finer steps, or the coarse ones would hide what they change.
    const Settings steps = finer_steps(given);
    const std::string reference_job = submit(steps);
    std::vector<std::pair<Variant, std::string>> jobs;
    for (Variant& variant : variants_of(spec_)) {
      variant.overrides.insert(variant.overrides.end(), steps.begin(), steps.end());
      jobs.emplace_back(variant, submit(variant.overrides));
    }
    const VerifiedRun reference = finish("steps", reference_job);
    compare({"steps", "time.steps", {}}, reference, given);
    double squares = least_uncertainty * least_uncertainty;
    for (const auto& [variant, job_id] : jobs)
      squares += std::pow(variant.weight * compare(variant, finish(variant.name, job_id), reference), 2);

    const auto effect = [](const Json& row) { return std::abs(row.at("change").get<double>()); };
    return {{"format", 1},
            {"boundary", boundary_},
            {"peak_force", reference.forces[reference.peak]},
            {"uncertainty", std::sqrt(squares) + reference.step_error()},
            {"peak_force_as_given", given.forces[given.peak]},
            {"path_shift", path_shift_ ? Json(*path_shift_) : Json()},
            {"matters_most", std::ranges::max_element(rows_, {}, effect)->at("setting")},
            {"variants", rows_},
            {"warnings", reference.warnings}};
  }

 private:
  /// The variants keep the length and the mesh that were chosen for the first run.
  void adopt_choices(const Json& chosen) {
    spec_.model.length.value = chosen.at("model").at("length");
    spec_.adapt.h_min.value = chosen.at("adapt").at("h_min");
    submission_.overrides.emplace_back("model.length", chosen.at("model").at("length").dump());
    for (const char* key : {"size", "fit"})
      if (chosen.at("mesh").contains(key))
        submission_.overrides.emplace_back(fmt::format("mesh.{}", key), chosen.at("mesh").at(key).dump());
  }

  std::string submit(const Settings& overrides) {
    SubmitOptions changed = submission_;
    changed.overrides.insert(changed.overrides.end(), overrides.begin(), overrides.end());
    // So that a verification that was interrupted finds its jobs again
    if (options_.server.empty()) changed.request_id = "verify-" + identity_of(options_.subject, changed.overrides);
    return go_on_with(client_, client_.submit(options_.subject, changed)).id();
  }

  /// A run under a prescribed force ends by breaking apart, and has shown its peak all the same.
  VerifiedRun finish(const std::string& name, const std::string& job_id) {
    VerifiedRun ended(client_, job_id, boundary_);
    client_.fetch(job_id, options_.out / name);
    const bool broke_apart = ended.job.error().starts_with("the body broke apart") && !ended.forces.empty();
    if (!broke_apart && ended.job.state() != v1::JOB_STATE_SUCCEEDED)
      throw std::runtime_error(fmt::format("the run \"{}\" did not succeed: {}", name, describe(ended.job)));
    if (ended.job.unconverged_steps() > 0)
      throw std::runtime_error(
          fmt::format("the run \"{}\" has steps that did not converge; raise solver.max_iterations", name));
    if (!broke_apart && (ended.peak + 1 == ended.forces.size() || ended.broken_points.empty()))
      throw std::runtime_error(fmt::format("the run \"{}\" ends before the body has failed; load it further", name));
    boundary_ = ended.boundary;
    if (!options_.json) fmt::print("{:<11} peaks at {:.5g}\n", name, ended.forces[ended.peak]);
    std::fflush(stdout);
    return ended;
  }

  /// Returns the relative change of the peak force.
  double compare(const Variant& variant, const VerifiedRun& changed, const VerifiedRun& before) {
    const double change = changed.forces[changed.peak] / before.forces[before.peak] - 1;
    const std::optional<double> shift = changed.path_distance(before);
    path_shift_ = std::max(path_shift_, shift);
    rows_.push_back({{"name", variant.name},
                     {"setting", variant.setting},
                     {"peak_force", changed.forces[changed.peak]},
                     {"change", change},
                     {"path_shift", shift ? Json(*shift) : Json()}});
    return change;
  }

  const Options& options_;
  Case spec_;
  Client client_;
  SubmitOptions submission_;
  std::string boundary_ = spec_.time.stop ? spec_.boundaries[spec_.time.stop->boundary].name : "";
  std::vector<Json> rows_;
  std::optional<double> path_shift_;
};

void require_verifiable(const Case& spec, const std::string& file) {
  const auto refuse = [&](const char* problem, const char* remedy) {
    throw InputError({{.file = file}, problem, remedy});
  };
  if (spec.model.fracture == Fracture::none)
    refuse("the case has no fracture, and so no peak", "Remove model.fracture");
  if (spec.model.dynamic || spec.model.fatigue)
    refuse("a peak force is verified for static loading only", "Compare finer runs with amrc study");
  if (spec.adapt.mode == AdaptMode::off) refuse("the mesh cannot be made finer", "Remove adapt.mode");
  if (std::ranges::all_of(spec.boundaries, &std::string::empty, &BoundarySpec::name))
    refuse("no boundary has a name, so no force is recorded", "Name the one that carries the load");
}

}  // namespace

int verify(const Options& options) {
  const Interrupts interrupts;
  CaseSource source = read_case_source(options.subject);
  std::ranges::transform(options.settings, std::back_inserter(source.overrides), parse_setting);
  const Case spec = parse_case(source);
  require_verifiable(spec, source.file_name);
  const OutFolder out(options.out);
  std::filesystem::remove(options.out / "verify.json");
  std::optional<PrivateDaemon> daemon;
  if (options.server.empty()) daemon.emplace(options.out, std::max(usable_cores(), options.ranks));
  const Json report = Verification(options, spec, daemon ? daemon->client() : connect(options)).run();
  write_file(options.out / "verify.json", report.dump(2) + '\n');
  if (daemon) daemon->tidy();

  for (const Json& warning : report.at("warnings")) warn(warning);
  if (options.json) {
    print_json(report);
    return exit_success;
  }
  fmt::print("the peak force on \"{}\" is {:.4g} ± {:.1f} %, and {} matters most\n", printable(report.at("boundary")),
             report.at("peak_force").get<double>(), 100 * report.at("uncertainty").get<double>(),
             report.at("matters_most").get<std::string>());
  if (!report.at("path_shift").is_null())
    fmt::print("the crack's path moved by up to {:.3g}\n", report.at("path_shift").get<double>());
  fmt::print("results in {}\n", printable(options.out));
  return exit_success;
}

}  // namespace amrc::cli
