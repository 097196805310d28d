#include "output/findings.hpp"

#include <numbers>

#include "mesh/base_mesh.hpp"
#include "output/crack_lines.hpp"
#include "output/crack_sheet.hpp"
#include "readers/choices.hpp"
#include "shapes/curve.hpp"
#include "support/simulate.hpp"

namespace amrc::test {
namespace {

using std::numbers::pi;

/// A frame on a built-in shape, in which the nodes within a distance of a crack are broken, as in a coarsened wake.
template <std::size_t Dim>
Frame jagged_band(const std::string& shape, double half_width, const auto& distance) {
  const BaseMesh<Dim> mesh(load_mesh(parse(plate(), {"mesh={fit = false, " + shape + "}"})));
  Frame frame{.dimension = Dim, .points = std::vector<double>(3 * mesh.points.size()), .fields = {{}, {}}};
  for (const Vector<Dim>& point : mesh.points) {
    std::ranges::copy(point, &frame.points[3 * frame.node_numbers.size()]);
    frame.node_numbers.push_back(std::ssize(frame.node_numbers));
    frame.fields[1].values.push_back(distance(point) < half_width ? 0 : 1);
  }
  for (const Cell<Dim>& cell : mesh.cells) frame.cells.insert(frame.cells.end(), cell.begin(), cell.end());
  return frame;
}

constexpr const char* square = "shape = 'rectangle', from = [0, 0], to = [60, 60], size = 1";

TEST(CrackLines, FollowAnArcThroughAJaggedBand) {
  const auto distance = [](const Vector<2>& point) { return std::abs(norm(point) - 40); };
  const std::vector<Polyline> lines = centre_lines({jagged_band<2>(square, 1, distance), 0.5, {}}, {40, 0});
  ASSERT_EQ(lines.size(), 1);
  EXPECT_NEAR(length_of(lines[0]) / (20 * pi), 1, 0.01);
  EXPECT_LT(norm(lines[0].front() - Vector<2>{40, 0}), 0.4);
  for (const Vector<2>& point : lines[0]) EXPECT_LT(distance(point), 0.35);
}

TEST(CrackLines, TellBranchesAndOtherCracksApart) {
  const std::vector<PlaneCurve> drawn = {
      {{{{0, 30}, {25, 30}}}}, {{{{25, 30}, {58, 48}}}}, {{{{25, 30}, {45, 18}}}}, {{{{10, 5}, {25, 8}}}}};
  const auto distance = [&](const Vector<2>& point) {
    return std::ranges::min(drawn, {}, [&](const PlaneCurve& each) { return each.distance(point); }).distance(point);
  };
  const std::vector<Polyline> lines = centre_lines({jagged_band<2>(square, 1, distance), 0.5, {}}, {0, 30});
  ASSERT_EQ(lines.size(), 3);
  EXPECT_LT(norm(lines[0].back() - Vector<2>{58, 48}), 1.2);
  EXPECT_LT(norm(lines[1].back() - Vector<2>{45, 18}), 1.2);
  EXPECT_EQ(std::ranges::count(lines[0], lines[1].front()), 1);
  EXPECT_NEAR(length_of(lines[2]), std::hypot(15, 3), 2);
  for (const Polyline& line : lines)
    for (const Vector<2>& point : line) EXPECT_LT(distance(point), 1.2);
}

TEST(CrackSheet, FollowsACurvedCrackThroughAThinPlate) {
  const auto distance = [](const Vector<3>& point) { return std::abs(std::hypot(point[0], point[1]) - 20); };
  const CrackSheet sheet(
      {jagged_band<3>("shape = 'box', from = [0, 0, 0], to = [25, 25, 2], size = 1", 1, distance), 0.5, {}});
  ASSERT_EQ(sheet.areas.size(), 1);
  EXPECT_NEAR(sheet.areas[0] / (2 * 10 * pi), 1, 0.04);
  for (const Vector<3>& point : sheet.points) EXPECT_LT(distance(point), 0.45);
}

/// The summary's findings and the centre lines. Each step goes through a summary, as it does after a checkpoint.
std::pair<Json, std::vector<Polyline>> findings_of(const Case& spec) {
  Stopwatch stopwatch;
  const auto simulation = Simulation::create(spec, load_mesh(spec), {}, stopwatch);
  Json summary = RunFindings().to_json("");
  while (!simulation->finished()) {
    RunFindings findings;
    findings.resume(summary);
    simulation->advance();
    findings.count(*simulation);
    summary = findings.to_json("");
  }
  return {summary, centre_lines({simulation->frame(), spec.model.length.value, {}}, {0, 0})};
}

TEST(Findings, ACrackStartsAtItsTipAfterThePeak) {
  for (const char* given : {"model.seed_tips=true", "crack=[{points = [[0.4, 0.5], [0.6, 0.5]]}]"}) {
    const auto [found, lines] = findings_of(parse(plate(), {given, "time.steps=20"}));
    const Json& peak = found.at("peak");
    EXPECT_EQ(peak.at("boundary"), "top");
    EXPECT_TRUE(peak.at("passed"));
    EXPECT_NEAR(peak.at("displacement"), 0.007 * peak.at("time").get<double>(), 1e-5);
    EXPECT_EQ(found.at("onset").at("step"), peak.at("step").get<int>() + 1);
    EXPECT_EQ(found.at("onset").at("point"), Json({given[0] == 'c' ? 0.6 : 0.5, 0.5}));
    ASSERT_EQ(lines.size(), 1);
    EXPECT_LT(norm(lines[0].back() - Vector<2>{1, 0.5}), 0.05);
  }
}

TEST(Findings, NothingGrowsUnderASmallLoad) {
  for (const char* given : {"model.seed_tips=true", "crack=[{points = [[0.2, 0.2], [0.7, 0.3]]}]"})
    EXPECT_TRUE(findings_of(parse(plate(), {given, "time={end = 0.2, steps = 2}"})).first.at("onset").is_null());
}

TEST(Choices, TheLengthTheCellsAndTheStepsCanBeLeftOpen) {
  CaseSource source{.file_name = "case.toml", .text = R"(
    mesh = {shape = "rectangle", from = [0, 0], to = [0.4, 0.1]}
    model = {plane = "stress"}
    material = [{young = 30e9, poisson = 0.2, toughness = 100, tensile_strength = 3e6, compressive_strength = 30e6}]
    boundary = [{on = "left", ux = 0, uy = 0}])"};
  const Case concrete = settle_case(source);  // whose own length exceeds the body's width
  EXPECT_EQ(concrete.model.length.value, 0.002);
  EXPECT_EQ(concrete.shape.size.text, "0.003");
  EXPECT_EQ(concrete.time.stages.at(0).steps, 100);
  ASSERT_EQ(load_mesh(concrete).notes.size(), 2);
  EXPECT_THAT(concrete.notes[0].text(), testing::HasSubstr("model.length: was chosen as 0.002"));
  EXPECT_TRUE(parse(concrete.resolved_json).notes.empty());

  source.overrides = {{"material.toughness", "0.1"}};
  const Case brittle = settle_case(source);
  EXPECT_EQ(brittle.model.length.value, 0.00012);  // 3 Gc E / (8 sigma^2) is 0.000125
  EXPECT_LT(load_mesh(brittle).cells.size() / 3, 30'000);
}

TEST(Choices, ALargeBodyStartsCoarseUnlessItsBaseMeshMatters) {
  const auto size_with = [](const std::vector<Setting>& overrides) {
    std::vector<Setting> all = {{"model.length", "0.001"}};
    all.insert(all.end(), overrides.begin(), overrides.end());
    const Case spec = settle_case({.file_name = "case.toml", .text = plate(), .overrides = all});
    EXPECT_EQ(spec.mesh.fit.value, spec.notes.empty());
    return std::stod(spec.shape.size.text);
  };
  EXPECT_EQ(size_with({}), 0.02);
  EXPECT_EQ(size_with({{"model.length", "0.01"}}), 0.01);
  for (const Setting& setting : std::vector<Setting>{{"adapt.accuracy", "0"},
                                                     {"mesh.fit", "true"},
                                                     {"boundary.2.at", "[0.7, 0]"},
                                                     {"boundary.top.where", "x < 0.3"},
                                                     {"material.random_strength", "{spread = 0.1}"},
                                                     {"model.strain", "finite"}})
    EXPECT_EQ(size_with({setting}), 0.001) << setting.key;
}

}  // namespace
}  // namespace amrc::test
