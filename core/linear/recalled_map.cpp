#include "linear/recalled_map.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "linear/dense.hpp"

namespace amrc {
namespace {

constexpr std::size_t most_pairs = 10;

double inner(std::span<const double> a, std::span<const double> b) {
  return std::transform_reduce(a.begin(), a.end(), b.begin(), 0.0);
}

}  // namespace

void RecalledMap::apply(std::span<double> values) {
  if (known_.size() == most_pairs) known_.clear();
  if (misses_ >= most_pairs) return map_(values);  // the inputs have no pattern

  std::vector<double> rest(values.begin(), values.end());
  const double length = std::sqrt(inner(rest, rest));
  std::ranges::fill(values, 0.0);
  for (const Pair& pair : known_) {
    const double share = inner(pair.input, rest);
    add_scaled(rest, -share, pair.input);
    add_scaled(values, share, pair.output);
  }
  const double left = std::sqrt(inner(rest, rest));
  misses_ = left <= 1e-8 * length ? 0 : misses_ + 1;
  if (misses_ == 0) return;
  for (double& entry : rest) entry /= left;
  Pair& pair = known_.emplace_back(Pair{rest, rest});
  map_(pair.output);
  add_scaled(values, left, pair.output);
}

}  // namespace amrc
