#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace amrc::cli {

/// What `plot` and `report` are to draw.
struct Drawing {
  std::string force{};    ///< a boundary's name, or a column
  std::string against{};  ///< a gauge's name, or a column
  std::filesystem::path measured{};
  std::vector<std::string> columns{};  ///< of that file: none or two
  std::vector<double> scale{1, 1};
  std::string format = "png";
};

/// The command line. Each command uses some of it.
struct Options {
  std::string server{};
  std::string token{};
  std::filesystem::path tls_ca{};
  int reconnect = 60;
  bool json = false;
  bool open = false;
  int cores = 0;          ///< 0 if not given
  std::string subject{};  ///< the case, mesh, job or example
  std::filesystem::path out{};
  int ranks = 0;                        ///< 0 if not given
  std::vector<std::string> settings{};  ///< KEY=VALUE
  Drawing drawing{};
};

// Each returns its exit code, or throws.

int run(const Options& options);
int study(const Options& options);
int verify(const Options& options);

/// Takes a job's id, or the result folder of an interrupted run.
int resume(const Options& options);

// These need no daemon.
int check(const Options& options);
int mesh(const Options& options);
int examples(const Options& options);
int keys(const Options& options);
int init(const Options& options);
int plot(const Options& options);
int html_report(const Options& options);

int submit(const Options& options);
int list(const Options& options);
int status(const Options& options);
int watch(const Options& options);
int wait(const Options& options);
int logs(const Options& options);
int fetch(const Options& options);
int steer(const Options& options);
int cancel(const Options& options);
int pause(const Options& options);
int checkpoint(const Options& options);
int fork(const Options& options);
int remove(const Options& options);

/// Prints the exception that is being handled, and returns its exit code.
int report_exception();

}  // namespace amrc::cli
