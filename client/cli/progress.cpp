#include "client/cli/progress.hpp"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "client/cli/report.hpp"
#include "support/rpc.hpp"

namespace amrc::cli {
namespace {

std::string step_line(const v1::Step& step) {
  return fmt::format("step {}  t {:<8.6g} cells {}  sweeps {:<3} elastic {:<10.5g} fracture {:<10.5g} {:.1f} s{}",
                     step.step(), step.time(), step.cells(), step.iterations(), step.elastic_energy(),
                     step.fracture_energy(), step.wall_seconds(), step.converged() ? "" : "  NOT CONVERGED");
}

std::string bar_line(double time, double end_time, const std::string& text) {
  constexpr std::size_t width = 24;
  const double done = std::clamp(time / end_time, 0.0, 1.0);
  const std::string line = fmt::format(
      "[{:-<{}}] {:3.0f}%  {}", std::string(static_cast<std::size_t>(done * width), '#'), width, 100 * done, text);
  winsize window{};
  return ioctl(STDOUT_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col > 0 ? line.substr(0, window.ws_col - 1) : line;
}

}  // namespace

void show_progress(const Client& client, const v1::Job& job, const std::function<bool(v1::JobState)>& is_enough) {
  const bool terminal = isatty(STDOUT_FILENO) != 0;
  std::string bar;
  double time = 0;
  client.watch(job.id(), [&](const v1::Event& event) {
    if (terminal) fmt::print("\r\033[K");
    std::fflush(stdout);
    if (event.has_log()) fmt::print(stderr, "{}: {}\n", event.log().level(), printable(event.log().text()));
    if (event.has_steering()) fmt::print("{}\n", describe(event.steering()));
    if (event.has_step() && !terminal) fmt::print("{}\n", step_line(event.step()));
    if (const v1::Step& step = event.step(); event.has_step()) {
      time = step.time();
      bar = bar_line(time, job.end_time(),
                     fmt::format("step {}  {} cells  {:.1f} s  fracture energy {:.4g}", step.step(), step.cells(),
                                 step.wall_seconds(), step.fracture_energy()));
    }
    if (event.has_progress() && !terminal) fmt::print("  {}\n", describe(event.progress()));
    if (event.has_progress()) bar = bar_line(time, job.end_time(), describe(event.progress()));
    if (event.has_state() && !has_ended(event.state().state())) bar = state_name(event.state().state());
    if (terminal) fmt::print("{}", bar);
    return std::fflush(stdout) == 0 && !(is_enough && event.has_state() && is_enough(event.state().state()));
  });
  if (terminal) fmt::print("\n");
}

}  // namespace amrc::cli
