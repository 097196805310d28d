#include "stepping/acceleration.hpp"

#include "linear/dense.hpp"

namespace amrc {
namespace {

class Plain final : public Accelerator {
 public:
  std::vector<double> next(const Sweep& sweep) override { return sweep.output; }
};

}  // namespace

std::vector<double> Sweep::residual() const {
  std::vector<double> change = output;
  add_scaled(change, -1, input);
  return change;
}

std::unique_ptr<Accelerator> make_accelerator(Acceleration kind, bool is_loose, const Halo& halo) {
  if (kind == Acceleration::krylov) return is_loose ? make_secant(halo) : make_krylov(halo);
  if (kind == Acceleration::anderson) return make_anderson(halo);
  return std::make_unique<Plain>();
}

}  // namespace amrc
