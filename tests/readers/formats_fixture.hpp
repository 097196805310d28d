#pragma once

#include <fmt/format.h>

#include "input/text.hpp"
#include "support/daemon.hpp"

namespace amrc::test {

/// A folder with the sample files, and a daemon to run them.
class Formats : public Service {
 protected:
  void SetUp() override {
    std::filesystem::copy(AMRC_SOURCE_DIR "/tests/readers/samples", path(""), std::filesystem::copy_options::recursive);
    setenv("PATH", AMRC_BIN_DIR ":/usr/bin:/bin", 1);  // where the C++ client finds amrc-mesher
  }

  static void run_tool(const std::vector<std::string>& arguments) {
    using namespace std::chrono_literals;
    Process tool({arguments});
    const std::string output = tool.read(60s);
    ASSERT_TRUE(tool.wait(5s).value_or(Exit{.code = 1}).succeeded()) << output;
  }

  /// Has Gmsh run `commands` after a sample geometry.
  void gmsh(const std::string& sample, const std::string& commands) {
    const std::string script = save("script.geo", read_file(path(sample)) + commands + '\n');
    run_tool({std::string(AMRC_BIN_DIR) + "/amrc-mesher", script, path("unused.msh"), "0", "0"});
  }

  Json describe(const std::string& name) {
    const Output output = run_program("amrc-inspect", {"mesh", path(name)});
    EXPECT_EQ(output.exit_code, 0) << output.text;
    return Json::parse(output.text);
  }

  /// Through a daemon, so that all that the file needs must have been uploaded. Returns the warnings.
  std::string expect_patch_test(const std::string& name, const std::string& bottom, const std::string& top,
                                Settings overrides = {}) {
    SCOPED_TRACE(name);
    const bool is_solid = describe(name).at("dimension") == 3;
    const std::string text = fmt::format(
        R"(mesh.file = "{}"
model = {{ fracture = "none"{} }}
material = [{{ young = 100, poisson = 0.25, toughness = 1e9 }}]
time = {{ end = 1, steps = 1 }}
boundary = [{{ name = "bottom", on = "{}", uy = 0 }}, {{ on = "{}", pressure = -3 }}, {{ where = "abs(x) < 1e-9", ux = 0 }}{}]
)",
        name, is_solid ? "" : R"(, plane = "stress")", bottom, top,
        is_solid ? R"(, { where = "abs(z) < 1e-9", uz = 0 })" : "");
    const v1::Job job =
        client().wait(client().submit(save("patch.toml", text), {.overrides = std::move(overrides)}).id());
    EXPECT_EQ(job.state(), v1::JOB_STATE_SUCCEEDED) << job.error();
    const Table rows = history(job.id());
    EXPECT_NEAR(std::stod(rows.at(0).at("reaction_bottom_y")), -6, 1e-6);
    EXPECT_NEAR(std::stod(rows.at(0).at("elastic_energy")), 0.09, 1e-7);
    return fmt::format("{}", fmt::join(job.warnings(), "\n"));
  }

  static Json group_of(const Json& mesh, const std::string& name) {
    for (const Json& group : mesh.at("groups"))
      if (group.at("name") == name) return group;
    throw std::runtime_error(fmt::format("there is no group {} in {}", name, mesh.dump()));
  }

  void expect_cuts_refused(const std::string& name) {
    const std::string bytes = read_file(path(name));
    for (const std::size_t length : {bytes.size() / 3, 2 * bytes.size() / 3})
      expect_refusal("cut-" + name, bytes.substr(0, length));
  }

  /// Under a limit of 1 GiB.
  void expect_refusal(const std::string& name, const std::string& bytes, const std::string& cause = "") {
    using namespace std::chrono_literals;
    Process reader({.arguments = {AMRC_BIN_DIR "/amrc-inspect", "mesh", save(name, bytes)},
                    .memory_limit = std::uint64_t{1} << 30U});
    Output output{.text = reader.read(60s)};
    output.exit_code = reader.wait(60s).value_or(Exit{}).code;
    EXPECT_EQ(output.exit_code, 2) << output.text;
    EXPECT_THAT(output.text, testing::AllOf(testing::HasSubstr(name), testing::HasSubstr(cause)));
  }
};

}  // namespace amrc::test
