#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace amrc::cli {

/// The command line. Each command uses some of it.
struct Options {
  std::string server{};
  bool json = false;
  std::string subject{};  ///< the case, mesh, job or example
  std::filesystem::path out{};
  int ranks = 1;
  std::vector<std::string> settings{};  ///< KEY=VALUE
};

// Each returns its exit code, or throws.

int run(const Options& options);

// These need no daemon.
int check(const Options& options);
int mesh(const Options& options);
int examples(const Options& options);
int keys(const Options& options);

int submit(const Options& options);
int list(const Options& options);
int status(const Options& options);
int watch(const Options& options);
int wait(const Options& options);
int logs(const Options& options);
int fetch(const Options& options);
int steer(const Options& options);
int cancel(const Options& options);

/// Prints the exception that is being handled, and returns its exit code.
int report_exception();

}  // namespace amrc::cli
