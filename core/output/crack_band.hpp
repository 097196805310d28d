#pragma once

#include <memory>

#include "mesh/simplex.hpp"
#include "parallel/communicator.hpp"
#include "stepping/frame.hpp"

namespace amrc {

/// The damaged cells of a frame, joined over the ranks. A crack is a band of them, narrow where the mesh is fine and
/// wide and jagged where it has been coarsened.
template <std::size_t Dim>
class CrackBand {
 public:
  static constexpr double edge_v = 0.5;    ///< up to which the band reaches
  static constexpr double core_v = 0.3;    ///< below which the nodes of one crack hang together
  static constexpr double broken_v = 0.1;  ///< which a crack reaches somewhere

  /// A part of the band.
  struct Sample {
    Vector<Dim> point{};
    double weight = 0;     ///< the integral of how far v lies below the band's edge
    Matrix<Dim> slopes{};  ///< the integral of that depth's gradient times itself, over its size
  };

  /// `length` is eps. Only the root's band has anything in it. Collective.
  CrackBand(const Frame& frame, double length, const Communicator& comm);
  CrackBand(const CrackBand&) = delete;
  CrackBand& operator=(const CrackBand&) = delete;
  ~CrackBand();

  /// The samples within a distance, with their weights and slopes fading towards it.
  [[nodiscard]] std::vector<Sample> around(const Vector<Dim>& point, double distance) const;

  std::vector<Vector<Dim>> points;
  std::vector<double> v;
  std::vector<double> reaches;  ///< per node: a distance from which both edges of the band are in sight
  std::vector<Cell<Dim>> cells;

 private:
  struct Samples;
  std::unique_ptr<Samples> samples_;
};

}  // namespace amrc
