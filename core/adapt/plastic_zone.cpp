#include "adapt/plastic_zone.hpp"

#include <algorithm>
#include <cmath>
#include <variant>

#include "fem/material_points.hpp"
#include "input/metal_spec.hpp"

namespace amrc {
namespace {

/// The mean of the plastic work per volume, with that work as the weight. Collective.
template <std::size_t Dim>
double typical_work(const Body<Dim>& body, const Fields& fields) {
  const MaterialPoints<Dim> points(body, fields);
  Vector<2> sums{};
  for (std::size_t cell = 0; cell < body.cell_count(); ++cell) {
    const double work = points.plastic_work(cell);
    sums += (body.geometry[cell].volume * work) * Vector<2>{1, work};
  }
  body.mesh.comm().sum(sums);
  return sums[0] > 0 ? sums[1] / sums[0] : 0;
}

/// The unevenness of a cell's work over the work that matters, or 0 if the cell cannot be divided.
template <std::size_t Dim>
double smearing(const Body<Dim>& body, std::size_t cell, std::span<const double> unevenness, double typical) {
  // Without a phase field, nothing bounds the strain in a slip line, and a narrower one changes the force no more.
  constexpr int most_levels = Dim == 2 ? 3 : 1;
  const auto* metal = std::get_if<Metal>(&body.material(cell).solid);
  if (metal == nullptr || !body.is_coarse(cell) || (!body.can_crack() && body.mesh.levels[cell] >= most_levels))
    return 0;
  const MetalSpec& given = *metal->plasticity.given;
  double scale = typical + std::pow(given.hardening.initial_stress(), 2) / metal->plasticity.mu;
  if (body.can_crack()) scale = std::min(scale, metal->threshold);
  double squares = 0;
  for (const double difference : unevenness.subspan(cell * (Dim + 1), Dim + 1)) squares += difference * difference;
  return std::sqrt(squares / (Dim + 1)) / scale;
}

}  // namespace

template <std::size_t Dim>
std::vector<Spot<Dim>> plastic_zone_spots(const Body<Dim>& body, const Fields& fields, double accuracy,
                                          double most_divided) {
  constexpr double slack = 2;  // the cells that would soon follow are divided too, so that meshes are few
  const Communicator& comm = body.mesh.comm();
  const double typical = typical_work(body, fields);
  std::vector<double> smeared(body.cell_count());
  for (std::size_t cell = 0; cell < smeared.size(); ++cell)
    smeared[cell] = smearing(body, cell, fields[field::work_unevenness], typical);
  const auto count_above = [&](double bound) {
    return static_cast<double>(comm.count(std::ranges::count_if(smeared, [&](double each) { return each > bound; })));
  };

  // The error of the force is of second order in the unevenness, but damage starts by the work itself: with a factor of
  // 0.5, a shear band softens late by 3 % of the force. In a solid, each division costs far more.
  constexpr double with_fracture = 0.3;
  double tolerated = (Dim == 2 ? 1 : 2) * (body.can_crack() ? with_fracture : 1) * std::sqrt(accuracy);
  while (count_above(tolerated) > std::max(most_divided, 0.0)) tolerated *= slack;
  std::vector<Spot<Dim>> spots;
  if (count_above(slack * tolerated) == 0) return spots;
  for (std::size_t cell = 0; cell < smeared.size(); ++cell)
    if (smeared[cell] > tolerated) spots.push_back(spot_to_divide(body, cell));
  return spots;
}

template std::vector<Spot<2>> plastic_zone_spots(const Body<2>&, const Fields&, double, double);
template std::vector<Spot<3>> plastic_zone_spots(const Body<3>&, const Fields&, double, double);

}  // namespace amrc
