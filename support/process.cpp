#include "support/process.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <sched.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <cstring>
#include <fstream>
#include <system_error>
#include <thread>
#include <utility>

namespace amrc {
namespace {

using Clock = std::chrono::steady_clock;
using namespace std::chrono_literals;

std::vector<std::string> environment_of(const Command& command) {
  std::map<std::string, std::string> variables = command.environment;
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const auto matches = [&](const std::string& start) { return std::string_view(*entry).starts_with(start); };
    if (const char* equals = std::strchr(*entry, '=');
        equals != nullptr && std::ranges::none_of(command.withheld, matches))
      variables.emplace(std::string(*entry, equals - *entry), equals + 1);
  }
  std::vector<std::string> entries;
  entries.reserve(variables.size());
  for (const auto& [name, value] : variables) entries.push_back(fmt::format("{}={}", name, value));
  return entries;
}

std::vector<char*> pointers_to(std::vector<std::string>& strings) {
  std::vector<char*> pointers(strings.size() + 1, nullptr);
  for (std::size_t i = 0; i < strings.size(); ++i) pointers[i] = strings[i].data();
  return pointers;
}

sigset_t stop_signals() {
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGINT);
  sigaddset(&signals, SIGTERM);
  struct sigaction on_hangup {};
  sigaction(SIGHUP, nullptr, &on_hangup);
  if (on_hangup.sa_handler != SIG_IGN) sigaddset(&signals, SIGHUP);  // nohup ignores it
  return signals;
}

/// Runs between fork and exec, where a threaded program may not allocate.
void prepare_child(pid_t parent, int output, rlim_t memory_limit) {
  setpgid(0, 0);
  prctl(PR_SET_PDEATHSIG, SIGTERM);
  if (getppid() != parent) _exit(exit_failure);
  const sigset_t blocked = stop_signals();
  sigprocmask(SIG_UNBLOCK, &blocked, nullptr);
  if (const rlimit limit{memory_limit, memory_limit}; memory_limit > 0) setrlimit(RLIMIT_AS, &limit);
  dup2(open("/dev/null", O_RDONLY), STDIN_FILENO);
  dup2(output, STDOUT_FILENO);
  dup2(output, STDERR_FILENO);
  closefrom(STDERR_FILENO + 1);
}

}  // namespace

std::filesystem::path sibling_program(const std::string& name) {
  return std::filesystem::read_symlink("/proc/self/exe").parent_path() / name;
}

std::filesystem::path server_program(const std::string& name) {
  if (std::filesystem::exists(sibling_program(name))) return sibling_program(name);
  throw std::runtime_error("this needs " + name + ". Install amrc-server, or submit the case to a daemon by --server.");
}

int usable_cores() {
  cpu_set_t cores;
  const int allowed = sched_getaffinity(0, sizeof(cores), &cores) == 0 ? CPU_COUNT(&cores) : 1;
  std::int64_t quota = 0;
  std::int64_t period = 0;
  if (!(std::ifstream("/sys/fs/cgroup/cpu.max") >> quota >> period) || period <= 0) return allowed;
  return static_cast<int>(std::clamp<std::int64_t>(quota / period, 1, allowed));
}

std::filesystem::path shared_file(const std::string& name) {
  return sibling_program("../share/amrc/" + name).lexically_normal();
}

std::string Exit::text() const {
  return signal != 0 ? fmt::format("was killed by signal {} ({})", signal, strsignal(signal))
                     : fmt::format("ended with exit code {}", code);
}

Process::Process(const Command& command) {
  std::vector<std::string> arguments = command.arguments;
  std::vector<std::string> environment = environment_of(command);
  const std::vector<char*> argv = pointers_to(arguments);
  const std::vector<char*> envp = pointers_to(environment);
  const std::string complaint = fmt::format("cannot run {}\n", arguments.at(0));

  std::array<int, 2> ends{-1, -1};
  if (command.log.empty()) {
    if (pipe2(ends.data(), O_CLOEXEC) != 0)
      throw std::system_error(errno, std::generic_category(), "cannot make a pipe");
  } else {
    ends[1] = open(command.log.c_str(), O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0666);
    if (ends[1] < 0) throw std::system_error(errno, std::generic_category(), "cannot write " + command.log.string());
  }
  const pid_t parent = getpid();
  id_ = fork();
  if (id_ == 0) {
    prepare_child(parent, ends[1], command.memory_limit);
    execvpe(argv[0], argv.data(), envp.data());
    _exit(write(STDERR_FILENO, complaint.data(), complaint.size()) < 0 ? 126 : 127);
  }
  const int fork_error = errno;
  close(ends[1]);
  pipe_ = ends[0];
  if (id_ > 0) return;
  close(pipe_);
  throw std::system_error(fork_error, std::generic_category(), "cannot start " + arguments[0]);
}

Process::~Process() {
  for (const int number : {SIGTERM, SIGKILL}) {
    signal(number);
    signal(SIGCONT);
    wait(10s);
  }
  stop_reading();
}

void Process::stop_reading() {
  if (pipe_ >= 0) close(std::exchange(pipe_, -1));
}

void Process::signal(int number) const {
  if (!exit_) kill(id_, number);
}

std::optional<Exit> Process::wait(std::chrono::milliseconds patience) {
  for (const auto deadline = Clock::now() + patience; !exit_; std::this_thread::sleep_for(1ms)) {
    if (int status = 0; waitpid(id_, &status, WNOHANG) == id_)
      exit_ = WIFSIGNALED(status) ? Exit{.signal = WTERMSIG(status)} : Exit{.code = WEXITSTATUS(status)};
    if (exit_ || Clock::now() >= deadline) break;
  }
  return exit_;
}

std::string Process::read(std::chrono::milliseconds patience, std::string_view until) const {
  const auto deadline = Clock::now() + patience;
  std::string text;
  std::array<char, 4096> buffer{};
  while (until.empty() || text.find(until) == std::string::npos) {
    const auto left = std::chrono::ceil<std::chrono::milliseconds>(deadline - Clock::now());
    pollfd source{.fd = pipe_, .events = POLLIN, .revents = 0};
    if (left <= 0ms || poll(&source, 1, static_cast<int>(left.count())) == 0) break;
    const ssize_t count = ::read(pipe_, buffer.data(), buffer.size());
    if (count <= 0) break;
    text.append(buffer.data(), count);
  }
  return text;
}

void block_stop_signals() {
  const sigset_t signals = stop_signals();
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  std::signal(SIGPIPE, SIG_IGN);
}

bool wait_for_stop_signal(std::chrono::milliseconds patience) {
  const sigset_t signals = stop_signals();
  const timespec limit{.tv_sec = patience / 1s, .tv_nsec = (patience % 1s) / 1ns};
  return sigtimedwait(&signals, nullptr, &limit) > 0;
}

}  // namespace amrc
