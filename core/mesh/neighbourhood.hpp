#pragma once

#include <memory>
#include <vector>

#include "model/tensor.hpp"

namespace amrc {

/// Answers whether a point is near any of a set of seeds, by a k-d tree.
template <std::size_t Dim>
class Neighbourhood {
 public:
  explicit Neighbourhood(std::vector<Vector<Dim>> seeds);
  Neighbourhood(const Neighbourhood&) = delete;
  Neighbourhood& operator=(const Neighbourhood&) = delete;
  ~Neighbourhood();

  [[nodiscard]] bool reaches(const Vector<Dim>& point, double distance) const;

  /// The indices of the seeds that are nearer than `distance`.
  [[nodiscard]] std::vector<std::size_t> within(const Vector<Dim>& point, double distance) const;

 private:
  struct Tree;
  std::unique_ptr<Tree> tree_;  ///< null without seeds
};

}  // namespace amrc
