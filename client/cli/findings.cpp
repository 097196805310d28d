#include "client/cli/findings.hpp"

#include <fmt/format.h>

#include <fstream>

#include "support/printable.hpp"

namespace amrc::cli {
namespace {

constexpr std::size_t most_listed = 6;

/// To four digits of its largest coordinate, so that rounding does not show.
std::string place(const Json& given) {
  std::vector<double> point = given;
  double largest = 0;
  for (const double coordinate : point) largest = std::max(largest, std::abs(coordinate));
  for (double& coordinate : point) coordinate = std::abs(coordinate) < 1e-4 * largest ? 0 : coordinate;
  return fmt::format("({:.4g})", fmt::join(point, ", "));
}

void print_peak(const Json& peak) {
  const bool has_passed = peak.at("passed");
  fmt::print("the force on \"{}\" {} {:.5g} in step {}, at a displacement of {:.4g}{}\n",
             printable(peak.at("boundary")), has_passed ? "peaked at" : "reached", peak.at("force").get<double>(),
             peak.at("step").dump(), peak.at("displacement").get<double>(), has_passed ? "" : ", and has not fallen");
}

void print_cracks(const Json& cracks) {
  for (std::size_t index = 0; index < std::min(cracks.size(), most_listed); ++index) {
    const Json& crack = cracks[index];
    if (crack.contains("area")) {
      fmt::print("crack {} has an area of {:.4g}, between {} and {}\n", index + 1, crack.at("area").get<double>(),
                 place(crack.at("from")), place(crack.at("to")));
    } else {
      fmt::print("crack {} runs from {} to {}, and is {:.4g} long\n", index + 1, place(crack.at("from")),
                 place(crack.at("to")), crack.at("length").get<double>());
    }
  }
  if (cracks.size() > most_listed) fmt::print("summary.json lists all {} cracks\n", cracks.size());
}

}  // namespace

Json read_summary(const std::filesystem::path& folder) {
  const Json summary = Json::parse(std::ifstream(folder / "summary.json"), nullptr, false);
  return summary.is_object() ? summary : Json::object();
}

void print_findings(const Json& summary) {
  if (const Json peak = summary.value("peak", Json()); peak.is_object() && peak.at("force") > 0) print_peak(peak);
  const Json cracks = summary.value("cracks", Json());
  if (const Json onset = summary.value("onset", Json()); onset.is_object()) {
    fmt::print("a crack started at {} in step {}, at t = {:g}\n", place(onset.at("point")), onset.at("step").dump(),
               onset.at("time").get<double>());
  } else if (cracks.is_array() && summary.value("peaks", Json()).is_object()) {
    fmt::print("no crack has grown\n");
  }
  print_cracks(cracks);
  const Json tips = summary.value("tips", Json());
  for (std::size_t index = 0; index < std::min(tips.size(), most_listed); ++index)
    fmt::print("tip {} at {} has K_I = {:.4g} and K_II = {:.4g}\n", index + 1, place(tips[index].at("point")),
               tips[index].at("k1").get<double>(), tips[index].at("k2").get<double>());
}

}  // namespace amrc::cli
