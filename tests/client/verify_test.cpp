// amrc verify, and what amrc check says of materials.

#include "input/text.hpp"
#include "support/daemon.hpp"

namespace amrc::test {
namespace {

using testing::HasSubstr;

class Verify : public Service {};

TEST_F(Verify, ItsUncertaintyCoversGriffithsLoad) {
  const Output output =
      run_program("amrc", {"verify", save("bar.toml", bend_bar()), "--out", path("out"), "--set",
                           "model.calibration=exact", "--set", "time.stop.share=0.8", "--set", "mesh.fit=false"});
  ASSERT_EQ(output.exit_code, 0) << output.text;
  EXPECT_THAT(output.text, HasSubstr("the peak force on \"load\" is"));
  const Json report = Json::parse(read_file(path("out/verify.json")));
  const double uncertainty = report.at("uncertainty");
  EXPECT_NEAR(report.at("peak_force").get<double>() / 18.0, 1, uncertainty);
  EXPECT_LT(uncertainty, 0.15);
  EXPECT_LT(report.at("path_shift"), 4 * 0.18);
  EXPECT_EQ(report.at("variants").size(), 4);
}

TEST_F(Verify, ItGivesNoPeakForABodyThatHasNotFailed) {
  const Output output =
      run_program("amrc", {"verify", save("bar.toml", bend_bar()), "--out", path("out"), "--set", "time.end=0.1"});
  EXPECT_EQ(output.exit_code, 1);
  EXPECT_THAT(output.text, HasSubstr("ends before the body has failed"));
  EXPECT_FALSE(std::filesystem::exists(path("out/verify.json")));
}

TEST_F(Verify, CheckGivesVolumesAndTheStrengthsThatTheModelReallyHas) {
  const std::string file = save("bar.toml", bend_bar());
  EXPECT_THAT(run_program("amrc", {"check", file}).text,
              testing::AllOf(HasSubstr("area 439.925"),
                             HasSubstr("in compression, damage starts at no stress; its surface has 150")));
  EXPECT_THAT(run_program("amrc", {"check", file, "--set", "model.calibration=exact"}).text,
              HasSubstr("in compression, damage starts at 150;"));
}

}  // namespace
}  // namespace amrc::test
