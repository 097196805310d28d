#pragma once

#include <functional>
#include <span>
#include <vector>

namespace amrc {

/// A costly linear map of a vector onto itself. What is a combination of the last few inputs, as under a proportional
/// load, gets the same combination of their outputs.
class RecalledMap {
 public:
  explicit RecalledMap(std::function<void(std::span<double>)> map) : map_(std::move(map)) {}

  /// The entries must have one unit: a part of less than 1e-8 of their norm is dropped.
  void apply(std::span<double> values);

 private:
  struct Pair {
    std::vector<double> input;
    std::vector<double> output;
  };

  std::function<void(std::span<double>)> map_;
  std::vector<Pair> known_;  ///< the inputs are orthonormal
  std::size_t misses_ = 0;   ///< in a row
};

}  // namespace amrc
