#include <unistd.h>

#include <CLI/CLI.hpp>
#include <iostream>

#include "input/error.hpp"
#include "server/daemon/access.hpp"
#include "server/daemon/server.hpp"
#include "support/process.hpp"

namespace amrc {
namespace {

constexpr int most_cores = 1 << 20;

void add_limits(CLI::App& app, Limits& limits) {
  app.option_defaults()->group("Limits");
  app.add_option("--max-upload", limits.upload_bytes, "A job's case and files, such as 500MB")
      ->transform(CLI::AsSizeValue(false));
  app.add_option("--max-cells", limits.cells, "The cells of a job's mesh")->check(CLI::PositiveNumber);
  app.add_option("--max-memory", limits.memory_bytes,
                 "A job's memory over all ranks. Default: this machine's, or none with Slurm")
      ->transform(CLI::AsSizeValue(false))
      ->default_str("");
  app.add_option("--max-run-seconds", limits.run_seconds, "A job's wall time; 0 means no limit")
      ->check(CLI::NonNegativeNumber);
  app.add_option("--max-queue", limits.queue, "The jobs that may wait")->check(CLI::PositiveNumber);
  app.add_option("--max-streams", limits.streams, "The uploads, watchers and downloads at one time")
      ->check(CLI::PositiveNumber);
  app.add_option("--max-retries", limits.retries,
                 "How often a job is started again after a crash, without getting further")
      ->check(CLI::NonNegativeNumber);
}

void add_access(CLI::App& app, DaemonOptions& options) {
  app.option_defaults()->group("Access");
  app.add_option("--tokens", options.tokens, "Every call needs one of this file's tokens; see amrcd token")
      ->type_name("FILE");
  CLI::Option* certificate =
      app.add_option("--tls-cert", options.certificate, "The daemon's PEM certificate chain")->check(CLI::ExistingFile);
  app.add_option("--tls-key", options.key, "Its private key")->check(CLI::ExistingFile)->needs(certificate);
  app.add_option("--tls-ca", options.authority, "By which Slurm's workers check it. Default: the chain itself")
      ->check(CLI::ExistingFile)
      ->needs(certificate);
  certificate->needs("--tls-key");
}

void add_slurm(CLI::App& app, DaemonOptions& options) {
  app.option_defaults()->group("Slurm");
  SlurmOptions& slurm = options.slurm;
  app.add_option("--launcher", options.launcher, "Where jobs run")->check(CLI::IsMember({"local", "slurm"}));
  app.add_option("--advertise", options.advertise, "Where the cluster's nodes reach the daemon. Default: as --listen")
      ->type_name("ADDRESS");
  app.add_option("--slurm-partition", slurm.partition);
  app.add_option("--slurm-account", slurm.account);
  app.add_option("--slurm-time", slurm.time, "The time limit, as sbatch takes it");
  app.add_option("--slurm-margin", slurm.margin_seconds,
                 "The seconds before that limit at which a job takes a checkpoint and queues again")
      ->check(CLI::Range(1, 65535));
  app.add_option("--slurm-mpi", slurm.mpi, "For srun --mpi");
  app.add_option("--slurm-option", slurm.extra, "A further option of sbatch, as in --slurm-option=--mem-per-cpu=4G")
      ->default_str("");
}

void add_token_commands(CLI::App& app, const std::filesystem::path& file) {
  struct Given {
    std::string name;
    std::string role = "write";
  };
  const auto given = std::make_shared<Given>();
  CLI::App* token = app.add_subcommand("token", "Manage the file of --tokens. A running daemon sees changes at once")
                        ->needs(app.get_option("--tokens"));
  token->require_subcommand(1)->fallthrough();
  CLI::App* add = token->add_subcommand("add", "Print a new token, of which only a hash is kept");
  add->add_option("NAME", given->name)->required();
  add->add_option("--role", given->role)->check(CLI::IsMember({"read", "write", "admin"}));
  add->callback([&file, given] { std::cout << add_token(file, given->name, given->role) << '\n'; });
  token->add_subcommand("remove", "Revoke a token")
      ->callback([&file, given] { remove_token(file, given->name); })
      ->add_option("NAME", given->name)
      ->required();
}

int run(int argc, char** argv) {
  DaemonOptions options;
  CLI::App app("The AMRC daemon: queues and runs phase-field fracture jobs.", "amrcd");
  app.set_version_flag("--version", "amrcd " AMRC_VERSION);
  app.option_defaults()->always_capture_default();
  app.add_option("--data", options.data, "The folder for the job database and the results. Required")
      ->type_name("DIR")
      ->default_str("");
  app.add_option("--listen", options.listen, "unix:PATH or HOST:PORT. Required")->type_name("ADDRESS");
  app.add_option("--http", options.http, "Serves the dashboard, its routes and /metrics there")->type_name("HOST:PORT");
  app.add_option("--cores", options.cores, "The ranks that may run at once, or with Slurm in one job. Default: all")
      ->check(CLI::Range(1, most_cores))
      ->default_str("");
  app.add_option("--threads", options.threads, "The cores that a job of one rank takes. Not with Slurm")
      ->check(CLI::Range(1, most_cores));
  app.add_option("--checkpoint-seconds", options.checkpoint_seconds, "The time between a job's checkpoints")
      ->check(CLI::NonNegativeNumber);
  app.add_option("--stop-seconds", options.stop_seconds,
                 "How long a job may take to end its step when the daemon stops it")
      ->check(CLI::Range(0.0, 1e6));
  app.add_option("--stall-seconds", options.stall_seconds,
                 "How long a rank may give no sign of life before its job is started again; 0 means for ever")
      ->check(CLI::Range(0, 1'000'000));
  app.add_flag("--auto-ranks", options.chooses_ranks, "A large job that is submitted with 0 ranks gets several");
  app.add_flag("--pause-found", options.pauses_found_jobs, "Pauses the jobs that an earlier daemon left waiting");
  app.add_option("--log-size", options.log_bytes, "Of each of the five files in DIR/logs")
      ->transform(CLI::AsSizeValue(false))
      ->check(CLI::PositiveNumber);
  add_limits(app, options.limits);
  add_access(app, options);
  add_slurm(app, options);
  add_token_commands(app, options.tokens);
  try {
    app.parse(argc, argv);
    if (!app.get_subcommands().empty()) return exit_success;
    for (const char* needed : {"--data", "--listen"})
      if (app.count(needed) == 0) throw CLI::RequiredError(needed);
    if (options.threads > 1 && options.launcher != "local")
      throw CLI::ValidationError("--threads", "it is for the local launcher");
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? exit_success : exit_bad_input;
  }
  const bool is_local = options.launcher == "local";
  if (app.count("--cores") == 0) options.cores = is_local ? usable_cores() : most_cores;
  options.threads = std::min(options.threads, options.cores);
  if (app.count("--max-memory") == 0 && is_local)
    options.limits.memory_bytes = sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE);
  serve(options);
  return exit_success;
}

}  // namespace
}  // namespace amrc

int main(int argc, char** argv) {
  try {
    return amrc::run(argc, argv);
  } catch (const std::exception& error) {
    std::cerr << "amrcd: " << error.what() << '\n';
    return dynamic_cast<const amrc::InputError*>(&error) == nullptr ? amrc::exit_failure : amrc::exit_bad_input;
  }
}
