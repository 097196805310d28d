#include "input/keys.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace amrc {
namespace {

constexpr Range positive{.low = 0, .open = true};

// clang-format off
std::vector<Key> make_keys() {
  using enum Kind;
  const std::vector<std::string> load = {"factor"};
  return {
    {.path = "name", .kind = text, .meaning = "The job's name. Default: the file's."},
    {.path = "parameters", .kind = parameters, .meaning = "Named numbers for use in expressions. One may use another.", .fallback = "{}"},

    {.path = "table", .kind = tables, .meaning = "A function for loads, fields and thermal properties, such as `load(t)`. It is linear between its rows, and constant beyond them."},
    {.path = "table.name", .kind = text, .meaning = "The function's name.", .required = true},
    {.path = "table.points", .kind = rows, .meaning = "The rows, by rising argument: `[[0, 0], [1, 5]]`."},
    {.path = "table.file", .kind = text, .meaning = "Or a [CSV file](#tables), relative to the case file."},
    {.path = "table.columns", .kind = columns, .meaning = "The file's columns of the argument and of the value, if it has more than two: `[\"Time\", 3]`."},
    {.path = "table.scale", .kind = number, .meaning = "Multiplies the values, to convert units. Default: 1."},
    {.path = "table.argument_scale", .kind = number, .meaning = "Multiplies the arguments. Default: 1.", .range = positive},

    {.path = "field", .kind = tables, .meaning = "A [variable](#fields) for expressions of position, from a picture or from the mesh file."},
    {.path = "field.name", .kind = text, .meaning = "The variable's name.", .required = true},
    {.path = "field.file", .kind = text, .meaning = "A PNG picture, relative to the case file. Black is 0 and white is 1."},
    {.path = "field.from", .kind = vector, .meaning = "Its lower left corner, in x and y. Default: that of the mesh."},
    {.path = "field.to", .kind = vector, .meaning = "Its upper right corner. Default: that of the mesh."},
    {.path = "field.array", .kind = text, .meaning = "Or the name of an array of cells, in a VTK, XDMF or Gmsh mesh."},
    {.path = "field.component", .kind = integer, .meaning = "Of an array that has several, counted from 1.", .range = {1, 1000}},

    {.path = "mesh", .kind = table, .meaning = "The base mesh: a `file`, or a built-in `shape`.", .required = true},
    {.path = "mesh.file", .kind = text, .meaning = "A mesh or a geometry, relative to the case file."},
    {.path = "mesh.scale", .kind = number, .meaning = "Multiplies the mesh's coordinates, to convert units. The other keys of `[mesh]` are in the units before it, and all the rest in those that result.", .fallback = "1", .range = positive},
    {.path = "mesh.fit", .kind = flag, .meaning = "Refine all base cells that are coarser than 2ε, before the run. Otherwise see `adapt.graded`.", .fallback = "true"},
    {.path = "mesh.join", .kind = flag, .meaning = "Join the solids of a geometry where they touch or overlap. Default: `true`."},
    {.path = "mesh.shape", .kind = choice, .meaning = "A built-in shape.", .choices = {"rectangle", "box", "cylinder", "disc", "polygon"}},
    {.path = "mesh.from", .kind = vector, .meaning = "The lowest corner of a rectangle or a box, or the centre of a cylinder's bottom."},
    {.path = "mesh.to", .kind = vector, .meaning = "Its highest corner, or the centre of a cylinder's top."},
    {.path = "mesh.size", .kind = condition, .meaning = "The cell size h0 of a shape, or as a number of a geometry, before `scale`. A large body may [start coarse](#what-can-be-left-out). Default: `model.length`.", .range = positive},
    {.path = "mesh.radius", .kind = number, .meaning = "A cylinder's or a disc's radius.", .range = positive},
    {.path = "mesh.centre", .kind = vector, .meaning = "A disc's centre. Default: the origin."},
    {.path = "mesh.points", .kind = points, .meaning = "A polygon's corners, in order. Its group `side_1` runs from the first to the second, and so on."},
    {.path = "mesh.depth", .kind = number, .meaning = "Makes a disc or a polygon a solid, from z = 0 to this.", .range = positive},
    {.path = "mesh.angle", .kind = number, .meaning = "The degrees of a cylinder's sector. Default: all 360.", .range = {1, 360}},
    {.path = "mesh.notches", .kind = tables, .meaning = "Straight cuts in any shape but a cylinder. In a solid they go right through in z."},
    {.path = "mesh.notches.from", .kind = vector, .meaning = "One end. An end on a side, on the rim or on a hole is the mouth.", .required = true},
    {.path = "mesh.notches.to", .kind = vector, .meaning = "The other end. With both ends inside, the cut is a diamond.", .required = true},
    {.path = "mesh.notches.mouth", .kind = number, .meaning = "The greatest width. 0 makes a slit of coincident nodes.", .fallback = "0", .range = {.low = 0}},
    {.path = "mesh.notches.taper", .kind = number, .meaning = "Makes a slot with parallel faces, which narrows to its tip over this length. 0 gives a flat end. Default: a wedge.", .range = {.low = 0}},
    {.path = "mesh.holes", .kind = tables, .meaning = "Round holes in any shape but a cylinder. One may cut a side, a notch or another hole. In a solid they go right through in z."},
    {.path = "mesh.holes.name", .kind = text, .meaning = "The name of its group, for a boundary's `on`. Default: `hole_1`, `hole_2` and so on."},
    {.path = "mesh.holes.centre", .kind = vector, .meaning = "As [x, y].", .required = true},
    {.path = "mesh.holes.radius", .kind = number, .meaning = "Its radius.", .required = true, .range = positive},

    {.path = "model", .kind = table, .meaning = "The equations.", .required = true},
    {.path = "model.analysis", .kind = choice, .meaning = "Without inertia, or with it.", .fallback = "static", .choices = {"static", "dynamic"}},
    {.path = "model.strain", .kind = choice, .meaning = "Linear elasticity, or the hyperelastic law and for metals the logarithmic strain. Finite strain is static and has no heat.", .fallback = "small", .choices = {"small", "finite"}},
    {.path = "model.element", .kind = choice, .meaning = "For the displacement at finite strain. Default: `crouzeix-raviart`, which does not lock. At small strain it is `lagrange`, unless the material is [nearly incompressible](model.md#accuracy). A metal takes `lagrange` in plane stress alone.", .choices = {"lagrange", "crouzeix-raviart"}},
    {.path = "model.stabilisation", .kind = number, .meaning = "That element's penalty on jumps, in units of the shear modulus. Raise it for rubber in compression.", .fallback = "1", .range = positive},
    {.path = "model.scheme", .kind = choice, .meaning = "Of the dynamics. `explicit` has lumped mass, divides the steps as it needs, and is several times as fast where waves must be followed.", .fallback = "implicit", .choices = {"implicit", "explicit"}},
    {.path = "model.density_exponent", .kind = integer, .meaning = "b: in dynamics, the density falls as v^b.", .fallback = "2", .range = {0, 2}},
    {.path = "model.plane", .kind = choice, .meaning = "Required in 2D. With `axisymmetric`, x is the radius and y the axis.", .choices = {"strain", "stress", "axisymmetric"}},
    {.path = "model.thickness", .kind = number, .meaning = "Of a body in plane stress or strain. Reactions, point forces and energies are those of this thickness. Default: 1.", .range = positive},
    {.path = "model.gravity", .kind = fields, .meaning = "The acceleration that gives each material its weight, by its `density`.", .variables = load},
    {.path = "model.fracture", .kind = choice, .meaning = "The strength-surface model, a classical one, the cohesive one, or elasticity alone.", .fallback = "drucker-prager", .choices = {"drucker-prager", "at1", "at2", "cohesive", "none"}},
    {.path = "model.calibration", .kind = choice, .meaning = "Of the strength-surface model: the paper's force and δ, or those that give the whole surface and Gc at any ε.", .fallback = "published", .choices = {"published", "exact"}},
    {.path = "model.seed_tips", .kind = flag, .meaning = "Start with v = 0 beside the tips of slits and of wedges under 20°, so that cracks grow from them at Griffith's load.", .fallback = "true"},
    {.path = "model.closure", .kind = flag, .meaning = "A closed crack carries compression, without friction. At small strain.", .fallback = "false"},
    {.path = "model.split", .kind = choice, .meaning = "Of the energy in a classical model, at small strain: its compressive part neither drives v nor is degraded.", .fallback = "none", .choices = {"none", "volumetric-deviatoric", "spectral"}},
    {.path = "model.irreversibility", .kind = choice, .meaning = "Whether only `broken` nodes cannot heal, or none can. Default: `full` for `at2`, cohesive cracks, fatigue and metals, and else `broken`.", .choices = {"broken", "full"}},
    {.path = "model.length", .kind = number, .meaning = "The regularisation length ε. A classical model needs it. Otherwise it can be [left to AMRC](#what-can-be-left-out).", .range = positive},
    {.path = "model.residual_stiffness", .kind = number, .meaning = "η, the share of its stiffness that broken material keeps.", .fallback = "1e-8", .range = {0, 1, true}},

    {.path = "fatigue", .kind = table, .meaning = "Lowers the toughness of a classical model as loading is repeated. Write the cycles into the loads, as in `uy = \"0.001 * sin(pi * t)^2\"`, and end a step at each peak and trough."},
    {.path = "fatigue.period", .kind = number, .meaning = "The time of one cycle.", .fallback = "1", .range = positive},
    {.path = "fatigue.jump", .kind = flag, .meaning = "Extrapolate over cycles. Default: `true`, except with inertia or heat."},
    {.path = "fatigue.tolerance", .kind = number, .meaning = "A jump's relative error in the toughness, and its largest share of the cycles so far.", .fallback = "0.02", .range = {0, 1, true}},

    {.path = "material", .kind = tables, .meaning = "One with neither `region` nor `where` fills what the others leave. Where those overlap, the last one holds.", .required = true},
    {.path = "material.name", .kind = text, .meaning = "A label, for `--set material.NAME.young=...`."},
    {.path = "material.region", .kind = groups, .meaning = "The cells of these groups."},
    {.path = "material.where", .kind = condition, .meaning = "The base cells at whose centroid this is true."},
    {.path = "material.young", .kind = number, .meaning = "Young's modulus. Give it with `poisson`, or else the next two.", .range = positive, .varies = true},
    {.path = "material.poisson", .kind = number, .meaning = "Poisson's ratio.", .range = {-1, 0.5, true}, .varies = true},
    {.path = "material.shear_modulus", .kind = number, .meaning = "μ, or at finite strain that of the energy's first term.", .range = positive, .varies = true},
    {.path = "material.lame", .kind = number, .meaning = "Lamé's constant Λ: the bulk modulus less 2μ/3.", .range = {.low = 0}, .varies = true},
    {.path = "material.exponent", .kind = number, .meaning = "At finite strain, α of the first term. Default: 1, which is neo-Hookean.", .range = {-50, 50}},
    {.path = "material.toughness", .kind = number, .meaning = "Gc. Required for fracture.", .range = positive, .varies = true},
    {.path = "material.surface", .kind = choice, .meaning = "The shape of the strength surface. Default: `drucker-prager`. The cohesive model takes `rankine`, which is its default, or `modified-von-mises`.", .choices = {"drucker-prager", "mohr-coulomb", "hoek-brown", "rankine", "custom", "modified-von-mises"}},
    {.path = "material.criterion", .kind = formula, .meaning = "The `custom` surface, in the principal stresses `s1` ≥ `s2` ≥ `s3`. The material holds where this is below 1.", .variables = {"s1", "s2", "s3"}},
    {.path = "material.tensile_strength", .kind = number, .meaning = "Required for a strength surface, with one of the next three. Hoek-Brown and the modified von Mises take the first, and Rankine none.", .range = positive, .varies = true},
    {.path = "material.compressive_strength", .kind = number, .meaning = "Above the tensile strength.", .range = positive, .varies = true},
    {.path = "material.shear_strength", .kind = number, .meaning = "Above the tensile strength over √3. For Mohr-Coulomb, between half the tensile strength and all of it.", .range = positive, .varies = true},
    {.path = "material.hydrostatic_strength", .kind = number, .meaning = "Above a third of the tensile strength. For Mohr-Coulomb, above all of it.", .range = positive, .varies = true},
    {.path = "material.softening", .kind = choice, .meaning = "How the traction of a [cohesive](model.md#cohesive-cracks) crack falls as it opens. Default: `cornelissen`.", .choices = {"linear", "exponential", "cornelissen", "bilinear"}},
    {.path = "material.delta", .kind = number, .meaning = "δ, the factor on Gc in the strength-surface model. Default: as `model.calibration` gives it.", .range = positive},
    {.path = "material.yield_stress", .kind = formula, .meaning = "Makes the material a [metal](metals.md), which yields by von Mises. It is the true stress at the equivalent plastic strain p, as in `\"250 + 1000 * p\"`, and may call a `[[table]]`.", .range = positive, .variables = {"p"}},
    {.path = "material.kinematic_hardening", .kind = number, .meaning = "The slope of the back stress over the plastic strain, in a bar. It adds to that of `yield_stress`. Default: 0.", .range = {.low = 0}},
    {.path = "material.damage_threshold", .kind = number, .meaning = "The elastic energy and plastic work per volume at which a metal starts to break. Default: 3 Gc / (16 ε).", .range = positive},
    {.path = "material.triaxiality_weight", .kind = formula, .meaning = "The factor by which plastic work counts towards damage, as in `\"exp(1.5 * triaxiality - 0.5)\"`. Default: 1.", .range = {.low = 0}, .variables = {"triaxiality"}},
    {.path = "material.fatigue_threshold", .kind = number, .meaning = "The accumulated energy per volume from which fatigue lowers the toughness. Default: Gc / (12 ε).", .range = positive},
    {.path = "material.density", .kind = number, .meaning = "Mass per volume. Required for dynamics, heat and gravity.", .range = positive, .varies = true},
    {.path = "material.body_force", .kind = fields, .meaning = "Force per volume, beside the weight.", .variables = load},
    {.path = "material.conductivity", .kind = property, .meaning = "Required for heat.", .range = positive},
    {.path = "material.specific_heat", .kind = property, .meaning = "Heat capacity per mass. Required for heat.", .range = positive},
    {.path = "material.expansion", .kind = property, .meaning = "The mean coefficient α from the stress-free temperature T₀: the thermal strain is α (T - T₀). Heat needs this or the next."},
    {.path = "material.thermal_strain", .kind = property, .meaning = "The free strain, from any origin: its value at T₀ is subtracted."},
    {.path = "material.heat_source", .kind = property, .meaning = "Power per volume."},
    {.path = "material.axis", .kind = vector, .meaning = "Axis 1 of an [anisotropic](model.md#anisotropy) material, such as the direction of its fibres. Default: x.", .varies = true},
    {.path = "material.second_axis", .kind = vector, .meaning = "In 3D, a direction in the plane of axes 1 and 2. Required if axes 2 and 3 have different moduli.", .varies = true},
    {.path = "material.axial_toughness_ratio", .kind = number, .meaning = "The toughness of a crack that cuts the axis squarely, over `toughness`, which is then that of a crack along it. Default: 1.", .range = {0.05, 20}},
    {.path = "material.axial_strength_ratio", .kind = number, .meaning = "The strengths along the axis, over the given ones, which are then those across it. Below 1 it lowers only the tensile one. Default: 1.", .range = {1e-3, 1e3}},
    {.path = "material.axial_shear_ratio", .kind = number, .meaning = "The same for the strength in shear along the axis. Default: the root of `axial_strength_ratio`.", .range = {1e-3, 1e3}},
    {.path = "material.terms", .kind = tables, .meaning = "Further terms of the hyperelastic energy."},
    {.path = "material.terms.shear_modulus", .kind = number, .meaning = "Its μ.", .required = true, .range = positive},
    {.path = "material.terms.exponent", .kind = number, .meaning = "Its α.", .required = true, .range = {-50, 50}},
    {.path = "material.orthotropic", .kind = table, .meaning = "Moduli in the material's axes, in place of `young` and `poisson`. In 2D, axis 3 is normal to the plane. The defaults make it the same in all directions across axis 1."},
    {.path = "material.orthotropic.e1", .kind = number, .meaning = "Young's modulus along axis 1.", .required = true, .range = positive, .varies = true},
    {.path = "material.orthotropic.e2", .kind = number, .meaning = "Along axis 2.", .required = true, .range = positive, .varies = true},
    {.path = "material.orthotropic.e3", .kind = number, .meaning = "Along axis 3. Default: `e2`.", .range = positive, .varies = true},
    {.path = "material.orthotropic.nu12", .kind = number, .meaning = "The contraction along axis 2 per strain along axis 1, under a stress along axis 1.", .required = true, .varies = true},
    {.path = "material.orthotropic.nu13", .kind = number, .meaning = "Default: `nu12`.", .varies = true},
    {.path = "material.orthotropic.nu23", .kind = number, .meaning = "Required, except in plane stress.", .varies = true},
    {.path = "material.orthotropic.g12", .kind = number, .meaning = "The shear modulus in the plane of axes 1 and 2.", .required = true, .range = positive, .varies = true},
    {.path = "material.orthotropic.g13", .kind = number, .meaning = "Default: `g12`.", .range = positive, .varies = true},
    {.path = "material.orthotropic.g23", .kind = number, .meaning = "Default: `e2 / (2 (1 + nu23))`.", .range = positive, .varies = true},
    {.path = "material.random_strength", .kind = table, .meaning = "Draws a factor on the strength, with the mean 1, for each square or cube of a grid through the origin."},
    {.path = "material.random_strength.distribution", .kind = choice, .meaning = "`three-point` scales the tensile strength alone, by 1 - `spread`, 1 or 1 + `spread`. The others scale all strengths. Default: `three-point`.", .choices = {"three-point", "normal", "weibull"}},
    {.path = "material.random_strength.spread", .kind = number, .meaning = "Such as 0.05. For `normal`, it is the standard deviation of the factor. Required, except for `weibull`.", .range = {0, 0.99}},
    {.path = "material.random_strength.modulus", .kind = number, .meaning = "Weibull's m.", .range = {1, 1000}},
    {.path = "material.random_strength.size", .kind = number, .meaning = "The grid's spacing. Default: 5ε.", .range = positive},
    {.path = "material.random_strength.seed", .kind = integer, .meaning = "The same seed gives the same field on any mesh.", .fallback = "1", .range = {0, 2e9}},

    {.path = "interface", .kind = tables, .meaning = "A weak [surface](model.md#interfaces) within the body, placed by `between`, `on` or `points`. Where two meet, the nearer holds."},
    {.path = "interface.name", .kind = text, .meaning = "A label, for `--set interface.NAME.toughness=...`."},
    {.path = "interface.between", .kind = groups, .meaning = "Names of materials or of groups of cells: it lies wherever two different ones touch."},
    {.path = "interface.on", .kind = groups, .meaning = "The inner facets of these groups."},
    {.path = "interface.points", .kind = points, .meaning = "A polyline in 2D, or the corners of a convex polygon in 3D. The mesh need not follow it."},
    {.path = "interface.toughness", .kind = number, .meaning = "Gc of a crack that runs along it.", .required = true, .range = positive},
    {.path = "interface.tensile_strength", .kind = number, .meaning = "Normal to it. Required if the materials have strengths.", .range = positive},
    {.path = "interface.shear_strength", .kind = number, .meaning = "Along it, with a strength surface. Default: the material's, lowered as the tensile strength is.", .range = positive},

    {.path = "crack", .kind = tables, .meaning = "A crack that is there from the start. The mesh need not follow it, and it may reach out of the body."},
    {.path = "crack.points", .kind = points, .meaning = "A polyline in 2D, or the corners of a flat polygon in 3D."},
    {.path = "crack.centre", .kind = vector, .meaning = "Or, in 3D, the centre of a disc."},
    {.path = "crack.normal", .kind = vector, .meaning = "The disc's."},
    {.path = "crack.radius", .kind = number, .meaning = "The disc's.", .range = positive},
    {.path = "crack.name", .kind = text, .meaning = "With a fluid, adds the columns `pressure_NAME` and `volume_NAME`."},
    {.path = "crack.pressure", .kind = field, .meaning = "Of a [fluid](model.md#pressure-in-a-crack) that fills the crack as it grows.", .variables = load},
    {.path = "crack.volume", .kind = field, .meaning = "Or that fluid's volume, from which its pressure follows.", .variables = load},

    {.path = "initial", .kind = table, .meaning = "The state at t = 0. The body is not displaced.", .fallback = "{}"},
    {.path = "initial.velocity", .kind = fields, .meaning = "In dynamics. Default: at rest."},
    {.path = "initial.temperature", .kind = condition, .meaning = "Turns on heat conduction."},
    {.path = "initial.stress_free_temperature", .kind = condition, .meaning = "T₀. Default: the initial temperature."},

    {.path = "boundary", .kind = tables, .meaning = "[Supports and loads](#supports-and-control), placed by `on`, `where`, both of them, or `at`."},
    {.path = "boundary.name", .kind = text, .meaning = "Adds the columns `reaction_NAME_x`, `displacement_NAME_x` and so on to the history."},
    {.path = "boundary.on", .kind = groups, .meaning = "The nodes of these groups."},
    {.path = "boundary.where", .kind = condition, .meaning = "The base nodes, inner ones too, at which this is true."},
    {.path = "boundary.at", .kind = vector, .meaning = "The base node nearest to this point."},
    {.path = "boundary.ux", .kind = field, .meaning = "Displacement in x.", .variables = load},
    {.path = "boundary.uy", .kind = field, .meaning = "Displacement in y.", .variables = load},
    {.path = "boundary.uz", .kind = field, .meaning = "Displacement in z, in 3D.", .variables = load},
    {.path = "boundary.un", .kind = field, .meaning = "Displacement along the outward normal. The boundary slides freely across it.", .variables = load},
    {.path = "boundary.rigid", .kind = flag, .meaning = "Its nodes move as one rigid body: a pin, grip or platen. `ux`, `uy`, `uz`, `rotation`, `force` and `moment` are then those of `centre`, and what is not given is free. Default: `false`."},
    {.path = "boundary.centre", .kind = vector, .meaning = "Of a rigid boundary. Default: its centroid."},
    {.path = "boundary.rotation", .kind = turn, .meaning = "Of a rigid boundary, in radians, anticlockwise.", .variables = load},
    {.path = "boundary.rotation_x", .kind = field, .meaning = "Or, in 3D, only that about x.", .variables = load},
    {.path = "boundary.rotation_y", .kind = field, .meaning = "Only that about y.", .variables = load},
    {.path = "boundary.rotation_z", .kind = field, .meaning = "Only that about z.", .variables = load},
    {.path = "boundary.moment", .kind = turn, .meaning = "On a rigid boundary.", .variables = load},
    {.path = "boundary.traction", .kind = fields, .meaning = "Force per area of the boundary.", .variables = load},
    {.path = "boundary.pressure", .kind = field, .meaning = "Force per area, pushing on the boundary.", .variables = load},
    {.path = "boundary.force", .kind = fields, .meaning = "A force on the node chosen by `at`, or on a rigid boundary's centre.", .variables = load},
    {.path = "boundary.v", .kind = field, .meaning = "The phase field: 0 seeds a crack, 1 keeps the material intact.", .range = {0, 1}},
    {.path = "boundary.protect", .kind = number, .meaning = "Keeps the material intact within this distance, so that a pin or a point load cannot tear out.", .range = positive},
    {.path = "boundary.temperature", .kind = field, .meaning = "A fixed temperature. A boundary with none of the thermal keys is insulated."},
    {.path = "boundary.heat_flux", .kind = field, .meaning = "Power per area, into the body."},
    {.path = "boundary.convection", .kind = table, .meaning = "A flux of `coefficient` (`ambient` - T) into the body."},
    {.path = "boundary.convection.coefficient", .kind = property, .meaning = "The film coefficient.", .required = true, .range = {.low = 0}},
    {.path = "boundary.convection.ambient", .kind = field, .meaning = "The temperature of the surroundings.", .required = true},
    {.path = "tool", .kind = tables, .meaning = "A rigid, frictionless [obstacle](#supports-and-control). It counts as a support, and has a boundary's columns."},
    {.path = "tool.name", .kind = text, .meaning = "As a boundary's."},
    {.path = "tool.shape", .kind = choice, .meaning = "A `circle` is for 2D, and the last two for 3D. A cylinder has no ends.", .required = true, .choices = {"plane", "circle", "sphere", "cylinder"}},
    {.path = "tool.centre", .kind = vector, .meaning = "Before it moves. Of a plane, any of its points.", .required = true},
    {.path = "tool.radius", .kind = number, .meaning = "Of all but a plane.", .range = positive},
    {.path = "tool.normal", .kind = vector, .meaning = "A plane's, in either sense."},
    {.path = "tool.axis", .kind = vector, .meaning = "A cylinder's."},
    {.path = "tool.ux", .kind = field, .meaning = "Its displacement in x. Default: 0.", .variables = load},
    {.path = "tool.uy", .kind = field, .meaning = "In y.", .variables = load},
    {.path = "tool.uz", .kind = field, .meaning = "In z.", .variables = load},
    {.path = "tool.protect", .kind = number, .meaning = "Within this distance of it, a stress that is compressive in the mean does no damage. Default: 4ε.", .range = {.low = 0}},
    {.path = "control", .kind = table, .meaning = "Solves for the variable `factor` in the loads, as the column `load_factor`, so that a run [passes its peak](#supports-and-control)."},
    {.path = "control.gauge", .kind = text, .meaning = "The name of a `[[gauge]]`."},
    {.path = "control.value", .kind = schedule, .meaning = "What it is to read."},
    {.path = "control.dissipation", .kind = number, .meaning = "Or the energy that each step is to dissipate.", .range = positive},

    {.path = "time", .kind = table, .meaning = "Steps from t = 0, given by one of `steps`, `step`, `stages`, `times` and `table`. One that is given by `--set` replaces the file's. Without any, they are [chosen](#what-can-be-left-out).", .fallback = "{}"},
    {.path = "time.end", .kind = number, .meaning = "The last time. Required with `steps` or `step`, and with inertia, heat or fatigue. It cuts the other forms short, or continues their last step size.", .range = positive},
    {.path = "time.steps", .kind = integer, .meaning = "The number of equal steps, or of initial ones if they adapt.", .range = {1, 1e8}},
    {.path = "time.step", .kind = schedule, .meaning = "The size of the step that starts at t.", .range = positive, .steerable = true},
    {.path = "time.times", .kind = numbers, .meaning = "The end of each step.", .range = {.low = 0}},
    {.path = "time.table", .kind = text, .meaning = "The name of a `[[table]]`, at each of whose arguments a step ends."},
    {.path = "time.adaptive", .kind = flag, .meaning = "Shorten the steps, up to 16 times, where cracking speeds up.", .fallback = "false"},
    {.path = "time.tolerance", .kind = number, .meaning = "The unforeseen fracture energy that rejects an adaptive step, in units of Gc ε^(dim-1).", .fallback = "0.3", .range = positive},
    {.path = "time.alpha", .kind = number, .meaning = "α of the HHT method, in dynamics, by which the explicit scheme also damps. 0 damps nothing.", .fallback = "0.1", .range = {0, 0.33}},
    {.path = "time.stages", .kind = tables, .meaning = "Intervals of equal steps, one after another."},
    {.path = "time.stages.end", .kind = number, .meaning = "The stage's last time.", .required = true, .range = positive},
    {.path = "time.stages.steps", .kind = integer, .meaning = "Its number of steps.", .required = true, .range = {1, 1e8}},
    {.path = "time.stop", .kind = table, .meaning = "Ends the run, as a success, once the size of a boundary's reaction has fallen to a share of its peak."},
    {.path = "time.stop.share", .kind = number, .meaning = "Such as 0.05.", .required = true, .range = {0, 1, true}},
    {.path = "time.stop.boundary", .kind = text, .meaning = "Its name. Default: the first boundary that has one."},

    {.path = "adapt", .kind = table, .meaning = "Mesh adaptivity.", .fallback = "{}"},
    {.path = "adapt.mode", .kind = choice, .meaning = "Refine and coarsen; refine only; `h_min` everywhere; or the mesh as given.", .fallback = "amrc", .choices = {"amrc", "amr", "uniform", "off"}},
    {.path = "adapt.accuracy", .kind = number, .meaning = "The relative error in stiffness down to which the elastic field is refined. 0 turns off all that [this brings](model.md#accuracy).", .fallback = "0.02", .range = {0, 1}},
    {.path = "adapt.theta", .kind = number, .meaning = "θ: a cell is active once its driving force reaches 1 - θ of the resistance.", .fallback = "0.1", .range = {0, 1}, .steerable = true},
    {.path = "adapt.radius", .kind = number, .meaning = "r: the reach of the fine window around active cells, in units of ε. Default: 3.", .range = positive, .steerable = true},
    {.path = "adapt.taper", .kind = flag, .meaning = "Leave the outer half of the window one level coarser. Default: `true` in 3D, unless `radius` is set or steered."},
    {.path = "adapt.h_min", .kind = number, .meaning = "The size of fine cells. Default: ε/4. It is less where [anisotropy](model.md#anisotropy) makes some cracks narrower.", .range = positive},
    {.path = "adapt.graded", .kind = flag, .meaning = "Refine base cells that are coarser than 2ε only where it is needed: towards the window, under high stress, and along cracks. `false` is the paper's rule.", .fallback = "true"},

    {.path = "solver", .kind = table, .meaning = "The staggered iteration.", .fallback = "{}"},
    {.path = "solver.acceleration", .kind = choice, .meaning = "How sweeps are extrapolated.", .fallback = "krylov", .choices = {"krylov", "anderson", "none"}},
    {.path = "solver.condense", .kind = flag, .meaning = "Iterate on a patch around the crack tips, where that is cheaper.", .fallback = "true"},
    {.path = "solver.tolerance", .kind = number, .meaning = "A step ends when a sweep's ‖Δv‖_L2 / ε^(dim/2) is below this.", .fallback = "5e-7", .range = {0, 1, true}, .steerable = true},
    {.path = "solver.max_iterations", .kind = integer, .meaning = "The sweeps after which a step is recorded as unconverged.", .fallback = "20000", .range = {1, 1e9}},
    {.path = "solver.linear", .kind = choice, .meaning = "The solver for the displacement. `auto` goes by the mesh's size, and in dynamics by the step. `multigrid` is for solids.", .fallback = "auto", .choices = {"auto", "direct", "mumps", "gamg", "boomeramg", "multigrid"}},
    {.path = "solver.petsc_options", .kind = text, .meaning = "For that solver, where it is PETSc's: options that start with `-ksp_`, `-pc_`, `-mg_` or `-mat_mumps_`, and write no file."},

    {.path = "output", .kind = table, .meaning = "Results.", .fallback = "{}"},
    {.path = "output.every", .kind = integer, .meaning = "Steps between field files and snapshots. The last step is always written; 0 writes no other.", .fallback = "10", .range = {0, 1e9}, .steerable = true},
    {.path = "output.j_integral", .kind = flag, .meaning = "Adds the column `j_integral`, in static, plane cases without heat.", .fallback = "false"},
    {.path = "output.j_direction", .kind = vector, .meaning = "The direction of growth for J. Default: along the first notch, or else x."},
    {.path = "output.stress", .kind = flag, .meaning = "Adds the stress to probes and to snapshots. Field files always have it.", .fallback = "false"},

    {.path = "probe", .kind = tables, .meaning = "Records the fields at a point in each step, or along a line with each field file."},
    {.path = "probe.name", .kind = text, .meaning = "Letters, digits, `_` and `-`.", .required = true},
    {.path = "probe.at", .kind = vector, .meaning = "The point."},
    {.path = "probe.from", .kind = vector, .meaning = "Or the line's start."},
    {.path = "probe.to", .kind = vector, .meaning = "And its end."},
    {.path = "probe.points", .kind = integer, .meaning = "On the line. Default: 101.", .range = {2, 10000}},

    {.path = "gauge", .kind = tables, .meaning = "Records how far two points move apart along their line, as the column `gauge_NAME`."},
    {.path = "gauge.name", .kind = text, .meaning = "Letters, digits, `_` and `-`.", .required = true},
    {.path = "gauge.from", .kind = vector, .meaning = "One point.", .required = true},
    {.path = "gauge.to", .kind = vector, .meaning = "The other.", .required = true},
  };
}
// clang-format on

std::string describe_value(const Key& key) {
  switch (key.kind) {
    case Kind::choice: return fmt::format("`{}`", fmt::join(key.choices, "`, `"));
    case Kind::flag: return "`true`, `false`";
    case Kind::number: return "number " + key.range.text();
    case Kind::integer: return "whole number " + key.range.text();
    case Kind::vector: return "vector";
    case Kind::groups: return "group or list of groups";
    case Kind::condition: return "expression in x, y, z";
    case Kind::field: return "expression in x, y, z, t";
    case Kind::fields: return "vector of expressions in x, y, z, t";
    case Kind::turn: return "expression in x, y, z, t, or in 3D a vector of them";
    case Kind::property: return "expression in x, y, z, t, T";
    case Kind::schedule: return "expression in t";
    case Kind::formula: return fmt::format("expression in {}", fmt::join(key.variables, ", "));
    case Kind::numbers: return "list of numbers";
    case Kind::rows: return "list of pairs";
    case Kind::points: return "list of vectors";
    case Kind::columns: return "two titles or numbers";
    case Kind::parameters: return "table";
    default: return "text";
  }
}

}  // namespace

bool Range::contains(double value) const { return open ? low < value && value < high : low <= value && value <= high; }

std::string Range::text() const {
  if (std::isinf(low)) return "";
  if (std::isinf(high)) return fmt::format("{} {:g}", open ? "above" : "at least", low);
  return open ? fmt::format("above {:g} and below {:g}", low, high) : fmt::format("from {} to {}", low, high);
}

std::span<const Key> all_keys() {
  static const std::vector<Key> keys = make_keys();
  return keys;
}

const Key* find_key(std::string_view path) {
  std::string bare(path);  // without the indices of lists
  for (std::size_t open = bare.find('['); open != std::string::npos; open = bare.find('['))
    bare.erase(open, bare.find(']', open) - open + 1);
  const auto key = std::ranges::find(all_keys(), bare, &Key::path);
  return key == all_keys().end() ? nullptr : &*key;
}

std::string key_reference() {
  constexpr std::string_view header = "| Key | Value | Default | Meaning |\n|---|---|---|---|\n";
  std::string page = fmt::format("### Top level\n\n{}", header);
  for (const Key& key : all_keys()) {
    if (key.kind == Kind::table || key.kind == Kind::tables) {
      const int brackets = key.kind == Kind::table ? 1 : 2;
      page += fmt::format("\n### `{}{}{}`\n\n{}{}\n\n{}", std::string(brackets, '['), key.path,
                          std::string(brackets, ']'), key.meaning, key.required ? " Required." : "", header);
      continue;
    }
    const std::string fallback = key.fallback.empty() ? "" : fmt::format("`{}`", key.fallback);
    page += fmt::format("| `{}` | {} | {} | {}{}{} |\n", key.name(), describe_value(key),
                        key.required ? "required" : fallback, key.meaning, key.varies ? " Can [vary](#fields)." : "",
                        key.steerable ? " Can be steered." : "");
  }
  return page;
}

}  // namespace amrc
