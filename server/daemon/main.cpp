#include <sched.h>

#include <CLI/CLI.hpp>
#include <iostream>

#include "input/error.hpp"
#include "server/daemon/server.hpp"
#include "support/process.hpp"

namespace {

int usable_cores() {
  cpu_set_t cores;
  return sched_getaffinity(0, sizeof(cores), &cores) == 0 ? CPU_COUNT(&cores) : 1;
}

int run(int argc, char** argv) {
  amrc::DaemonOptions options{.data = {}, .listen = {}, .cores = usable_cores()};
  CLI::App app("The AMRC daemon: queues and runs phase-field fracture jobs.", "amrcd");
  app.set_version_flag("--version", "amrcd " AMRC_VERSION);
  app.add_option("--data", options.data, "The folder for the job database and the results")
      ->type_name("DIR")
      ->required();
  app.add_option("--listen", options.listen, "unix:PATH, or a loopback HOST:PORT")->type_name("ADDRESS")->required();
  app.add_option("--cores", options.cores, "The ranks that may run at once")
      ->check(CLI::Range(1, 1 << 20))
      ->capture_default_str();
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? amrc::exit_success : amrc::exit_bad_input;
  }
  amrc::serve(options);
  return amrc::exit_success;
}

}  // namespace

int main(int argc, char** argv) {
  try {
    return run(argc, argv);
  } catch (const std::exception& error) {
    std::cerr << "amrcd: " << error.what() << '\n';
    return dynamic_cast<const amrc::InputError*>(&error) == nullptr ? amrc::exit_failure : amrc::exit_bad_input;
  }
}
