#include <CLI/CLI.hpp>

#include "client/cli/commands.hpp"
#include "support/process.hpp"

namespace amrc::cli {
namespace {

CLI::App& add_drawing_options(CLI::App& command, Options& options) {
  Drawing& drawing = options.drawing;
  command.add_option("--out", options.out, "The folder to write to. Default: DIR")->type_name("DIR");
  command.add_option("--force", drawing.force, "A boundary or a column. Default: that of the peak")->type_name("NAME");
  command.add_option("--against", drawing.against, "A gauge or a column. Default: the boundary's displacement")
      ->type_name("NAME");
  CLI::Option* measured =
      command.add_option("--measured", drawing.measured, "A CSV file of displacement and force")->type_name("FILE");
  command.add_option("--columns", drawing.columns, "Its two columns, by title or number")->expected(2)->needs(measured);
  command.add_option("--scale", drawing.scale, "Two factors on them, to convert units")->expected(2)->needs(measured);
  return command;
}

int dispatch(int argc, char** argv) {
  Options options;
  int (*chosen)(const Options&) = nullptr;
  CLI::App app("Phase-field fracture with adaptive mesh refinement and coarsening.", "amrc");
  app.set_version_flag("--version", "amrc " AMRC_VERSION);
  app.add_option("--server", options.server, "The daemon, as unix:PATH or HOST:PORT")
      ->type_name("ADDRESS")
      ->envname("AMRC_SERVER");
  app.add_option("--token", options.token, "For a daemon that wants one; the variable hides it from other users")
      ->envname("AMRC_TOKEN");
  app.add_option("--tls-ca", options.tls_ca, "Use TLS, and trust this PEM certificate")
      ->type_name("FILE")
      ->envname("AMRC_TLS_CA");
  app.add_option("--reconnect", options.reconnect, "How long to wait for a daemon that has been lost")
      ->type_name("SECONDS")
      ->check(CLI::NonNegativeNumber)
      ->capture_default_str();
  app.add_flag("--json", options.json, "Print JSON");
  app.require_subcommand(1)->fallthrough();
  app.footer("Exit codes: 0 success, 1 the job failed, 2 bad input, 3 no server or not allowed.");

  const auto command = [&](const char* name, int (*action)(const Options&), const char* subject, const char* help) {
    CLI::App* added = app.add_subcommand(name, help)->callback([&chosen, action] { chosen = action; });
    if (subject != nullptr) added->add_option(subject, options.subject)->required(action != examples);
    return added;
  };
  const auto with_set = [&](CLI::App* added) {
    added->add_option("--set", options.settings, "Override a key of the case")
        ->type_name("KEY=VALUE")
        ->allow_extra_args(false);
    return added;
  };
  const auto with_ranks = [&](CLI::App* added) {
    added->add_option("--ranks", options.ranks, "MPI ranks. Default: as before, or 1; run takes more for a large case")
        ->check(CLI::Range(1, 1 << 20));
    return added;
  };
  const auto with_out = [&](CLI::App* added) {
    added->add_option("--out", options.out, "The folder for the results")->type_name("DIR")->required();
    return added;
  };

  with_out(with_ranks(with_set(command("run", run, "CASE",
                                       "Run a case and fetch its results; starts its own daemon if none is given"))))
      ->add_flag("--open", options.open, "Watch it in a browser");
  with_out(with_ranks(with_set(command("study", study, "STUDY", "Run a case for many values, and write study.csv"))))
      ->add_option("--cores", options.cores, "The ranks that may run at once. Default: all")
      ->check(CLI::Range(1, 1 << 20));
  with_out(with_ranks(
      with_set(command("verify", verify, "CASE", "Run finer variants, and give the peak force with its uncertainty"))));
  add_drawing_options(*command("plot", plot, "DIR", "Draw the curves and the crack of a run or a study"), options)
      .add_option("--format", options.drawing.format, "Of the pictures")
      ->check(CLI::IsMember({"png", "pdf", "svg"}))
      ->capture_default_str();
  add_drawing_options(*command("report", html_report, "DIR", "Write report.html for a run or a verification"), options);
  command("init", init, "MESHFILE", "Print a commented case for a mesh or a geometry, with its groups");
  with_set(command("check", check, "CASE", "Validate a case and its mesh, and estimate its size"));
  with_set(command("mesh", mesh, "MESHFILE", "Describe a mesh file, a geometry or the mesh of a case"))
      ->add_option("--out", options.out, "Write the mesh with its groups, in Gmsh's format")
      ->type_name("FILE.msh");
  command("examples", examples, "NAME", "List the example cases, or print one");
  command("keys", keys, nullptr, "Print the keys of a case file");
  with_ranks(with_set(command("submit", submit, "CASE", "Queue a case, and print the job's id")));
  command("list", list, nullptr, "List the jobs");
  command("status", status, "JOB", "Show a job's state");
  command("watch", watch, "JOB", "Follow a job to its end");
  command("wait", wait, "JOB", "Wait for a job to end");
  command("logs", logs, "JOB", "Print a job's log");
  with_out(command("fetch", fetch, "JOB", "Copy a job's results, also while it runs"));
  command("steer", steer, "JOB", "Change theta, radius, tolerance, step or every between two steps")
      ->add_option("SETTINGS", options.settings, "Such as theta=0.2 radius=4")
      ->required();
  command("cancel", cancel, "JOB", "Stop a job, keeping the steps already done");
  command("pause", pause, "JOB", "Stop a job after its sweep, with a checkpoint");
  with_ranks(command("resume", resume, "JOB",
                     "Go on with a job that has stopped, or with the --out folder of an interrupted run"));
  command("checkpoint", checkpoint, "JOB", "Take a checkpoint now");
  with_ranks(with_set(
      command("fork", fork, "JOB", "Queue a new job that goes on from this one's checkpoint, and print its id")));
  command("delete", remove, "JOB", "Remove a job and all its files");

  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    if (chosen == nullptr && app.get_subcommands().empty() && error.get_exit_code() != 0) std::cerr << app.help();
    return app.exit(error) == 0 ? exit_success : exit_bad_input;
  }
  return chosen(options);
}

}  // namespace
}  // namespace amrc::cli

int main(int argc, char** argv) {
  try {
    return amrc::cli::dispatch(argc, argv);
  } catch (...) {
    return amrc::cli::report_exception();
  }
}
