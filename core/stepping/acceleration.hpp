#pragma once

#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "input/case.hpp"
#include "parallel/halo.hpp"

namespace amrc {

using LinearMap = std::function<std::vector<double>(std::span<const double>)>;

/// One application of the staggered map S to v, and what may be asked about it at a price.
struct Sweep {
  const std::vector<double>& input;
  const std::vector<double>& output;
  std::vector<double>& displacement;      ///< for the input; it may be moved along to the next input
  std::function<double()> imbalance;      ///< the norm of the forces that the output leaves unbalanced
  std::function<LinearMap()> derivative;  ///< S'

  /// S(v) - v
  [[nodiscard]] std::vector<double> residual() const;
};

/// Proposes the input of the next sweep; the caller clips it to the bounds. One serves one run of sweeps. Collective.
class Accelerator {
 public:
  Accelerator() = default;
  Accelerator(const Accelerator&) = delete;
  Accelerator& operator=(const Accelerator&) = delete;
  virtual ~Accelerator() = default;

  [[nodiscard]] virtual std::vector<double> next(const Sweep& sweep) = 0;
};

/// These keep a reference to `halo`.
/// `is_loose` says that the sweeps are cheap and inexact.
std::unique_ptr<Accelerator> make_accelerator(Acceleration kind, bool is_loose, const Halo& halo);
std::unique_ptr<Accelerator> make_anderson(const Halo& halo);
std::unique_ptr<Accelerator> make_krylov(const Halo& halo);
std::unique_ptr<Accelerator> make_secant(const Halo& halo);

}  // namespace amrc
