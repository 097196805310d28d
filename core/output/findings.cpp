#include "output/findings.hpp"

#include <fmt/format.h>

#include <map>

namespace amrc {
namespace {

using Measures = std::map<std::string, double>;

/// From the columns STEM_x and so on. One that is missing counts as 0.
Vector<3> vector_of(const Measures& measures, const std::string& stem) {
  Vector<3> vector{};
  for (std::size_t i = 0; i < 3; ++i)
    if (const auto found = measures.find(stem + '_' + "xyz"[i]); found != measures.end()) vector[i] = found->second;
  return vector;
}

}  // namespace

void RunFindings::count(const Simulation& simulation) {
  constexpr std::string_view prefix = "reaction_";
  constexpr double noise = 1e-6;  // of a force that is held
  const StepRecord& record = simulation.last();
  const Measures measures(record.measures.begin(), record.measures.end());
  for (const auto& [column, value] : record.measures) {
    if (!column.starts_with(prefix) || !column.ends_with("_x") || peaks_.is_null()) continue;
    const std::string name = column.substr(prefix.size(), column.size() - prefix.size() - 2);
    const Vector<3> force = vector_of(measures, "reaction_" + name);
    const double size = norm(force);
    if (!peaks_.contains(name) || size > peaks_[name].at("force").get<double>())
      peaks_[name] = {{"force", size},
                      {"displacement", size > 0 ? dot(force, vector_of(measures, "displacement_" + name)) / size : 0},
                      {"step", record.step},
                      {"time", record.time}};
    peaks_[name]["passed"] = size < (1 - noise) * peaks_[name].at("force").get<double>();
  }
  if (const std::optional<CrackOnset> onset = simulation.onset(); onset && onset_.is_null())
    onset_ = {{"step", record.step}, {"time", onset->time}, {"point", onset->point}};
  tips_ = Json::array();
  for (const Vector<2>& point : simulation.tips())
    if (const std::size_t number = tips_.size() + 1; measures.contains(fmt::format("k1_tip{}", number)))
      tips_.push_back({{"point", point},
                       {"k1", measures.at(fmt::format("k1_tip{}", number))},
                       {"k2", measures.at(fmt::format("k2_tip{}", number))}});
}

Json RunFindings::to_json(const std::string& watched) const {
  Json peak;
  std::tuple<bool, double, double> best{};
  for (const auto& [name, candidate] : peaks_.items()) {
    const double force = candidate.at("force");
    const std::tuple rank = {name == watched, std::abs(force * candidate.at("displacement").get<double>()), force};
    if (!peak.is_null() && rank <= best) continue;
    best = rank;
    peak = {{"boundary", name}};
    peak.update(candidate);
  }
  return {{"peak", peak}, {"peaks", peaks_}, {"onset", onset_}, {"cracks", cracks}, {"tips", tips_}};
}

void RunFindings::resume(const Json& earlier) {
  peaks_ = earlier.value("peaks", Json());
  onset_ = earlier.value("onset", Json());
  tips_ = earlier.value("tips", Json::array());
}

}  // namespace amrc
