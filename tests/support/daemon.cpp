#include "support/daemon.hpp"

#include <fmt/format.h>

#include <iostream>
#include <sstream>
#include <thread>

#include <fstream>
#include "input/text.hpp"

namespace amrc::test {

using namespace std::chrono_literals;

Output run_program(const std::string& name, std::vector<std::string> arguments) {
  arguments.insert(arguments.begin(), AMRC_BIN_DIR "/" + name);
  Process child({.arguments = arguments, .environment = {{"AMRC_SERVER", ""}}});
  std::string text = child.read(200s);
  const Exit exit = child.wait(10s).value_or(Exit{.code = -1});
  return {exit.signal == 0 ? exit.code : -exit.signal, std::move(text)};
}

Table read_csv(const std::string& text) {
  const auto split = [](const std::string& whole, char separator) {
    std::vector<std::string> parts;
    std::istringstream stream(whole);
    for (std::string part; std::getline(stream, part, separator);) parts.push_back(part);
    return parts;
  };
  const std::vector<std::string> lines = split(text, '\n');
  Table rows(lines.size() - 1);
  for (std::size_t row = 0; row < rows.size(); ++row) {
    const std::vector<std::string> values = split(lines[row + 1], ',');
    for (const std::string& name : split(lines[0], ',')) rows[row].emplace(name, values.at(rows[row].size()));
  }
  return rows;
}

double energy_difference(const Table& ours, const Table& theirs) {
  EXPECT_EQ(ours.size(), theirs.size());
  double largest = 0;
  for (std::size_t row = 0; row < std::min(ours.size(), theirs.size()); ++row) {
    double difference = 0;
    double total = 1e-300;
    for (const auto& [name, value] : theirs[row]) {
      if (!name.ends_with("_energy")) continue;
      difference = std::max(difference, std::abs(std::stod(ours[row].at(name)) - std::stod(value)));
      total += std::stod(value);
    }
    largest = std::max(largest, difference / total);
  }
  return largest;
}

std::vector<pid_t> descendants(pid_t process) {
  std::vector<pid_t> all = {process};
  for (std::size_t next = 0; next < all.size(); ++next) {
    std::error_code gone;
    std::filesystem::directory_iterator thread("/proc/" + std::to_string(all[next]) + "/task", gone);
    for (; thread != std::filesystem::directory_iterator(); thread.increment(gone)) {
      std::ifstream children(thread->path() / "children");
      all.insert(all.end(), std::istream_iterator<pid_t>(children), {});
    }
  }
  return {all.begin() + 1, all.end()};
}

std::string command_of(const std::filesystem::path& process) {
  std::string line;
  std::getline(std::ifstream("/proc" / process / "cmdline"), line);
  return line;
}

bool eventually(const std::function<bool()>& holds) {
  for (const auto end = std::chrono::steady_clock::now() + 1min; std::chrono::steady_clock::now() < end;
       std::this_thread::sleep_for(2ms))
    if (holds()) return true;
  return false;
}

void Service::TearDown() {
  if (daemon_ && HasFailure()) std::cerr << read_file(path("daemon.log"));
}

std::string Service::save(const std::string& name, const std::string& text) const {
  std::filesystem::create_directories(std::filesystem::path(path(name)).parent_path());
  write_file(path(name), text);
  return path(name);
}

std::string Service::await_log(const std::string& lead) const {
  for (int attempt = 0; attempt < 6000; ++attempt, std::this_thread::sleep_for(5ms)) {
    const std::string log = read_file(path("daemon.log"));
    if (const std::size_t at = log.rfind(lead); at != std::string::npos && log.ends_with('\n'))
      return log.substr(at + lead.size(), log.find('\n', at) - at - lead.size());
  }
  throw std::runtime_error("the daemon never logged \"" + lead + "\": " + read_file(path("daemon.log")));
}

std::string Service::start(const std::string& listen) {
  daemon_.reset();

  std::vector<std::string> arguments = {daemon_program, "--data", path("data"),

                                        "--listen", listen.empty() ? "unix:" + path("socket") : listen};
  arguments.insert(arguments.end(), daemon_flags.begin(), daemon_flags.end());
  if (std::ranges::count(daemon_flags, "--cores") == 0) arguments.insert(arguments.end(), {"--cores", "2"});
  daemon_ = std::make_unique<Process>(Command{.arguments = arguments, .log = save("daemon.log", "")});
  return address_ = await_log("listening on ");
}

const std::string& Service::address() {
  if (!daemon_) start();
  return address_;
}

std::string Service::submit(const Settings& overrides, int ranks) {
  Settings all = {{"model.seed_tips", "false"}};
  all.insert(all.end(), overrides.begin(), overrides.end());
  return client().submit(save("plate.toml", plate()), {.ranks = ranks, .overrides = all}).id();
}

std::string Service::submit_endless(int ranks) {
  return submit({{"boundary.top.uy", "0.0045"}, {"time.steps", "10000000"}, {"output.every", "0"}}, ranks);
}

v1::Step Service::await_step(const std::string& job_id, std::int64_t number) {
  v1::Step found;
  client().watch(job_id, [&](const v1::Event& event) {
    found = event.step();
    return found.step() < number;
  });
  EXPECT_GE(found.step(), number) << "the job ended first: " << client().job(job_id).error();
  return found;
}

std::vector<v1::Event> Service::events(const std::string& job_id, const WatchOptions& options) {
  std::vector<v1::Event> all;
  client().watch(
      job_id, [&](const v1::Event& event) { return all.push_back(event), true; }, options);
  return all;
}

void Service::expect_each_step_once(const std::string& job_id) {
  std::int64_t steps = 0;
  for (const v1::Event& event : events(job_id))
    if (event.has_step()) {
      ASSERT_EQ(event.step().step(), ++steps) << "job " << job_id;
    }
  std::int64_t rows = 0;
  for (const auto& row : history(job_id)) ASSERT_EQ(std::stol(row.at("step")), ++rows) << "job " << job_id;
  EXPECT_EQ(rows, steps) << "job " << job_id;
}

pid_t Service::worker_of(const std::string& job_id) const {
  const std::string line = await_log(fmt::format("job {} started", job_id));
  return std::stoi(line.substr(line.rfind(' ')));
}

}  // namespace amrc::test
