// The commands, their output and their exit codes.

#include <csignal>

#include "input/text.hpp"
#include "support/daemon.hpp"

namespace amrc::test {
namespace {

using namespace std::chrono_literals;
using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

class Cli : public Service {
 protected:
  static std::string amrc(const std::vector<std::string>& arguments, int exit_code = 0) {
    const Output output = run_program("amrc", arguments);
    EXPECT_EQ(output.exit_code, exit_code) << arguments.at(0) << ": " << output.text;
    return output.text;
  }

  std::string remote(std::vector<std::string> arguments, int exit_code = 0) {
    arguments.insert(arguments.end(), {"--server", address()});
    return amrc(arguments, exit_code);
  }

  std::string plate_file = save("plate.toml", plate());
};

TEST_F(Cli, RunNeedsNoServerAndLeavesOnlyResults) {
  static_cast<void>(save("out/fields/step_000999.vtu", "from an earlier run"));
  static_cast<void>(save("out/notes.txt", "the user's own"));
  const std::string text =
      amrc({"run", "--set", "time.steps=20", plate_file, "--out", path("out"), "--set", "boundary.top.name=a,\"b\""});
  EXPECT_THAT(text, AllOf(HasSubstr("\nstep 20 "), HasSubstr("succeeded"), Not(HasSubstr("\r"))));
  EXPECT_THAT(read_file(path("out/history.csv")), HasSubstr(R"(wall_seconds,"reaction_a,""b""_x",)"));
  std::vector<std::string> files;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(path("out")))
    files.push_back(entry.path().filename());
  EXPECT_THAT(files,
              testing::UnorderedElementsAre("history.csv", "cracks.csv", "summary.json", "worker.log", "fields.pvd",
                                            "fields", "step_000010.vtu", "step_000020.vtu", "notes.txt"));
}

TEST_F(Cli, ATerminalGetsAProgressBar) {
  Process terminal(
      {.arguments = {"script", "--quiet", "--return", "--command", R"("$AMRC" run "$CASE" --out "$OUT")", "/dev/null"},
       .environment = {{"AMRC", AMRC_BIN_DIR "/amrc"},
                       {"CASE", plate_file},
                       {"OUT", path("out")},
                       {"AMRC_SERVER", ""},
                       {"SHELL", "/bin/sh"}}});
  EXPECT_THAT(terminal.read(100s),
              AllOf(HasSubstr("############------------]  50%"), HasSubstr("] 100%"), Not(HasSubstr("\nstep"))));
}

TEST_F(Cli, AnInterruptedRunKeepsItsStepsAndGoesOn) {
  const auto interrupt = [&](std::vector<std::string> arguments, std::size_t step) {
    arguments.insert(arguments.begin(), AMRC_BIN_DIR "/amrc");
    Process run({.arguments = arguments, .environment = {{"AMRC_SERVER", ""}}});
    const std::string line = "step " + std::to_string(step) + ' ';
    EXPECT_THAT(run.read(100s, line), HasSubstr(line));
    run.signal(SIGINT);
    EXPECT_THAT(run.read(100s), AllOf(HasSubstr("paused"), HasSubstr("amrc resume " + path("out"))));
    EXPECT_EQ(run.wait(30s).value_or(Exit()).code, 1);
    const Table rows = read_csv(read_file(path("out/history.csv")));
    EXPECT_GE(rows.size(), step);
    EXPECT_EQ(rows.back().at("step"), std::to_string(rows.size()));
    return rows.size();
  };
  const std::vector<std::string> command = {
      "run", plate_file, "--out", path("out"), "--set", "time.steps=10000000", "--set", "output.every=0"};
  std::size_t steps = interrupt(command, 5);
  steps = interrupt({"resume", path("out"), "--ranks", "2"}, steps + 5);
  interrupt(command, steps + 5);
  EXPECT_THAT(read_file(path("out/worker.log")),
              AllOf(HasSubstr("on 2 rank(s)"), HasSubstr("from the checkpoint of step " + std::to_string(steps))));
}

TEST_F(Cli, ExitCodesTellTheKindOfFailure) {
  std::string text = plate();
  const std::string bad = save("bad.toml", text.replace(text.find("\"bottom\""), 8, "\"botom\""));
  const auto names_it =
      HasSubstr(R"(bad.toml:24: boundary[1].on: the shape has no group "botom". Did you mean "bottom"?)");
  EXPECT_THAT(amrc({"check", bad}, 2), names_it);
  EXPECT_THAT(amrc({"run", bad, "--out", path("out")}, 2), names_it);
  EXPECT_FALSE(std::filesystem::exists(path("out")));
  EXPECT_THAT(amrc({"run", path("none.toml"), "--out", path("out")}, 2), HasSubstr("none.toml: cannot be read"));
  EXPECT_THAT(amrc({"run", plate_file, "--out", plate_file}, 2), HasSubstr("--out"));
  EXPECT_THAT(amrc({"run", plate_file}, 2), HasSubstr("--out"));
  EXPECT_THAT(amrc({"run", plate_file, "--out", path("out"), "--set", "boundary.top.uy=1e-5 / (t - 0.5)"}, 1),
              HasSubstr("not finite"));
  EXPECT_EQ(read_csv(read_file(path("out/history.csv"))).size(), 34);
  EXPECT_THAT(amrc({"list"}, 3), HasSubstr("AMRC_SERVER"));
  EXPECT_THAT(amrc({"--server", "unix:" + path("nobody"), "status", "1"}, 3), HasSubstr("no daemon answers"));
  EXPECT_THAT(remote({"status", "7"}, 2), HasSubstr("no job \"7\""));
}

TEST_F(Cli, ABodyThatBreaksUnderForceIsReported) {
  EXPECT_THAT(amrc({"run", plate_file, "--out", path("out"), "--set", "time.steps=10", "--set",
                    "boundary.top={on = 'top', pressure = '-400 * t'}"},
                   1),
              HasSubstr("the body broke apart under its load between t = 0.4 and 0.5"));
}

TEST_F(Cli, TheJobCommandsDriveADaemon) {
  EXPECT_EQ(remote({"submit", plate_file, "--set", "time.steps=4"}), "1\n");
  EXPECT_THAT(remote({"wait", "1"}), HasSubstr("succeeded at step 4"));
  EXPECT_EQ(Json::parse(remote({"status", "1", "--json"})).at("state"), "succeeded");
  EXPECT_THAT(remote({"watch", "1"}), HasSubstr("\nstep 4 "));
  EXPECT_THAT(remote({"--json", "watch", "1"}), HasSubstr(R"("event":"step","step":4,)"));
  EXPECT_THAT(remote({"logs", "1"}), HasSubstr("info: step 4"));
  remote({"fetch", "1", "--out", path("out")});
  EXPECT_EQ(read_csv(read_file(path("out/history.csv"))).size(), 4);

  await_step(submit_endless(), 1);
  EXPECT_THAT(remote({"steer", "2", "theta=0.2", "radius=4"}),
              testing::MatchesRegex("from step [0-9]+: adapt.radius=4 adapt.theta=0.2\n"));
  EXPECT_THAT(remote({"steer", "2", "theta"}, 2), HasSubstr("KEY=VALUE"));
  EXPECT_THAT(remote({"list"}), AllOf(HasSubstr("succeeded"), HasSubstr("running")));
  remote({"checkpoint", "2"});
  EXPECT_THAT(remote({"pause", "2"}), HasSubstr("paused"));
  EXPECT_EQ(remote({"fork", "1", "--set", "time.end=1.1"}), "3\n");
  remote({"wait", "3"});
  remote({"delete", "3"});
  remote({"resume", "2", "--ranks", "2"});
  EXPECT_THAT(remote({"cancel", "2"}), HasSubstr("cancelled"));
  remote({"wait", "2"}, 1);
  EXPECT_EQ(Json::parse(remote({"list", "--json"})).size(), 2);
}

TEST_F(Cli, MeshDescribesAFile) {
  const Json mesh = Json::parse(amrc({"mesh", save("a b.msh", square_msh()), "--json"}));
  EXPECT_EQ(mesh.at("dimension"), 2);
  EXPECT_EQ(mesh.at("nodes"), 4);
  EXPECT_EQ(mesh.at("cells"), 2);
  EXPECT_EQ(mesh.at("groups").at(1).at("name"), "top");
  EXPECT_THAT(amrc({"mesh", save("plate.txt", plate())}, 2), HasSubstr("not a mesh of a known format"));
}

TEST_F(Cli, EveryExampleIsValid) {
  const Json listed = Json::parse(amrc({"examples", "--json"}));
  EXPECT_GE(listed.size(), 2);
  for (const Json& entry : listed) {
    const std::string text = amrc({"examples", entry.at("name")});
    EXPECT_EQ(text, example(entry.at("name")));
    EXPECT_THAT(amrc({"check", save("example.toml", text)}), HasSubstr("is valid"));
  }
  EXPECT_THAT(amrc({"examples", "surfng"}, 2), HasSubstr("Did you mean \"surfing\"?"));
}

}  // namespace
}  // namespace amrc::test
