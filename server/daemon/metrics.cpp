#include "server/daemon/metrics.hpp"

#include <unistd.h>

#include <fstream>

#include "server/daemon/refusal.hpp"
#include "support/rpc.hpp"

namespace amrc {
namespace {

std::int64_t resident_bytes() {
  std::int64_t pages = 0;
  std::ifstream("/proc/self/statm") >> pages >> pages;
  return pages * sysconf(_SC_PAGESIZE);
}

}  // namespace

void Metrics::count_call(const std::string& method, int status_code) {
  const std::lock_guard lock(mutex_);
  ++calls_[{method, status_code}];
}

std::shared_ptr<void> Metrics::open_stream() {
  std::shared_ptr<void> stream(nullptr, [this](void* /*nothing*/) { --streams_; });
  if (++streams_ > options_.limits.streams)
    throw Refusal(
        grpc::RESOURCE_EXHAUSTED,
        fmt::format("the daemon has its limit of {} open stream(s). Try again later, or raise its --max-streams.",
                    options_.limits.streams));
  return stream;
}

std::string Metrics::text() {
  std::string page;
  const auto describe = [&](const char* name, const char* type, const char* help) {
    page += fmt::format("# HELP {0} {1}\n# TYPE {0} {2}\n", name, help, type);
  };
  const auto gauge = [&](const char* name, const char* help, auto value) {
    describe(name, "gauge", help);
    page += fmt::format("{} {}\n", name, value);
  };
  describe("amrc_jobs", "gauge", "Jobs by state.");
  for (int state = v1::JOB_STATE_QUEUED; state <= v1::JobState_MAX; ++state)
    page += fmt::format("amrc_jobs{{state=\"{}\"}} {}\n", state_name(static_cast<v1::JobState>(state)),
                        store_.count(static_cast<v1::JobState>(state)));
  gauge("amrc_cores", "The ranks that may run at once.", options_.cores);
  gauge("amrc_busy_cores", "The cores of the jobs that have been started.", scheduler_.busy_cores());
  gauge("amrc_streams", "Open uploads, watchers and downloads.", streams_.load());
  gauge("amrc_free_disk_bytes", "In the data folder.", std::filesystem::space(store_.data().root()).available);
  gauge("process_resident_memory_bytes", "Of the daemon.", resident_bytes());
  describe("amrc_calls_total", "counter", "Finished calls, by gRPC status code.");
  const std::lock_guard lock(mutex_);
  for (const auto& [call, count] : calls_)
    page += fmt::format("amrc_calls_total{{method=\"{}\",code=\"{}\"}} {}\n", call.first, call.second, count);
  return page;
}

}  // namespace amrc
