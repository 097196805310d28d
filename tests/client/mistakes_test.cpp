// What users get wrong in a case, and how they save it.

#include <fmt/format.h>

#include "input/text.hpp"
#include "support/daemon.hpp"

namespace amrc::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

class Slips : public Service {
 protected:
  Output amrc(const char* command, const Overrides& overrides, const std::string& text = plate()) {
    std::vector<std::string> arguments = {command, save("plate.toml", text), "--server", address()};
    for (const std::string& setting : overrides) arguments.insert(arguments.end(), {"--set", setting});
    return run_program("amrc", arguments);
  }
};

TEST_F(Slips, EachIsNamedAndQueuesNothing) {
  const std::vector<std::pair<Overrides, const char*>> slips = {
      {{"material.yuong=1"}, R"(material[0].yuong: unknown key. Did you mean "young"?)"},
      {{"material.poisson=0.6"}, "material[0].poisson: 0.6 is out of range"},
      {{"material.toughness=inf"}, "material[0].toughness: the value is not finite"},
      {{"material.compressive_strength=100"}, "material[0].compressive_strength: 100 forms no strength surface"},
      {{"boundary.top.uy=rate * t"}, "boundary[0].uy"},
      {{"boundary.top.where=x > 5"}, "boundary[0].where: matches no node"},
      {{"boundary.3={on = 'right', uy = 0}"}, "boundary[3].uy: conflicts with boundary[0].uy"},
      {{"material.where=x < 0.5"}, "cells have no material"},
      {{"boundary.2={at = [1, 0], uy = 0}"}, "free to slide in x"},
      {{"crack=[{points = [[2, 2], [3, 2]]}]"}, "crack[0].points: the crack is outside the body"},
      {{"crack=[{centre = [0, 0, 0], normal = [0, 0, 1], radius = 1}]"}, "crack[0].centre: the mesh has 2 dimensions"},
      {{"model.split=spectral"}, "model.split: belongs to the classical models"},
      {{"fatigue.period=0.1"}, "fatigue: belongs to the classical models"},
      {{"model.length=1e-6"}, "mesh.size: would give"},
      {{"model.length=1e-6", "mesh.size=0.1"}, "model.length: the shape has cells of up to"},
      {{"adapt={mode = 'uniform', h_min = 4e-5}"}, "adapt.h_min: the uniform mesh would have"}};
  for (const auto& [overrides, cause] : slips)
    for (const char* command : {"check", "submit"}) {
      const Output output = amrc(command, overrides);
      EXPECT_EQ(output.exit_code, 2) << output.text;
      EXPECT_THAT(output.text, HasSubstr(cause));
      EXPECT_EQ(std::ranges::count(output.text, '\n'), 1) << output.text;
    }
  EXPECT_TRUE(client().jobs().empty());
}

TEST_F(Slips, AllAreReportedAtOnceAndNoneTwice) {
  const std::string misspelt = replace_all(plate(), "toughness", "tougness");
  const Output output =
      amrc("check", {"material.poisson=2", "material.compressive_strength=1", "boundary.top.on=tpo", "time.steps=0"},
           misspelt);
  EXPECT_EQ(output.exit_code, 2);
  EXPECT_THAT(output.text, AllOf(HasSubstr("tougness: unknown key"), HasSubstr("poisson: 2 is out"),
                                 HasSubstr("no strength surface"), HasSubstr("no group \"tpo\""),
                                 HasSubstr("time.steps: 0 is out")));
  EXPECT_EQ(std::ranges::count(output.text, '\n'), 5) << output.text;
}

TEST_F(Slips, UnitsOutOfProportionAreDoubted) {
  const auto doubts = [&](const Overrides& overrides, const std::string& text) {
    const Output output = amrc("check", overrides, text);
    EXPECT_EQ(output.exit_code, 0) << output.text;
    return output.text;
  };
  EXPECT_THAT(doubts({}, plate()) + doubts({}, wave_plate()), testing::Not(HasSubstr("warning")));
  EXPECT_THAT(doubts({"material.toughness=0.0027"}, plate()),
              HasSubstr("model.length: 0.04 is too large for material[0]"));
  EXPECT_THAT(doubts({"model.length=0.3", "mesh.size=0.1"}, plate()), HasSubstr("too large for the part"));
  for (const char* density : {"material.density=2440", "material.density=2.44e-15"})
    EXPECT_THAT(doubts({density}, wave_plate()), HasSubstr("in which a wave crosses"));
}

TEST_F(Slips, HowACaseWasSavedDoesNotMatter) {
  const std::string expected = amrc("check", {}).text;
  std::string wide = "\xFF\xFE";
  for (const char letter : replace_all(plate(), "\n", "\r\n")) wide += {letter, '\0'};
  for (const std::string& text :
       {"\xEF\xBB\xBF" + plate(), wide, replace_all(plate(), "\"strain\"", "\"Strain\""),
        replace_all(plate(), "on = \"top\"", "on = \"TOP\""), replace_all(plate(), "= 70", "= 70.0")})
    EXPECT_EQ(amrc("check", {}, text).text, expected);
}

TEST_F(Slips, TheEstimateOfMemoryIsWithinAFactorOfTwo) {
  const Settings fine = {
      {"adapt.mode", "uniform"}, {"adapt.h_min", "0.0025"}, {"time.steps", "1"}, {"time.end", "0.1"}};
  std::vector<std::string> arguments = {"case", save("plate.toml", plate())};
  for (const auto& [key, value] : fine) arguments.push_back(fmt::format("{}={}", key, value));
  const Json estimate = Json::parse(run_program("amrc-inspect", arguments).text);
  const Json measured = summary(client().wait(submit(fine)).id());
  EXPECT_EQ(estimate.at("refined_cells"), measured.at("max_cells"));
  EXPECT_NEAR(std::log2(estimate.at("memory_bytes").get<double>() / measured.at("peak_memory_bytes").get<double>()), 0,
              1);
}

}  // namespace
}  // namespace amrc::test
