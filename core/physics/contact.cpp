#include "physics/contact.hpp"

#include <limits>
#include <utility>

#include "fem/integrals.hpp"

namespace amrc {
namespace {

constexpr double faint = 1e-12;  // of a bearing's stiffness, which leaves about that of a broken cell

}  // namespace

template <std::size_t Dim>
Contact<Dim>::Contact(const Body<Dim>& body, const Seats<Dim>& seats) : halo_(body.space.nodes.halo), seats_(seats) {
  for (const Boundary<Dim>& boundary : body.problem.boundaries)
    if (boundary.tool) tools_.push_back({&*boundary.tool, std::vector<Link>(seats.surface().size())});
}

template <std::size_t Dim>
double Contact<Dim>::aim(const Tool<Dim>& tool, const Vector<Dim>& travel, const Seat<Dim>& seat,
                         std::span<const double> u, Link& link) const {
  const std::optional<typename Seats<Dim>::Touch> touch = seats_.touch(tool, travel, seat, u);
  if (!touch) return std::numeric_limits<double>::infinity();
  link.direction = touch->direction;
  link.offset = -touch->gap;
  for (std::size_t i = 0; i < Dim; ++i) link.offset += link.direction[i] * (u[seat.node * Dim + i] - travel[i]);
  return touch->gap;
}

template <std::size_t Dim>
void Contact<Dim>::start(const Instant& instant, std::span<const double> u) {
  constexpr double touching = 1e-4;  // of the largest displacement; a solve leaves such gaps
  const double size = tools_.empty() ? 0 : max_norm(halo_, u);
  for (auto& [tool, links] : tools_) {
    const Vector<Dim> travel = size > 0 ? tool->displacement(instant) : Vector<Dim>{};
    for (std::size_t k = 0; k < links.size(); ++k) {
      const Seat<Dim>& seat = seats_.surface()[k];
      const double gap = aim(*tool, travel, seat, u, links[k]);
      links[k].presses = gap < touching * size;
      links[k].is_first = std::isfinite(gap) && seats_.is_first(*tool, seat);
    }
    if (size == 0 || !halo_.comm.any(std::ranges::any_of(links, &Link::presses)))
      for (Link& link : links) link.presses = link.presses || link.is_first;
  }
}

template <std::size_t Dim>
typename Contact<Dim>::Change Contact<Dim>::update(const Instant& instant, std::span<const double> u, double tolerance,
                                                   bool may_lift) {
  if (tools_.empty()) return {};

  constexpr double none = std::numeric_limits<double>::lowest();
  const double of_solve = 1e-12 * max_norm(halo_, u);
  Change change;
  for (auto& [tool, links] : tools_) {
    const Vector<Dim> travel = tool->displacement(instant);
    const std::vector<Seat<Dim>>& seats = seats_.surface();
    const double noise = of_solve + 1e-15 * (norm(tool->centre) + norm(travel));  // the rounding of a gap
    std::vector<double> squeezes(links.size(), none);
    for (std::size_t k = 0; k < links.size(); ++k)
      if (const Link& link = links[k]; link.presses)
        squeezes[k] =
            seats[k].bearing(link.direction, link.offset + dot(link.direction, travel)).template force<Dim>(u) /
            seats[k].stiffness;
    const double most = halo_.comm.max(squeezes.empty() ? none : std::ranges::max(squeezes));
    const bool holds_on = !may_lift && most > none && most < -noise;
    const double least = (holds_on ? most : -tolerance * std::max(most, 0.0)) - noise;
    change.holds_on = change.holds_on || holds_on;
    for (std::size_t k = 0; k < links.size(); ++k) {
      const double gap = aim(*tool, travel, seats[k], u, links[k]);
      const bool presses = links[k].presses ? std::isfinite(gap) && squeezes[k] >= least : gap < -noise;
      if (std::exchange(links[k].presses, presses) != presses) {
        change.of_set = true;
      } else if (presses) {
        change.of_offsets = std::max(change.of_offsets, std::abs(gap + squeezes[k]));
      }
    }
  }
  return {halo_.comm.any(change.of_set), change.holds_on, halo_.comm.max(change.of_offsets)};
}

template <std::size_t Dim>
void Contact<Dim>::add_bearings(const Instant& instant, std::vector<Bearing>& bearings) const {
  for (const auto& [tool, links] : tools_) {
    const Vector<Dim> travel = tool->displacement(instant);
    for (std::size_t k = 0; k < links.size(); ++k) {
      const Link& link = links[k];
      if (!link.presses && !link.is_first) continue;
      bearings.push_back(seats_.surface()[k].bearing(link.direction, link.offset + dot(link.direction, travel)));
      if (!link.presses) bearings.back().stiffness *= faint;
    }
  }
}

template class Contact<2>;
template class Contact<3>;

}  // namespace amrc
