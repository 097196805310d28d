#include <algorithm>
#include <deque>
#include <optional>
#include <utility>

#include "fem/integrals.hpp"
#include "linear/dense.hpp"
#include "stepping/acceleration.hpp"

namespace amrc {
namespace {

constexpr std::size_t depth = 8;       // of the history; more saves no sweeps
constexpr double linear_below = 1e-2;  // a sweep that moves a node's v by more shows a crack that runs
constexpr double trust_radius = 0.2;   // for the extrapolated change of v at a node
constexpr double noise = 1e-3;         // of a loose sweep, as a share of the square of its change

/// Extrapolates loose sweeps, in v and u together, from their own history and without further solves.
///
/// Near a stable state, it mixes the last sweeps as Anderson's method does. That would be drawn to an unstable state
/// just as well. So while a crack runs, or the history shows a change that grows, it only adds momentum, which goes the
/// way that plain sweeps would.
class Secant final : public Accelerator {
 public:
  explicit Secant(const Halo& halo) : halo_(halo) {}

  std::vector<double> next(const Sweep& sweep) override {
    std::optional<Iterate> step = std::exchange(last_, Iterate{sweep.input, sweep.residual(), sweep.displacement});
    std::vector<double> v = sweep.output;
    if (!step) return v;
    add_scaled(step->input, -1, last_->input);
    add_scaled(step->residual, -1, last_->residual);
    add_scaled(step->u, -1, last_->u);
    remember(std::move(*step));

    const std::vector<double>& residual = last_->residual;
    std::vector<double> weights;
    std::vector<double> jump;
    if (back_.size() > 1 && max_norm(halo_, residual) < linear_below && is_stable()) {
      weights = least_residual(residual);
      jump = change_of_output(weights);
      if (inner(halo_, jump, residual) < -inner(halo_, residual, residual)) weights.clear();  // it would turn back
    }
    if (weights.empty()) {
      weights.assign(back_.size(), 0);
      weights.back() = -1;
      jump = change_of_output(weights);
      const double kept = momentum(inner(halo_, jump, residual) > 0);
      weights.back() *= kept;
      for (double& change : jump) change *= kept;
    }
    const double fraction = std::min(1.0, trust_radius / max_norm(halo_, jump));
    add_scaled(v, fraction, jump);
    for (std::size_t j = 0; j < back_.size(); ++j)
      if (weights[j] != 0) add_scaled(sweep.displacement, fraction * weights[j], back_[j].u);
    return v;
  }

 private:
  struct Iterate {
    std::vector<double> input;
    std::vector<double> residual;
    std::vector<double> u;
  };
  /// The inner products of two steps' inputs x and residuals r.
  struct Products {
    double xx;
    double xr;  ///< the mean of both ways round
    double rr;
  };

  void remember(Iterate step) {
    if (back_.size() == depth) {
      back_.pop_front();
      products_.pop_front();
      for (std::deque<Products>& row : products_) row.pop_front();
    }
    const Iterate& latest = back_.emplace_back(std::move(step));
    std::deque<Products>& row = products_.emplace_back();
    for (const Iterate& each : back_)
      row.push_back({inner(halo_, each.input, latest.input),
                     (inner(halo_, each.input, latest.residual) + inner(halo_, each.residual, latest.input)) / 2,
                     inner(halo_, each.residual, latest.residual)});
  }

  [[nodiscard]] const Products& products(std::size_t i, std::size_t j) const {
    return products_[std::max(i, j)][std::min(i, j)];
  }

  /// Whether no combination of the steps grows from sweep to sweep by more than loose solves can feign.
  [[nodiscard]] bool is_stable() const {
    constexpr double feigned_growth = 0.02;
    constexpr double dependence = 3e-3;  // steps that are nearly parallel tell nothing by their difference
    const std::size_t count = back_.size();
    std::vector<double> form;
    for (std::size_t i = 0; i < count; ++i)
      for (std::size_t j = 0; j < count; ++j)
        form.push_back((feigned_growth + (i == j ? dependence : 0)) * products(i, j).xx - products(i, j).xr);
    for (std::size_t k = 0; k < count; ++k) {  // it is positive definite if all pivots are
      if (!(form[k * count + k] > 0)) return false;
      for (std::size_t i = k + 1; i < count; ++i)
        add_scaled(std::span(form).subspan(i * count, count), -form[i * count + k] / form[k * count + k],
                   std::span(form).subspan(k * count, count));
    }
    return true;
  }

  /// The weights of the steps whose residuals cancel most of this one.
  [[nodiscard]] std::vector<double> least_residual(const std::vector<double>& residual) const {
    std::vector<double> scales;
    for (std::size_t j = 0; j < back_.size(); ++j)
      scales.push_back(products(j, j).rr > 0 ? 1 / std::sqrt(products(j, j).rr) : 0);
    std::vector<double> gram;
    std::vector<double> rhs;
    for (std::size_t j = 0; j < back_.size(); ++j) {
      for (std::size_t i = 0; i < back_.size(); ++i)
        gram.push_back(scales[i] * scales[j] * products(i, j).rr + (i == j ? noise : 0));
      rhs.push_back(-scales[j] * inner(halo_, back_[j].residual, residual));
    }
    std::vector<double> weights = least_squares(gram, rhs);
    for (std::size_t j = 0; j < weights.size(); ++j) weights[j] *= scales[j];
    return weights;
  }

  [[nodiscard]] std::vector<double> change_of_output(const std::vector<double>& weights) const {
    std::vector<double> change(back_.front().input.size(), 0);
    for (std::size_t j = 0; j < back_.size(); ++j)
      if (weights[j] != 0) {
        add_scaled(change, weights[j], back_[j].input);
        add_scaled(change, weights[j], back_[j].residual);
      }
    return change;
  }

  /// Nesterov's share of the last move, which starts anew whenever a sweep turns against that move.
  double momentum(bool goes_on) {
    constexpr double most = 0.95;
    run_ = goes_on ? run_ + 1 : 0;
    return std::min(run_ / (run_ + 2.0), most);
  }

  const Halo& halo_;
  std::optional<Iterate> last_;
  std::deque<Iterate> back_;  ///< from each sweep to the one before it
  std::deque<std::deque<Products>> products_;
  int run_ = 0;
};

}  // namespace

std::unique_ptr<Accelerator> make_secant(const Halo& halo) { return std::make_unique<Secant>(halo); }

}  // namespace amrc
