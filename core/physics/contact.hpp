#pragma once

#include <vector>

#include "fem/seats.hpp"

namespace amrc {

/// Which seats press on the tools, found as an active set. Each has a bearing, whose offset is where the tool's surface
/// stands at the last displacement. Keeps references to the body and the seats. Every call that takes u is collective.
template <std::size_t Dim>
class Contact {
 public:
  struct Change {
    bool of_set = false;
    bool holds_on = false;  ///< whether a tool has kept seats that it pulls
    double of_offsets = 0;  ///< the largest
  };

  Contact(const Body<Dim>& body, const Seats<Dim>& seats);

  /// Makes a first guess, in which every tool touches.
  void start(const Instant& instant, std::span<const double> u);
  /// After a solve with the last bearings: releases the seats that they pull by more than `tolerance` times the largest
  /// push, and takes up those inside a tool. Unless it `may_lift`, a tool keeps the seats that it pulls least: loads
  /// that are still being solved for could not find their way back to it.
  Change update(const Instant& instant, std::span<const double> u, double tolerance, bool may_lift);
  void add_bearings(const Instant& instant, std::vector<Bearing>& bearings) const;

 private:
  struct Link {
    Vector<Dim> direction{};
    double offset = 0;  ///< less the tool's travel
    bool presses = false;
    bool is_first = false;  ///< it keeps a faint bearing, so that a body which only tools hold stays in place
  };
  struct ToolLinks {
    const Tool<Dim>* tool;
    std::vector<Link> links;  ///< per seat
  };

  /// Aims a link at the tool's surface. Returns the gap, which is infinite if the seat faces away.
  double aim(const Tool<Dim>& tool, const Vector<Dim>& travel, const Seat<Dim>& seat, std::span<const double> u,
             Link& link) const;

  const Halo& halo_;
  const Seats<Dim>& seats_;
  std::vector<ToolLinks> tools_;
};

}  // namespace amrc
