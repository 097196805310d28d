#include "server/inspect/salvage.hpp"

#include <algorithm>

namespace amrc {

void add_mistakes_of_place(Case spec, const std::function<void(const Case&)>& bind, Mistakes& mistakes) {
  const std::vector<Mistake> known = mistakes.found();
  const auto is_spoilt = [&](const std::string& key) {
    return std::ranges::any_of(known, [&](const Mistake& mistake) { return mistake.where.key.starts_with(key); });
  };
  if (is_spoilt("mesh") || is_spoilt("table") || is_spoilt("field") ||
      (spec.mesh.file.name.empty() && spec.shape.size.text.empty()))
    return;

  // Places do not depend on the equations, so the plainest ones stand in.
  spec.model = {.plane = spec.model.plane,
                .length = spec.model.length,
                .dynamic = spec.model.dynamic || is_spoilt("boundary") || is_spoilt("model.analysis")};
  spec.adapt = {};
  for (MaterialSpec& material : spec.materials)
    if (is_spoilt(material.where.key))
      material = {.where = material.where,
                  .selector = material.selector,
                  .young = 1,
                  .density = material.density,
                  .body_force = material.body_force,
                  .name = material.name};
  if (is_spoilt("interface")) spec.interfaces.clear();
  if (is_spoilt("time")) spec.time = {.end = 1, .stages = {{1, 1}}};
  Mistakes further;
  further.collect([&] { bind(spec); });
  const bool lost_a_place = std::ranges::any_of(known, [](const Mistake& cause) {
    return cause.where.key.ends_with(".region") || cause.where.key.ends_with(".where");
  });
  for (const Mistake& mistake : further.found()) {
    const Location& where = mistake.where;
    const bool is_known = std::ranges::any_of(known, [&](const Mistake& cause) {
      return cause.where.key == where.key ||
             (cause.nature == Mistake::Nature::unknown_key && mistake.nature == Mistake::Nature::missing_key);
    });
    if (!is_known && !(lost_a_place && where.key.starts_with("material"))) mistakes.add(mistake);
  }
}

}  // namespace amrc
