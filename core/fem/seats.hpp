#pragma once

#include <map>
#include <optional>
#include <vector>

#include "fem/bearing.hpp"
#include "fem/body.hpp"

namespace amrc {

/// A node's part of one outer facet, on which a bearing may act.
template <std::size_t Dim>
struct Seat {
  [[nodiscard]] Bearing bearing(const Vector<Dim>& direction, double offset) const {
    Bearing made{.cell = cell, .node = node, .stiffness = stiffness, .offset = offset};
    std::ranges::copy(direction, made.direction.begin());
    return made;
  }

  int cell = 0;
  int node = 0;

  typename SmoothSurface<Dim>::Point at{};
  double area = 0;
  double depth = 0;  ///< of the cell
  double stiffness = 0;
};

/// Where a body rests on sliding supports, and where it may meet tools. Keeps a reference to the body, which may be a
/// patch.
template <std::size_t Dim>
class Seats {
 public:
  struct Touch {
    Vector<Dim> direction{};  ///< in which the tool pushes
    double gap = 0;           ///< along that
  };

  /// Collective.
  Seats(const Body<Dim>& body, std::span<const ChildFacet> outer);

  /// The bearings of all conditions on un, and of the anchors.
  [[nodiscard]] std::vector<Bearing> slides(const Instant& instant) const;
  /// The seats of the whole surface, or none if there is no tool.
  [[nodiscard]] const std::vector<Seat<Dim>>& surface() const { return surface_; }
  /// How a seat stands to a tool, which has moved by `travel`. Returns nothing if it faces away.
  [[nodiscard]] std::optional<Touch> touch(const Tool<Dim>& tool, const Vector<Dim>& travel, const Seat<Dim>& seat,
                                           std::span<const double> u) const;
  /// Whether it is one of the seats that are nearest to a tool before that moves.
  [[nodiscard]] bool is_first(const Tool<Dim>& tool, const Seat<Dim>& seat) const;
  /// The seats that a tool reaches first, and those within `margin` times their cell's depth of it.
  [[nodiscard]] std::vector<const Seat<Dim>*> near(const Tool<Dim>& tool, const Instant& instant,
                                                   std::span<const double> u, double margin) const;

  /// Per unknown: whether it is fixed, or a tool may press on it. Collective.
  [[nodiscard]] std::vector<std::uint8_t> held(const Instant& instant, std::span<const double> u) const;
  /// This rank's part of the force that a boundary applies through seats. The anchors are counted after the boundaries.
  /// `support` has the forces on the unknowns that
  /// are held. Collective.
  [[nodiscard]] Vector<Dim> force(std::size_t boundary, const Instant& instant, std::span<const double> u,
                                  std::span<const double> support) const;
  /// The work of all those forces on the prescribed motions of another instant. Collective.
  [[nodiscard]] double work(const Instant& instant, const Instant& other, std::span<const double> u,
                            std::span<const double> support) const;

 private:
  [[nodiscard]] Bearing slide(std::size_t boundary, const Seat<Dim>& seat, const Instant& instant) const;
  [[nodiscard]] std::vector<std::uint8_t> pressed_nodes(const Tool<Dim>& tool, const Instant& instant,
                                                        std::span<const double> u) const;

  const Body<Dim>& body_;
  std::vector<std::vector<Seat<Dim>>> sliding_;  ///< per boundary, and then per anchor
  std::vector<Seat<Dim>> surface_;
  /// Per tool: how much farther it is from the nearest seat than from the surface. That is taken off all its gaps, or a
  /// roller between two nodes would have to travel before it touched.
  std::map<const Tool<Dim>*, double> slack_;
};

}  // namespace amrc
