#include "physics/momentum.hpp"

namespace amrc {

void Hht::add_inertia(const Motion& start, Loading& loading) const {
  const double scale = 1 / (1 - alpha_);
  expects(start.u.size() == loading.force.size());
  const std::vector<double> u(start.u.begin(), start.u.end());
  loading.inertia = {mass_factor(), u, u, scale};
  for (std::size_t i = 0; i < u.size(); ++i) {
    loading.force[i] *= scale;
    loading.inertia.predicted[i] = predicted(start, i);
    loading.inertia.delayed[i] *= alpha_ * scale;
  }
}

void Hht::finish(const std::vector<double>& u, const Motion& motion) const {
  const double gamma = 0.5 + alpha_;
  for (std::size_t i = 0; i < u.size(); ++i) {
    const double acceleration = (u[i] - predicted(motion, i)) / (beta_ * duration_ * duration_);
    motion.velocity[i] += duration_ * ((1 - gamma) * motion.acceleration[i] + gamma * acceleration);
    motion.acceleration[i] = acceleration;
  }
  std::ranges::copy(u, motion.u.begin());
}

}  // namespace amrc
