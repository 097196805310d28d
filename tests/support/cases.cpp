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

std::string pinned_strip() {
  return R"(mesh = { shape = "rectangle", from = [0, -40], to = [10, 40], size = 1.6, fit = false, notches = [{ from = [0, 0], to = [2, 0] }] }
model = { plane = "stress", length = 0.1, calibration = "exact" }
material = [{ young = 3000, poisson = 0.3, toughness = 0.3, tensile_strength = 55, compressive_strength = 150 }]
boundary = [{ name = "top", on = "top", rigid = true, ux = 0, uy = "factor" },
            { on = "bottom", rigid = true, ux = 0, uy = 0 }]
gauge = [{ name = "mouth", from = [0, -1], to = [0, 1] }]
control = { gauge = "mouth", value = "0.1 * t" }
time = { end = 1, steps = 12 })";
}

std::string beam_on_rollers() {
  return R"(mesh = { shape = "rectangle", from = [-70, 0], to = [70, 50], notches = [{ from = [0, 0], to = [0, 25] }] }
model = { plane = "stress", fracture = "cohesive", length = 5, thickness = 50 }
material = [{ young = 37000, poisson = 0.2, toughness = 0.08, tensile_strength = 3.3 }]
tool = [{ name = "top", shape = "circle", centre = [0, 55], radius = 5, uy = "-factor" },
        { shape = "circle", centre = [-62, -5], radius = 5 }, { shape = "circle", centre = [62, -5], radius = 5 }]
control = { dissipation = 8 }
time = { end = 1, steps = 4 })";
}

std::string injected_rock() {
  return R"(mesh = { shape = "rectangle", from = [-30, -30], to = [30, 30], size = 4, fit = false }
model = { plane = "strain", length = 0.06, calibration = "exact" }
material = [{ young = 30e9, poisson = 0.2, toughness = 100, tensile_strength = 3.8e6, compressive_strength = 60e6 }]
crack = [{ name = "well", points = [[-1, 0], [1, 0]], volume = "4e-4 * t" }]
time = { end = 1, steps = 4 })";
}

std::string cut_block() {
  return R"(mesh = { shape = "rectangle", from = [0, 0], to = [1, 1] }
model = { plane = "strain", length = 0.04, closure = true }
material = [{ young = 210e3, poisson = 0.3, toughness = 2.7, tensile_strength = 2300, compressive_strength = 11500 }]
crack = [{ points = [[-1, 0.51], [2, 0.51]] }]
boundary = [{ name = "top", on = "top", uy = "0.002 * t - 0.003" }, { name = "bottom", on = "bottom", uy = 0 },
            { at = [0, 0], ux = 0 }, { at = [0, 1], ux = 0 }]
time = { end = 2, steps = 2 }
)";
}

std::string tired_plate() {
  return R"(model = { plane = "strain", fracture = "at1", length = 0.06 }
fatigue = { tolerance = 0.03 }
material = [{ young = 210e3, poisson = 0.3, toughness = 2.7 }]
boundary = [{ name = "top", on = "top", uy = "0.0006 * sin(pi * t)^2" }, { on = "bottom", uy = 0 }, { at = [1, 0], ux = 0 }]
time = { end = 1e4, step = 0.5, stop = { share = 0.7 } }
[mesh]
shape = "rectangle"
from = [0, 0]
to = [1, 1]
notches = [{ from = [0, 0.5], to = [0.4, 0.5], mouth = 0.004 }]
)";
}

std::string rubber_strip() {
  return R"(model = { strain = "finite", plane = "stress", length = 0.21 }
boundary = [{ name = "top", on = "top", ux = 0, uy = "0.4 * t" }, { on = "bottom", ux = 0, uy = 0 }]
time = { end = 1, steps = 40 }
[mesh]
shape = "rectangle"
from = [0, 0]
to = [7, 2]
notches = [{ from = [0, 1], to = [3, 1], mouth = 0.05 }]
[[material]]
shear_modulus = 0.52
lame = 85.77
toughness = 0.041
tensile_strength = 0.3
hydrostatic_strength = 1
)";
}

std::string wave_plate() {
  return R"(model = { analysis = "dynamic", plane = "stress", length = 0.625 }
boundary = [{ name = "top", on = "top", pressure = -2 }, { on = "bottom", pressure = -2 }]
time = { end = 8e-6, steps = 60 }
[mesh]
shape = "rectangle"
from = [0, -6]
to = [22, 6]
notches = [{ from = [0, 0], to = [8, 0], mouth = 0.1 }]
[[material]]
young = 72e3
poisson = 0.22
density = 2.44e-9
toughness = 0.0038
tensile_strength = 6.16
compressive_strength = 18.5
)";
}

std::string quenched_plate() {
  return R"(mesh = { shape = "rectangle", from = [0, 0], to = [0.5, 1.5] }
model = { plane = "stress", length = 0.05 }
initial = { temperature = 600 }
probe = [{ name = "edge", at = [0.25, 0] }]
time = { end = 0.01, step = "2e-5 + 0.15 * t" }
boundary = [{ name = "top", on = "top", uy = 0 }, { on = ["left", "right"], ux = 0 },
            { on = "bottom", convection = { coefficient = "60 - 54.5 * x", ambient = 20 } }]
[[material]]
young = 370e3
poisson = 0.22
density = 3.98e-9
toughness = 0.0243
tensile_strength = 240
compressive_strength = 2400
conductivity = 31
specific_heat = 880e6
expansion = 7.5e-6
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

std::string torn_plate() {
  return R"(model = { plane = "strain", fracture = "at1", length = 0.8 }
time = { end = 1, steps = 16 }
adapt = { h_min = 0.4 }
solver = { tolerance = 1e-4 }
material = [{ young = 200e3, poisson = 0.3, yield_stress = "400 + 2000 * p", toughness = 30 }]
boundary = [{ name = "top", on = "left", where = "y > 0", uy = "0.2 * t" },
            { on = "left", where = "y < 0", uy = "-0.2 * t" }, { at = [0, 8], ux = 0 }, { at = [0, -8], ux = 0 }]
[mesh]
shape = "rectangle"
from = [0, -8]
to = [16, 8]
size = 1.6
notches = [{ from = [0, 0], to = [8, 0], mouth = 0.4 }]
)";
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

std::string bend_bar() {
  return R"(mesh = { shape = "rectangle", from = [-22, 0], to = [22, 10], size = 0.36, notches = [{ from = [0, 0], to = [0, 3], mouth = 0.05 }] }
model = { plane = "stress", length = 0.18 }
material = [{ young = 3000, poisson = 0.35, toughness = 0.4, tensile_strength = 50, compressive_strength = 150 }]
boundary = [
  { name = "load", at = [0, 10], uy = "-0.5 * t" },
  { at = [-20, 0], ux = 0, uy = 0 },
  { at = [20, 0], uy = 0 },
]
time = { end = 0.6, steps = 60, stop = { share = 0.5 } }
)";
}

Overrides with_defaults(Overrides overrides) {
  overrides.insert(overrides.begin(), {"model.seed_tips=true", "adapt.accuracy=0.02"});
  return overrides;
}

Case parse(const std::string& text, const Overrides& overrides) {
  CaseSource source{.file_name = "case.toml", .text = text};
  std::ranges::transform(overrides, std::back_inserter(source.overrides), parse_setting);
  for (const Setting& paper : {Setting{"model.seed_tips", "false"}, {"adapt.accuracy", "0"}})
    if (std::ranges::count(source.overrides, paper.key, &Setting::key) == 0) source.overrides.push_back(paper);
  return parse_case(source);
}

}  // namespace amrc::test
