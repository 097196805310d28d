#include <cmath>
#include <nlohmann/json.hpp>
#include <numbers>

#include "input/keys.hpp"
#include "input/text.hpp"
#include "model/surfaces/drucker_prager.hpp"
#include "support/cases.hpp"

namespace amrc::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

std::string replaced(std::string text, const std::string& from, const std::string& to) {
  return text.replace(text.find(from), from.size(), to);
}

std::string mistake_after(const std::string& from, const std::string& to) {
  return mistake_in([&] { parse(replaced(plate(), from, to)); });
}

TEST(CaseFile, DefaultsAreTheFastPath) {
  const Case spec = parse(plate());
  EXPECT_EQ(spec.name, "case");
  EXPECT_EQ(spec.adapt.mode, AdaptMode::amrc);
  EXPECT_EQ(spec.solver.acceleration, Acceleration::krylov);
  EXPECT_TRUE(spec.solver.condense);
  EXPECT_EQ(spec.shape.size.text, "0.04");
  EXPECT_EQ(spec.adapt.h_min.value, 0.01);
}

TEST(CaseFile, AMistakeNamesFileLineKeyAndRemedy) {
  EXPECT_EQ(mistake_after("poisson = 0.3", "poisson = 0.5"),
            "case.toml:13: material[0].poisson: 0.5 is out of range. Give a value above -1 and below 0.5.");
  EXPECT_THAT(mistake_after("toughness", "tuoghness"),
              HasSubstr("case.toml:14: material[0].tuoghness: unknown key. Did you mean \"toughness\"?"));
  EXPECT_THAT(mistake_after("length = 0.04", "fracture = 'at1'"), HasSubstr("case.toml:7: model.length: missing"));
  EXPECT_THAT(mistake_after("0.007 * t", "rate * t"), AllOf(HasSubstr(":21: boundary[0].uy"), HasSubstr("\"rate\"")));
  EXPECT_THAT(mistake_after("= 11500", "= 2000"), HasSubstr(":16: material[0].compressive_strength: 2000 forms no"));
  EXPECT_THAT(mistake_after("\"strain\"", "strain"), AllOf(HasSubstr("case.toml:8:"), HasSubstr("quotes")));
  EXPECT_THAT(mistake_after("steps = 70", "steps = 7.5"), HasSubstr("whole number"));
  EXPECT_THAT(mistake_after("210e3", "nan"), HasSubstr("young: the value is not finite"));
  EXPECT_THAT(mistake_after("at = [1, 0]", ""), HasSubstr("boundary[2]: has no place"));
}

TEST(CaseFile, AllMistakesAreReportedAtOnce) {
  EXPECT_THAT(
      mistake_in([] {
        parse(plate(), {"time.end=-1", "adapt.mode=fast", "colour=red"});
      }),
      AllOf(HasSubstr("(--set): time.end"), HasSubstr("amrc, amr, uniform, off"), HasSubstr("colour: unknown")));
}

TEST(CaseFile, TheResolvedCaseIsAnEquivalentJsonCase) {
  const Case spec = parse(example("surfing"), {"parameters.E=2*4900"});
  EXPECT_EQ(spec.materials[0].young, 9800);
  EXPECT_EQ(parse(spec.resolved_json).parameters.numbers, spec.parameters.numbers);
  EXPECT_EQ(nlohmann::json::parse(parse(spec.resolved_json).resolved_json), nlohmann::json::parse(spec.resolved_json));
}

TEST(CaseFile, JsonMistakesHaveLinesToo) {
  EXPECT_THAT(mistake_in([] { parse("{\n\"material\": [\n{\"young\": 1},\n{\"young\":\n -1\n}]}"); }),
              HasSubstr("case.toml:4: material[1].young: -1 is out of range"));
  EXPECT_THAT(mistake_in([] { parse("{\n\"name\": \"a\",\n\"name\": \"b\"}"); }), HasSubstr(":3: name: given twice"));
  EXPECT_THAT(mistake_in([] { parse("{\n\n\"name\": }"); }), HasSubstr("case.toml:3:"));
  EXPECT_THAT(mistake_in([] { parse("{\"a\":" + std::string(100'000, '[')); }), HasSubstr("nested too deeply"));
}

TEST(CaseFile, ADottedKeyWithoutEndIsRefused) {
  std::string bare;
  std::string quoted;
  for (int part = 0; part < 200'000; ++part) {
    bare += "a.";
    quoted += R"(",\"".)";
  }
  for (const std::string& text : {"# it's\n[" + bare + "a]", "a = {b = '''\n'''', " + quoted + "a = 1}"})
    EXPECT_THAT(mistake_in([&] { parse(text); }), HasSubstr("case.toml:2: nested too deeply"));
  EXPECT_THAT(mistake_in([&] { parse(plate(), {"mesh={" + bare + "a = 1}"}); }), HasSubstr("mesh"));
  const std::string dots(50, '.');
  EXPECT_EQ(parse("name = '" + dots + "' # " + dots + '\n' + plate()).name, dots);
}

TEST(CaseFile, OverridesReachIntoLists) {
  const Case spec =
      parse(plate(), {"material.young=5", "boundary.top.uy=2*t", "boundary[2].at=[0, 0]", "name=2026",
                      "mesh.notches.0.mouth=0", "adapt.mode=AMR", "boundary.3.on=left", "boundary.3.v=1"});
  EXPECT_EQ(spec.materials[0].young, 5);
  EXPECT_EQ(spec.boundaries[0].displacement[1].value_or(Formula()).text, "2*t");
  EXPECT_THAT(spec.boundaries[2].selector.point.value_or(Coordinates()).value, testing::ElementsAre(0, 0));
  EXPECT_EQ(spec.name, "2026");
  EXPECT_EQ(spec.shape.notches[0].mouth, 0);
  EXPECT_EQ(spec.adapt.mode, AdaptMode::amr);
  EXPECT_EQ(spec.boundaries.size(), 4);
  EXPECT_THAT(mistake_in([] { parse(plate(), {"boundary.uy=0"}); }), HasSubstr("by its name or its index"));
}

TEST(CaseFile, AMisspeltParameterInAnOverrideIsAMistake) {
  EXPECT_THAT(mistake_in([] { parse(example("sent"), {"parameters.rat=1"}); }), HasSubstr("Did you mean \"rate\"?"));
  EXPECT_EQ(parse(example("sent"), {"parameters.E=5", "material.young=E"}).materials[0].young, 5);
}

TEST(CaseFile, AnySecondStrengthGivesTheSameSurface) {
  const std::string text = replaced(plate(), "compressive_strength = 11500", "");
  const auto apex = [&](const std::string& second) {
    return DruckerPrager::apex(
        parse(text, {"material.tensile_strength=27", "material." + second}).materials[0].strengths[0]);
  };
  EXPECT_NEAR(apex("compressive_strength=77"), 27.72, 1e-3);
  EXPECT_NEAR(apex("shear_strength=23.083"), 27.72, 1e-2);
  EXPECT_EQ(apex("hydrostatic_strength=27.72"), 27.72);
}

TEST(CaseFile, PetscOptionsCanTuneTheSolverAndNothingElse) {
  const auto mistake = [](const std::string& options) {
    return mistake_in([&] { parse(plate(), {"solver.petsc_options=" + options}); });
  };
  EXPECT_EQ(mistake("-ksp_rtol 1e-8 -ksp_monitor -pc_gamg_threshold -1 -pc_hypre_boomeramg_interp_type ext+i"),
            "no mistake was reported");
  for (const char* options : {"-ksp_view", "-ksp_monitor out", "-options_file x", "-pc_type python", "-ksp_type ../x"})
    EXPECT_THAT(mistake(options), HasSubstr("is not allowed here"));
}

TEST(CaseFile, EncodingsWithAMarkAreUnderstood) {
  EXPECT_EQ(decode_text("\xEF\xBB\xBFx", "f"), "x");
  EXPECT_EQ(decode_text(std::string("\xFF\xFEx\0\xE9\0", 6), "f"), "x\xC3\xA9");
  EXPECT_THAT(mistake_in([] { decode_text("a\nb\xE9 c", "f"); }), HasSubstr("f:2: this is not UTF-8"));
}

TEST(CaseFile, TheReferencePageListsTheTableOfKeys) {
  EXPECT_THAT(read_file(AMRC_SOURCE_DIR "/docs/case-file.md"), HasSubstr(key_reference())) << "paste in `amrc keys`";
}

TEST(Expressions, FollowMathematicalConvention) {
  const auto value = [](const char* text) {
    return Expression({text}, {.numbers = {{"a", 3}}}, Variables::position_and_time)(std::array{1.0, 2.0}, 0.5);
  };
  EXPECT_DOUBLE_EQ(value("-a^2 + 2**3"), -1);
  EXPECT_DOUBLE_EQ(value("pi"), std::numbers::pi);
  EXPECT_DOUBLE_EQ(value("atan2(y, -x) + log(exp(t)) + z"), std::atan2(2, -1) + 0.5);
  EXPECT_DOUBLE_EQ(value("x == 1 && y >= 2 ? min(a, t) : 0"), 0.5);
  EXPECT_THAT(mistake_in([&] { value("x = 3"); }), HasSubstr("=="));
  EXPECT_THAT(mistake_in([&] { value("1,5"); }), HasSubstr("decimal point"));
  EXPECT_THAT(mistake_in([&] { value("x > 0 and y > 0"); }), HasSubstr("&&"));
  EXPECT_THAT(mistake_in([&] { value("1 / z"); }), HasSubstr("not finite at (1, 2), t = 0.5"));
}

TEST(Expressions, FollowEachOfTheirVariablesFromCallToCall) {
  const Expression all({"x + 2 * y + 4 * z + 8 * t + 16 * T"}, {}, Variables::position_time_and_temperature);
  std::array<double, 5> at{};
  for (std::size_t i = 0; i < at.size(); ++i) {
    at[i] = 1;
    EXPECT_EQ(all(std::span(at).first(3), at[3], at[4]), std::exp2(i + 1) - 1);
  }
  EXPECT_EQ(all(std::span(at).first(2), 1, 1), 27);

  const Expression angle({"atan2(y, -1) / x"}, {}, Variables::position);
  EXPECT_DOUBLE_EQ(angle(std::array{1.0, 0.0}), std::numbers::pi);
  EXPECT_DOUBLE_EQ(angle(std::array{1.0, -0.0}), -std::numbers::pi);
  for (const double z : {1.0, 2.0}) EXPECT_THROW(static_cast<void>(angle(std::array{0.0, 0.0, z})), InputError);
}

TEST(Steering, UsesTheRangesOfTheCaseFile) {
  EXPECT_EQ(parse_steering({"theta", "0.2"}).key, "adapt.theta");
  EXPECT_EQ(parse_steering({"adapt.radius", "4"}).value, 4);
  EXPECT_THAT(mistake_in([] { parse_steering({"theta", "2"}); }), HasSubstr("out of range"));
  EXPECT_THAT(mistake_in([] { parse_steering({"young", "2"}); }), HasSubstr("theta, radius"));
}

}  // namespace
}  // namespace amrc::test
