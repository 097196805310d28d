#include <algorithm>
#include <cmath>
#include <numeric>

#include "fem/integrals.hpp"
#include "linear/dense.hpp"
#include "stepping/acceleration.hpp"

namespace amrc {
namespace {

// Each vector costs two substitutions, so the basis stops at whichever of these comes first.
constexpr std::size_t most_vectors = 10;
constexpr double basis_tolerance = 1e-2;  // of Newton's step in the basis, which the next sweep corrects anyway
constexpr double breakdown = 1e-10;       // the space is invariant, to rounding

// The trust radius bounds the change of v at a node, since S' holds only while the stiffness changes little.
constexpr double widest_radius = 0.3;
constexpr double least_gain = 3;     // a sweep that alone covers a third of the radius is not worth extrapolating
constexpr double regrowth = 0.3;     // of the radius per sweep, after the first overshoot
constexpr double least_pace = 0.85;  // of the last sweep's change; a crack that slows by more may be about to stop
constexpr double series_tolerance = 1e-5;  // a term this small beside the sum ends it

/// An orthonormal basis Q of the Krylov space of S' and r, and H = Q^T S' Q.
struct Arnoldi {
  std::vector<std::vector<double>> basis;
  std::vector<std::vector<double>> columns;  ///< of H; column j has j + 2 entries

  Arnoldi(const Halo& halo, const LinearMap& derivative, std::vector<double> next, double length) {
    do {
      for (double& entry : next) entry /= length;
      basis.push_back(std::move(next));
      next = derivative(basis.back());
      std::vector<double>& column = columns.emplace_back();
      for (const std::vector<double>& vector : basis) {
        column.push_back(inner(halo, vector, next));
        add_scaled(next, -column.back(), vector);
      }
      length = std::sqrt(inner(halo, next, next));
      column.push_back(length);
    } while (basis.size() < most_vectors && length > breakdown && unsolved() > basis_tolerance);
  }

  /// The relative residual of (I - S') x = r, for the best x in the basis.
  [[nodiscard]] double unsolved() const {
    const std::size_t rows = columns.size() + 1;
    std::vector<double> matrix(rows * columns.size(), 0);
    for (std::size_t j = 0; j < columns.size(); ++j) {
      add_scaled(std::span(matrix).subspan(j * rows, j + 2), -1, columns[j]);
      matrix[j * rows + j] += 1;
    }
    std::vector<double> left(rows, 0);
    left[0] = 1;
    const std::vector<double> x = least_squares(matrix, left);
    for (std::size_t j = 0; j < x.size(); ++j) add_scaled(left, -x[j], std::span(matrix).subspan(j * rows, rows));
    return std::sqrt(std::inner_product(left.begin(), left.end(), left.begin(), 0.0));
  }

  /// H y
  [[nodiscard]] std::vector<double> apply(const std::vector<double>& y) const {
    std::vector<double> product(y.size(), 0);
    for (std::size_t j = 0; j < y.size(); ++j)
      add_scaled(std::span(product).first(std::min(j + 2, y.size())), y[j], columns[j]);
    return product;
  }

  /// Q y
  [[nodiscard]] std::vector<double> expand(const std::vector<double>& y) const {
    std::vector<double> sum(basis[0].size(), 0);
    for (std::size_t j = 0; j < y.size(); ++j) add_scaled(sum, y[j], basis[j]);
    return sum;
  }
};

/// Adds up the sweeps that would follow, r + S' r + S'^2 r + ..., in a small Krylov basis and within a trust radius.
/// Where the sum converges this is Newton's step. Where it does not, it goes the way that plain sweeps would, and so is
/// not drawn to an unstable equilibrium as Newton's method is.
class Krylov final : public Accelerator {
 public:
  explicit Krylov(const Halo& halo) : halo_(halo) {}

  std::vector<double> next(const Sweep& sweep) override {
    const std::vector<double> residual = sweep.residual();
    const double length = std::sqrt(inner(halo_, residual, residual));
    if (last_length_ > 0) adjust_radius(residual, length);
    const bool keeps_pace = last_length_ > 0 && overshoots_ == 0 && length > least_pace * last_length_;
    last_residual_ = residual;
    last_length_ = length;
    if (length == 0) return sweep.output;
    if (const double peak = max_norm(halo_, residual); peak > radius_ / least_gain)
      return run_ahead(sweep.output, residual, keeps_pace ? std::clamp(radius_ / peak - 1, 0.0, 1.0) : 0);
    const Arnoldi space(halo_, sweep.derivative(), residual, length);
    std::vector<double> v = sweep.input;
    add_scaled(v, 1, space.expand(sum_sweeps(space, length)));
    return v;
  }

 private:
  /// A running crack advances by about a cell in each sweep, so the next sweep would add much the same damage.
  /// Beyond the trust radius, a crack that is driven hard would branch.
  static std::vector<double> run_ahead(std::vector<double> v, const std::vector<double>& residual, double share) {
    for (std::size_t node = 0; node < v.size(); ++node) v[node] += share * std::min(residual[node], 0.0);
    return v;
  }

  /// The radius grows back more slowly after each overshoot. At a steady rate, a cycle of overshooting and falling back
  /// could go on for ever.
  void adjust_radius(const std::vector<double>& residual, double length) {
    const bool turned_back = inner(halo_, residual, last_residual_) < 0;
    // It has overshot if the change has doubled, or has turned back without halving.
    if (length > (turned_back ? 0.5 : 2) * last_length_) {
      ++overshoots_;
      radius_ /= 2;
    } else if (overshoots_ > 0) {
      radius_ = std::min((1 + regrowth / overshoots_) * radius_, widest_radius);
    }
  }

  [[nodiscard]] std::vector<double> sum_sweeps(const Arnoldi& space, double length) const {
    constexpr int most_terms = 2000;
    std::vector<double> peaks;
    peaks.reserve(space.basis.size());
    for (const std::vector<double>& vector : space.basis) peaks.push_back(max_norm(halo_, vector));
    std::vector<double> term(peaks.size(), 0);
    term[0] = length;
    std::vector<double> sum = term;
    double reach = length * peaks[0];  // never less than the largest nodal change, and made exact only when it matters
    for (int count = 1; count < most_terms; ++count) {
      term = space.apply(term);
      double size = 0;
      for (std::size_t j = 0; j < term.size(); ++j) size += std::abs(term[j]) * peaks[j];
      std::vector<double> longer = sum;
      add_scaled(longer, 1, term);
      reach += size;
      if (reach > radius_) reach = max_norm(halo_, space.expand(longer));
      if (reach > radius_ || size < series_tolerance * reach) break;
      sum = std::move(longer);
    }
    return sum;
  }

  const Halo& halo_;
  double radius_ = widest_radius;
  int overshoots_ = 0;
  std::vector<double> last_residual_;
  double last_length_ = 0;
};

}  // namespace

std::unique_ptr<Accelerator> make_krylov(const Halo& halo) { return std::make_unique<Krylov>(halo); }

}  // namespace amrc
