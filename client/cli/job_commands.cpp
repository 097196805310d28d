#include "client/cli/job_commands.hpp"

#include <fmt/format.h>

#include "client/cli/progress.hpp"
#include "client/cli/report.hpp"
#include "support/digest.hpp"
#include "support/process.hpp"
#include "support/rpc.hpp"
#include "uploads.hpp"

namespace amrc::cli {
namespace {

Settings settings_of(const Options& options) {
  Settings settings;
  for (const std::string& text : options.settings) {
    const Setting setting = parse_setting(text);
    settings.emplace_back(setting.key, setting.value);
  }
  return settings;
}

template <class Message>
int show(const Message& message, const Options& options) {
  options.json ? print_json(to_json(message)) : fmt::print("{}\n", describe(message));
  return exit_success;
}

/// Prints the id of a new job.
int announce(const v1::Job& job, const Options& options) {
  for (const std::string& warning : job.warnings()) warn(warning);
  options.json ? print_json(to_json(job)) : fmt::print("{}\n", job.id());
  return exit_success;
}

}  // namespace

Client connect(const Options& options) {
  if (options.server.empty())
    throw ClientError(
        ClientError::Kind::unavailable,
        "no server is configured. Start amrcd and give its address in --server or AMRC_SERVER, or use amrc run.");
  return Client(options.server, {options.token, options.tls_ca, std::chrono::seconds(options.reconnect)});
}

std::string identity_of(const std::filesystem::path& case_file, const Settings& overrides) {
  CaseSource source = read_case_source(case_file);
  std::string all = source.text;
  for (const auto& [key, value] : overrides) {
    source.overrides.push_back({key, value});
    all += fmt::format("\n{}={}", key, value);
  }
  for (const std::filesystem::path& file : named_files(parse_case(source)))
    all += fmt::format("\n{} {}", std::filesystem::file_size(file),
                       std::filesystem::last_write_time(file).time_since_epoch().count());
  return digest(all);
}

bool fetch_results(const Client& client, const std::string& job_id, const std::filesystem::path& folder) {
  const bool has_fetched = client.fetch(job_id, folder);
  if (!has_fetched)
    warn(fmt::format("job {} has no results, so {} keeps those of an earlier run", job_id, folder.string()));
  return has_fetched;
}

v1::Job go_on_with(const Client& client, const v1::Job& job) {
  const bool has_stopped =
      job.state() == v1::JOB_STATE_PAUSED || (has_ended(job.state()) && job.state() != v1::JOB_STATE_SUCCEEDED);
  return has_stopped ? client.resume(job.id()) : job;
}

int show_job(const v1::Job& job, const Options& options) { return show(job, options); }

SubmitOptions submit_options(const Options& options) {
  return {.ranks = std::max(options.ranks, 1), .overrides = settings_of(options)};
}

int submit(const Options& options) {
  return announce(connect(options).submit(options.subject, submit_options(options)), options);
}

int fork(const Options& options) {
  return announce(connect(options).fork(options.subject, {.ranks = options.ranks, .overrides = settings_of(options)}),
                  options);
}

int list(const Options& options) {
  const std::vector<v1::Job> jobs = connect(options).jobs();
  if (options.json) {
    Json entries = Json::array();
    for (const v1::Job& job : jobs) entries.push_back(to_json(job));
    print_json(entries);
    return exit_success;
  }
  constexpr std::string_view row = "{:>6}  {:<9}  {:>5}  {:>7}  {:>4}  {}\n";
  fmt::print(row, "JOB", "STATE", "RANKS", "STEP", "DONE", "NAME");
  for (const v1::Job& job : jobs)
    fmt::print(row, job.id(), state_name(job.state()), job.ranks(), job.step(),
               fmt::format("{:.0f}%", 100 * job.time() / job.end_time()), one_line(job.name()));
  return exit_success;
}

int status(const Options& options) { return show(connect(options).job(options.subject), options); }

int watch(const Options& options) {
  const Client client = connect(options);
  if (options.json) {
    client.watch(options.subject, [](const v1::Event& event) {
      if (const Json line = to_json(event); !line.is_null()) print_json(line);
      return std::fflush(stdout) == 0;
    });
    return exit_success;
  }
  show_progress(client, client.job(options.subject));
  return status(options);
}

int wait(const Options& options) { return report_ending(connect(options).wait(options.subject), options); }

int logs(const Options& options) {
  const std::string log = connect(options).read(options.subject, "worker.log");
  options.json ? print_json({{"log", log}}) : fmt::print("{}", printable(log));
  return exit_success;
}

int fetch(const Options& options) {
  const Client client = connect(options);
  const v1::Job job = client.job(options.subject);
  fetch_results(client, job.id(), options.out);
  if (!has_ended(job.state())) warn("the job has not ended, so these are the results so far");
  return show(job, options);
}

int steer(const Options& options) {
  return show(connect(options).steer(options.subject, settings_of(options)), options);
}

int cancel(const Options& options) { return show(connect(options).cancel(options.subject), options); }

int pause(const Options& options) { return show(connect(options).pause(options.subject), options); }

int checkpoint(const Options& options) { return show(connect(options).checkpoint(options.subject), options); }

int remove(const Options& options) {
  connect(options).remove(options.subject);
  options.json ? print_json({{"id", options.subject}, {"deleted", true}})
               : fmt::print("job {} is deleted\n", options.subject);
  return exit_success;
}

}  // namespace amrc::cli
