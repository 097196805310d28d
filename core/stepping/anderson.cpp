#include <deque>
#include <limits>
#include <utility>

#include "fem/integrals.hpp"
#include "linear/dense.hpp"
#include "stepping/acceleration.hpp"

namespace amrc {
namespace {

/// Anderson mixing of depth 3, with the safeguard of Storvik et al. (2021): when the imbalance of forces rises, plain
/// sweeps take over until it has fallen five times running. Only v is mixed, since the next sweep recomputes u.
class Anderson final : public Accelerator {
 public:
  explicit Anderson(const Halo& halo) : halo_(halo) {}

  std::vector<double> next(const Sweep& sweep) override {
    const double imbalance = sweep.imbalance();
    wait_ = imbalance < std::exchange(imbalance_, imbalance) ? std::max(wait_ - 1, 0) : plain_sweeps;
    if (wait_ > 0) {
      past_.clear();
      return sweep.output;
    }
    Iterate latest{sweep.output, sweep.residual()};
    std::vector<double> mixed = mix(latest);
    past_.push_back(std::move(latest));
    if (past_.size() > depth) past_.pop_front();
    return mixed;
  }

 private:
  static constexpr std::size_t depth = 3;  // both as in the paper
  static constexpr int plain_sweeps = 5;

  struct Iterate {
    std::vector<double> output;
    std::vector<double> residual;
  };

  /// The affine combination of outputs whose residuals, combined alike, are least.
  [[nodiscard]] std::vector<double> mix(const Iterate& latest) const {
    std::vector<double> mixed = latest.output;
    if (past_.empty()) return mixed;
    std::deque<Iterate> steps = past_;
    for (Iterate& step : steps) {
      add_scaled(step.output, -1, latest.output);
      add_scaled(step.residual, -1, latest.residual);
    }
    std::vector<double> gram;
    std::vector<double> rhs;
    for (const Iterate& column : steps) {
      for (const Iterate& row : steps) gram.push_back(inner(halo_, row.residual, column.residual));
      rhs.push_back(-inner(halo_, column.residual, latest.residual));
    }
    const std::vector<double> weights = least_squares(gram, rhs);
    for (std::size_t i = 0; i < steps.size(); ++i) add_scaled(mixed, weights[i], steps[i].output);
    return mixed;
  }

  const Halo& halo_;
  std::deque<Iterate> past_;
  double imbalance_ = std::numeric_limits<double>::infinity();
  int wait_ = 0;
};

}  // namespace

std::unique_ptr<Accelerator> make_anderson(const Halo& halo) { return std::make_unique<Anderson>(halo); }

}  // namespace amrc
