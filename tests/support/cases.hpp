#pragma once

#include <gmock/gmock.h>

#include <string>
#include <vector>

#include "input/case.hpp"

namespace amrc::test {

using Overrides = std::vector<std::string>;

/// A notched unit square, pulled until it breaks: 1,500 cells and a fraction of a second.
std::string plate();

/// Small cases with a crack and coarsening, one for each further physics.
std::string rubber_strip();
std::string wave_plate();
std::string quenched_plate();

/// A notched square of steel that yields and then tears, with several remeshes.
std::string torn_plate();

/// A PMMA beam of 44 x 10 with a sharp notch of 3, in three-point bending. Griffith's load is 18.
std::string bend_bar();

/// A long strip with an edge crack, pulled by grips that can turn, under control by a gauge. It snaps back.
std::string pinned_strip();
/// A concrete beam on rollers, with a cohesive crack, under control by dissipation.
std::string beam_on_rollers();
/// A crack of length 2 in a wide body of rock, in N and m, into which a volume is injected.
std::string injected_rock();
/// `overrides` with the defaults that `parse` would turn off.
Overrides with_defaults(Overrides overrides = {});

/// The unit square, cut through by a crack that may close. It is pressed at t = 1 and pulled at t = 2.
std::string cut_block();

/// The notched square under cyclic load, with a life of some hundred cycles.
std::string tired_plate();

/// An elastic 2 x 1 block with E = 100 and nu = 0.25, in plane stress, followed by `boundaries`.
std::string block(const std::string& boundaries);

/// Rollers under a block and on its left, named "bottom" and "left".
std::string rollers();

/// The unit square as two triangles in Gmsh's format 2.2, with the groups "bottom", "top" and "plate".
std::string square_msh();

std::string example(const std::string& name);

/// Parses `text` as the file "case.toml". As in the paper, tips are not seeded and the elastic field is not refined,
/// unless an override sets those keys.
Case parse(const std::string& text, const Overrides& overrides = {});

/// The message of the InputError that `action` throws.
template <class Action>
std::string mistake_in(const Action& action) {
  try {
    action();
  } catch (const InputError& error) {
    return error.what();
  }
  return "no mistake was reported";
}

}  // namespace amrc::test
