#pragma once

#include <array>
#include <cmath>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "input/case_source.hpp"
#include "input/expression.hpp"
#include "input/material_parts.hpp"

namespace amrc {

template <class T>
struct Located {
  T value{};
  Location where{};
};

using Coordinates = Located<std::vector<double>>;

struct NotchSpec {
  Coordinates from{};
  Coordinates to{};
  double mouth = 0;
  std::optional<Located<double>> taper{};  ///< if it is given, the faces are parallel up to this distance from the tip
};

struct HoleSpec {
  Located<std::string> name{};
  Coordinates centre{};
  double radius = 0;
};

enum class ShapeKind { rectangle, box, cylinder, disc, polygon };

struct ShapeSpec {
  ShapeKind kind = ShapeKind::rectangle;
  Coordinates from{};
  Coordinates to{};
  Formula size{};
  std::vector<NotchSpec> notches{};
  double radius = 0;
  double angle = 0;  ///< degrees
  Coordinates centre{};
  Located<std::vector<std::vector<double>>> points{};
  std::vector<HoleSpec> holes{};
  double depth = 0;  ///< of a disc or a polygon that is a solid
};

/// A file that a case names.
struct FileSpec {
  std::string name{};  ///< as written; empty if there is none
  Location where{};
  std::filesystem::path path{};
  decltype(CaseSource::locate) locate{};
  std::vector<std::string> arrays{};  ///< of a mesh: the arrays of cells that are to be read

  /// A file that this one names, from its own folder.
  [[nodiscard]] FileSpec beside(const std::string& reference) const;

  [[nodiscard]] bool exists() const;

  /// The path. Throws an InputError if no file can be read there.
  [[nodiscard]] const std::filesystem::path& existing() const;
};

struct MeshSpec {
  FileSpec file{};  ///< none for a built-in shape
  Located<double> scale{1};
  Located<bool> fit{};
  bool may_start_coarse = false;  ///< for a shape or a geometry that has neither a size nor `fit`; see coarse_start.hpp
};

/// A variable that is taken from a picture or, if there is none, from an array of the mesh's cells.
struct FieldSource {
  std::string name{};
  FileSpec picture{};
  Coordinates from{};
  Coordinates to{};
  Located<std::string> array{};
  Located<int> component{};  ///< from 1, or 0 if none was given
};

/// A part of the mesh. Where several members are given, all must hold.
struct Selector {
  Located<std::vector<std::string>> groups{};
  std::optional<Formula> condition{};
  std::optional<Coordinates> point{};

  [[nodiscard]] bool selects_all() const { return groups.value.empty() && !condition && !point; }
};

/// The stress states in which strengths are measured.
enum class StressState { tension, compression, shear, hydrostatic };

/// The two strengths that fix a surface, both as magnitudes.
struct Strength {
  double tensile = 0;
  StressState second_state = StressState::compression;
  double second = 0;
};

/// One term of the hyperelastic energy.
struct EnergyTerm {
  double modulus = 0;
  double exponent = 1;
};

struct ThermalSpec {
  Formula conductivity{};
  Formula specific_heat{};
  Formula expansion{};  ///< the coefficient, or the strain itself
  bool gives_strain = false;
  std::optional<Formula> source{};
};

enum class Softening { linear, exponential, cornelissen, bilinear };

class Criterion;

struct MetalSpec;

/// Where `fields` name a member, it is not a number until the case is bound to its mesh, and then their mean.
struct MaterialSpec {
  Location where{};
  Selector selector{};
  double young = 0;  ///< at small strain
  double poisson = 0;
  double toughness = 0;
  double delta = 0;                     ///< 0 unless it is given
  std::string surface{};                ///< the name of its strength surface, or empty
  std::vector<Strength> strengths{{}};  ///< one, or those among which a random field chooses
  double grain_size = 0;                ///< the side of the cubes on which that field is constant
  int seed = 0;
  double density = 0;
  std::vector<Formula> body_force{};
  double fatigue_threshold = 0;
  double lame = 0;
  std::vector<EnergyTerm> terms{};
  ThermalSpec thermal{};
  Softening softening = Softening::cornelissen;
  std::string name{};
  bool gives_lame = false;  ///< and the shear modulus, from which young and poisson follow
  std::vector<MaterialField> fields{};
  RandomSpec random{};
  std::shared_ptr<const Criterion> criterion{};  ///< the user's own surface
  std::vector<Location> unused_strengths{};
  std::shared_ptr<const MetalSpec> metal{};  ///< null unless it yields
  std::optional<OrthotropicSpec> orthotropic{};
  AxesSpec axes{};
  std::optional<WeakPlane> weak_plane{};  ///< only in the copy that stands for an interface

  [[nodiscard]] bool is_anisotropic() const { return orthotropic || axes.has_ratios() || weak_plane; }

  /// Whether a force and a delta have been published for it. Any other material has the exact calibration.
  [[nodiscard]] bool has_published_force() const {
    return (surface == "drucker-prager" || surface == "mohr-coulomb") && !is_anisotropic();
  }
};

/// One of its three places is given.
struct InterfaceSpec {
  Location where{};
  Located<std::vector<std::string>> between{};
  Located<std::vector<std::string>> on{};
  Located<std::vector<std::vector<double>>> points{};
  double toughness = 0;
  double tensile_strength = 0;
  double shear_strength = 0;  ///< 0 unless it is given
};

/// What a rigid boundary has besides the displacement and the force of its centre.
struct RigidSpec {
  Coordinates centre{};
  std::vector<Formula> rotation{};                         ///< one in 2D, or three
  std::array<std::optional<Formula>, 3> rotation_about{};  ///< or single ones
  std::vector<Formula> moment{};
};

enum class ToolShape { plane, circle, sphere, cylinder };

struct ToolSpec {
  Located<ToolShape> shape{};
  Coordinates centre{};
  Coordinates direction{};  ///< a plane's normal, or a cylinder's axis
  double radius = 0;
  double protect = 0;
};

/// A [[boundary]] or, after all of those, a [[tool]].
struct BoundarySpec {
  Location where{};
  std::string name{};
  Selector selector{};
  std::array<std::optional<Formula>, 3> displacement{};
  std::vector<Formula> traction{};
  std::optional<Formula> pressure{};
  std::vector<Formula> force{};
  std::optional<Formula> phase_field{};
  double protect = 0;
  std::optional<Formula> temperature{};
  std::optional<Formula> heat_flux{};
  std::optional<Formula> film_coefficient{};
  std::optional<Formula> ambient{};
  std::optional<Formula> normal_displacement{};
  std::optional<RigidSpec> rigid{};
  std::optional<ToolSpec> tool{};
};

struct InitialSpec {
  std::vector<Formula> velocity{};
  std::optional<Formula> temperature{};
  std::optional<Formula> stress_free_temperature{};
};

/// A point, or a line if it has several.
struct ProbeSpec {
  std::string name{};
  Coordinates from{};
  Coordinates to{};
  int points = 1;
};

/// A polyline in 2D. In 3D a polygon or, if it has a radius, a disc about its one point.
struct CrackSpec {
  Located<std::vector<std::vector<double>>> points{};
  Coordinates normal{};
  double radius = 0;
  std::string name{};
  std::optional<Formula> pressure{};
  std::optional<Formula> volume{};
};

/// What the load factor is solved for: the value of a gauge, or else the energy that each step dissipates.
struct ControlSpec {
  Location where{};
  std::size_t gauge = 0;
  std::optional<Formula> value{};
  double dissipation = 0;
};

struct FatigueSpec {
  Located<double> period{};
  bool jump = false;
  double tolerance = 0;

  [[nodiscard]] bool ends_cycle(double time) const { return std::abs(std::remainder(time / period.value, 1)) < 1e-5; }
};

enum class Element { lagrange, crouzeix_raviart };
enum class Plane { strain, stress, axisymmetric };
enum class Fracture { strength_surface, at1, at2, none, cohesive };
enum class Split { none, volumetric_deviatoric, spectral };
enum class AdaptMode { amrc, amr, uniform, off };
enum class Acceleration { krylov, anderson, none };

struct ModelSpec {
  Located<std::optional<Plane>> plane{};
  Fracture fracture = Fracture::none;
  Located<double> length{};  ///< 0 if there is no fracture and none was given
  double thickness = 1;      ///< the solver works per unit of it
  std::vector<Formula> gravity{};
  double residual_stiffness = 0;
  bool dynamic = false;
  bool is_explicit = false;  ///< the scheme of the dynamics
  bool finite_strain = false;
  bool heat = false;
  bool plastic = false;  ///< whether any material yields
  Element element = Element::lagrange;
  Located<double> stabilisation{};
  int density_exponent = 0;
  bool closure = false;
  Split split = Split::none;
  bool never_heals = false;
  Located<bool> exact{};  ///< the calibration
  bool seed_tips = false;
  std::optional<FatigueSpec> fatigue{};

  [[nodiscard]] bool axisymmetric() const { return plane.value == Plane::axisymmetric; }

  /// Whether broken material can carry compression.
  [[nodiscard]] bool unilateral() const { return closure || split != Split::none; }
};

struct TimeStage {
  double end = 0;
  int steps = 0;
};

struct StopSpec {
  double fraction = 0;  ///< of the peak force
  std::size_t boundary = 0;
};

struct TimeSpec {
  Location where{};  ///< of the key that gives the steps
  double end = 0;
  std::vector<TimeStage> stages{};  ///< empty if `step` is given
  std::optional<Formula> step{};
  bool adaptive = false;
  double tolerance = 0;
  double alpha = 0;
  double longest_step = std::numeric_limits<double>::infinity();  ///< a longer one is divided
  std::optional<StopSpec> stop{};
};

struct AdaptSpec {
  AdaptMode mode = AdaptMode::off;
  double theta = 0;
  Located<double> radius{};
  Located<double> h_min{};
  bool tapered = false;
  bool graded = false;
  Located<double> accuracy{};  ///< 0 if the user has turned adaptivity off
  bool refines_elastic_field = false;
  bool refines_plastic_zone = false;

  /// Whether the mesh has a fine window that moves.
  [[nodiscard]] bool follows_cracks() const { return mode == AdaptMode::amrc || mode == AdaptMode::amr; }
};

/// `direct` is our own factorisation where it can be, and else MUMPS.
enum class LinearMethod { automatic, direct, mumps, gamg, boomeramg, multigrid };

struct SolverSpec {
  Acceleration acceleration = Acceleration::none;
  bool condense = false;
  double tolerance = 0;
  int max_iterations = 0;
  LinearMethod linear = LinearMethod::automatic;
  std::string petsc_options{};
};

struct OutputSpec {
  int every = 0;
  Located<bool> j_integral{};
  Coordinates j_direction{};
  bool stress = false;  ///< whether probes and snapshots have it
};

/// A case that is valid as far as can be told without its mesh. docs/case-file.md explains the members.
struct Case {
  std::string name{};
  Parameters parameters{};
  std::vector<FileSpec> table_files{};
  std::vector<FieldSource> fields{};
  MeshSpec mesh{};
  ShapeSpec shape{};
  ModelSpec model{};
  std::vector<MaterialSpec> materials{};
  std::vector<InterfaceSpec> interfaces{};
  std::vector<BoundarySpec> boundaries{};
  std::vector<CrackSpec> cracks{};
  InitialSpec initial{};
  std::vector<ProbeSpec> probes{};
  std::vector<ProbeSpec> gauges{};  ///< each is a line of two points
  std::optional<ControlSpec> control{};
  TimeSpec time{};
  AdaptSpec adapt{};
  SolverSpec solver{};
  OutputSpec output{};
  std::vector<Mistake> notes{};  ///< what was chosen for the user
  std::string resolved_json{};   ///< the case with overrides and defaults applied; itself a valid case file

  [[nodiscard]] bool has_body_forces() const;
  [[nodiscard]] bool has_fluid() const;
  /// Whether a material's law evaluates the user's expressions as it is solved, which threads cannot share.
  [[nodiscard]] bool has_laws_in_expressions() const;

  /// Whether the length is still to be chosen, which needs the mesh. See readers/choices.hpp.
  [[nodiscard]] bool lacks_length() const { return model.fracture != Fracture::none && model.length.value == 0; }
};

/// Throws an InputError with the mistakes found.
Case parse_case(const CaseSource& source);

/// As much as can be read of a case, so that the mistakes that need its mesh can be reported with the others. What has
/// a mistake takes its default, or is zero.
Case parse_case(const CaseSource& source, Mistakes& mistakes);

/// A validated change to a running job. The key is the full one, such as "adapt.theta".
struct Steering {
  std::string key;
  double value = 0;
};

/// Takes a full key or its last part. Throws an InputError unless the key can be steered and the value is in range.
Steering parse_steering(const Setting& setting);

}  // namespace amrc
