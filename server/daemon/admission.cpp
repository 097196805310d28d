#include "server/daemon/admission.hpp"

#include "server/daemon/delivery.hpp"
#include "server/daemon/fork.hpp"
#include "server/daemon/launcher.hpp"
#include "server/daemon/refusal.hpp"
#include "support/scratch.hpp"

namespace amrc {
namespace {

/// Each owner has request ids of their own.
std::string request_key(const std::string& owner, const std::string& request_id) {
  return owner.empty() || request_id.empty() ? request_id : owner + '\0' + request_id;
}

}  // namespace

void Admission::check_ranks(int ranks) const {
  if (ranks < 0 || ranks > options_.cores)
    throw Refusal(grpc::INVALID_ARGUMENT,
                  fmt::format("{0} ranks were asked for, and the daemon has {1} core(s). Ask for 1 to {1}.", ranks,
                              options_.cores));
}

Json Admission::inspect_job(const JobFolder& folder, const char* task) {
  inspections_.acquire();
  const std::unique_ptr<std::counting_semaphore<>, void (*)(std::counting_semaphore<>*)> turn(
      &inspections_, [](auto* taken) { taken->release(); });
  return inspect({task, folder.input()});
}

v1::Job Admission::describe(const Json& report, const std::string& owner, int ranks) const {
  const Limits& limits = options_.limits;
  if (const std::int64_t cells = report.at("starting_cells"); cells > limits.cells)
    throw Refusal(grpc::INVALID_ARGUMENT, fmt::format("mesh: it starts with {} cells, over the limit of {}. Use a "
                                                      "coarser one, or raise the daemon's --max-cells.",
                                                      cells, limits.cells));
  if (const std::int64_t bytes = report.at("memory_bytes"); limits.memory_bytes > 0 && bytes > limits.memory_bytes)
    throw Refusal(grpc::INVALID_ARGUMENT, fmt::format("mesh: it needs about {} MiB of memory, over the limit of {} "
                                                      "MiB. Use a coarser one, or raise the daemon's --max-memory.",
                                                      bytes >> 20U, limits.memory_bytes >> 20U));
  v1::Job job;
  job.set_name(report.at("name").get<std::string>());
  job.set_owner(owner);
  job.set_ranks(ranks);
  job.set_end_time(report.at("end_time"));
  for (const Json& warning : report.at("warnings")) job.add_warnings(warning.get<std::string>());
  if (const std::int64_t cells = report.at("refined_cells"); cells > limits.cells)
    job.add_warnings(
        fmt::format("fully refined, the mesh would have {} cells, over the daemon's limit of {}", cells, limits.cells));
  return job;
}

/// For a job that asks for none in particular.
int Admission::choose_ranks(const Json& report) const {
  constexpr std::int64_t large_from_cells = 100'000;
  constexpr std::int64_t cells_per_rank = 20'000;  // with fewer, the ranks mostly wait for each other
  const std::int64_t refined = report.at("refined_cells");
  const bool is_cracking_solid =
      report.at("dimension") == 3 && report.at("has_fracture") && refined >= large_from_cells;
  const std::int64_t starting = report.at("starting_cells");
  if (!options_.chooses_ranks || options_.cores == 1 || (!is_cracking_solid && starting < large_from_cells)) return 1;
  // In 2D our factorisation on threads is faster than MUMPS on as many ranks.
  constexpr std::int64_t most_factored = 4'000'000;
  if (report.at("dimension") == 2 && options_.threads == options_.cores && starting < most_factored) return 1;
  // A crack's window is seldom more than a tenth of the body.
  const std::int64_t cells = std::max(starting, is_cracking_solid ? refined / 10 : 0);
  const auto ranks = static_cast<int>(std::clamp<std::int64_t>(cells / cells_per_rank, 2, options_.cores));
  return options_.launcher == "local" && fault_of_mpiexec() ? 1 : ranks;
}

v1::Job Admission::submit(const std::string& owner, const std::function<bool(v1::SubmitJobRequest&)>& read,
                          const std::function<void()>& confirm) {
  v1::SubmitJobRequest part;
  if (!read(part) || !part.has_submission())
    throw Refusal(grpc::INVALID_ARGUMENT, "the first message must hold the submission");
  const v1::Submission submission = part.submission();
  const std::string key = request_key(owner, submission.request_id());
  if (const std::optional<v1::Job> earlier = store_.job_of_request(key)) return *earlier;
  check_ranks(submission.ranks());
  store_.require_room(options_.limits.queue);

  if (constexpr std::size_t longest_study = 200; submission.study().size() > longest_study)
    throw Refusal(grpc::INVALID_ARGUMENT, "the study's name is over 200 bytes. Shorten it.");

  Delivery delivery(store_.data(), options_.limits.upload_bytes);
  do delivery.add(part);
  while (read(part));
  const JobFolder folder = delivery.folder();
  const Json report = inspect_job(folder);
  v1::Job job = describe(report, owner, submission.ranks() > 0 ? submission.ranks() : choose_ranks(report));
  *job.mutable_overrides() = submission.overrides();
  job.set_study(submission.study());
  confirm();
  return store_.add(job, key, folder.root, options_.limits.queue);
}

Json Admission::check(const JobFolder& folder) {
  Json found = {{"mistakes", ""}, {"warnings", Json::array()}, {"report", nullptr}, {"preview", nullptr}};
  try {
    found["report"] = inspect_job(folder);
    const v1::Job job = describe(found["report"], "", 1);
    for (const std::string& warning : job.warnings()) found["warnings"].push_back(warning);
  } catch (const Rejected& mistakes) {
    found["mistakes"] = mistakes.what();
  } catch (const Refusal& limit) {
    found["mistakes"] = limit.what();
    return found;
  }
  try {
    found["preview"] = inspect_job(folder, "preview");
  } catch (const Rejected&) {
    found["preview"] = nullptr;  // the mistakes say why there is no mesh
  }
  return found;
}

v1::Job Admission::fork(const std::string& owner, const v1::ForkJobRequest& request,
                        const std::function<void()>& before) {
  const std::string key = request_key(owner, request.request_id());
  if (const std::optional<v1::Job> earlier = store_.job_of_request(key)) return *earlier;
  const v1::Job parent = store_.job(request.job_id());
  const int ranks = request.ranks() == 0 ? parent.ranks() : request.ranks();
  check_ranks(ranks);
  store_.require_room(options_.limits.queue);

  const JobFolder from = store_.folder(parent.id());
  const ScratchFolder staged(store_.data().staging() / "job-");
  const JobFolder folder{staged.path()};
  std::vector<Setting> overrides;
  for (const v1::Setting& setting : request.overrides()) overrides.push_back({setting.key(), setting.value()});
  fork_input(from, folder, overrides);
  const Json report = inspect_job(folder);
  const Json layout = inspect_job(from).at("layout");
  for (const auto& [part, description] : layout.items())
    if (report.at("layout").at(part) != description)
      throw Refusal(grpc::INVALID_ARGUMENT, fmt::format("a fork cannot change {}. Submit a new job instead.", part));
  v1::Job job = describe(report, owner, ranks);
  before();
  job.set_parent_id(parent.id());
  *job.mutable_overrides() = parent.overrides();
  job.mutable_overrides()->MergeFrom(request.overrides());
  job.set_parent_step(fork_state(from, folder, overrides));
  job.set_checkpoint_step(job.parent_step());
  return store_.add(job, key, staged.path(), options_.limits.queue);
}

}  // namespace amrc
