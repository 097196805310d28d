#include "support/daemon.hpp"

#include <fmt/format.h>

#include <sstream>
#include <thread>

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

std::string Service::save(const std::string& name, const std::string& text) const {
  std::filesystem::create_directories(std::filesystem::path(path(name)).parent_path());
  write_file(path(name), text);
  return path(name);
}

std::string Service::await_log(const std::string& lead) const {
  for (int attempt = 0; attempt < 6000; ++attempt, std::this_thread::sleep_for(5ms)) {
    const std::string log = read_file(path("daemon.log"));
    if (const std::size_t at = log.find(lead); at != std::string::npos && log.ends_with('\n'))
      return log.substr(at + lead.size(), log.find('\n', at) - at - lead.size());
  }
  throw std::runtime_error("the daemon never logged \"" + lead + "\": " + read_file(path("daemon.log")));
}

std::string Service::start(const std::string& listen) {
  daemon_.reset();
  const std::string program = AMRC_BIN_DIR "/amrcd";
  daemon_ = std::make_unique<Process>(Command{.arguments = {program, "--data", path("data"), "--cores", "2", "--listen",
                                                            listen.empty() ? "unix:" + path("socket") : listen},
                                              .log = save("daemon.log", "")});
  return address_ = await_log("listening on ");
}

const std::string& Service::address() {
  if (!daemon_) start();
  return address_;
}

std::string Service::submit(const Settings& overrides, int ranks) {
  return client().submit(save("plate.toml", plate()), {.ranks = ranks, .overrides = overrides}).id();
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

pid_t Service::worker_of(const std::string& job_id) const {
  const std::string line = await_log(fmt::format("job {} started", job_id));
  return std::stoi(line.substr(line.rfind(' ')));
}

}  // namespace amrc::test
