#include "support/cases.hpp"

#include <algorithm>

#include "input/text.hpp"

namespace amrc::test {

std::string plate() {
  return R"([mesh]
shape = "rectangle"
from = [0, 0]
to = [1, 1]
notches = [{ from = [0, 0.5], to = [0.5, 0.5], mouth = 0.004 }]

[model]
plane = "strain"
length = 0.04

[[material]]
young = 210e3
poisson = 0.3
toughness = 2.7
tensile_strength = 2300
compressive_strength = 11500

[[boundary]]
name = "top"
on = "top"
uy = "0.007 * t"

[[boundary]]
on = "bottom"
uy = 0

[[boundary]]
at = [1, 0]
ux = 0

[time]
end = 1
steps = 70
)";
}

std::string block(const std::string& boundaries) {
  return R"(mesh = { shape = "rectangle", from = [0, 0], to = [2, 1], size = 0.125 }
model = { plane = "stress", fracture = "none" }
time = { end = 1, steps = 2 }
[[material]]
young = 100
poisson = 0.25
)" + boundaries;
}

std::string rollers() {
  return R"([[boundary]]
name = "bottom"
on = "bottom"
uy = 0
[[boundary]]
name = "left"
on = "left"
ux = 0
)";
}

std::string square_msh() {
  return R"($MeshFormat
2.2 0 8
$EndMeshFormat
$PhysicalNames
3
1 1 "bottom"
1 2 "top"
2 1 "plate"
$EndPhysicalNames
$Nodes
5
10 0 0 0
20 1 0 0
30 1 1 0
40 0 1 0
99 7 7 0
$EndNodes
$Elements
4
1 1 2 1 1 10 20
2 1 2 2 3 30 40
3 2 2 1 1 10 20 30
4 2 2 1 1 10 40 30
$EndElements
)";
}

std::string example(const std::string& name) { return read_file(AMRC_SOURCE_DIR "/examples/" + name + ".toml"); }

Case parse(const std::string& text, const Overrides& overrides) {
  CaseSource source{.file_name = "case.toml", .text = text};
  std::ranges::transform(overrides, std::back_inserter(source.overrides), parse_setting);
  return parse_case(source);
}

}  // namespace amrc::test
