#include "solvers/tridiagonal.hpp"

#include <cmath>
#include <numeric>

#include "scheduler/pool.hpp"

namespace flippa {
namespace {

constexpr double kHuge = 1e100;
constexpr int kMaxLaguerreSteps = 200;
constexpr int kHalvings = 53;

double awayFromZero(double pivot) { return pivot + std::copysign(1 / kHuge, pivot); }

// A polynomial's value, slope and half its curvature.
struct Taylor {
  double value, slope, curve;
};

}  // namespace

void Tridiagonal::clear() {
  alpha_.clear();
  beta_.clear();
  inverseBeta_.clear();
  upperBound_ = 0;
}

void Tridiagonal::append(double alpha, double beta) {
  upperBound_ = std::max(upperBound_, alpha + beta + (beta_.empty() ? 0 : beta_.back()));
  alpha_.push_back(alpha);
  beta_.push_back(beta);
  inverseBeta_.push_back(beta > 0 ? 1 / beta : 0);
}

// Laguerre's method on the characteristic polynomial, which from above falls monotonically to the largest root
// (Wilkinson, "The Algebraic Eigenvalue Problem", chapter 7).
double Tridiagonal::largestValue() const {
  if (upperBound_ <= 0) return 0;
  const auto degree = static_cast<double>(size());
  const double unit = 4 / upperBound_;
  double x = 4;
  for (int step = 0; step < kMaxLaguerreSteps; step++) {
    Taylor before{0, 0, 0};
    Taylor p{1, 0, 0};
    double coupling = 0;
    for (size_t k = 0; k < size(); k++) {
      const double shift = x - alpha_[k] * unit;
      const Taylor next{shift * p.value - coupling * before.value,
                        shift * p.slope + (p.value - coupling * before.slope),
                        shift * p.curve + (p.slope - coupling * before.curve)};
      before = p;
      p = next;
      coupling = beta_[k] * unit * beta_[k] * unit;
      if (p.slope > kHuge || (p.slope < 1 / kHuge && p.slope > 0)) {
        const double factor = 1 / p.slope;
        for (Taylor* term : {&before, &p}) *term = {term->value * factor, term->slope * factor, term->curve * factor};
      }
    }
    if (p.value <= 0 || p.slope <= 0) break;
    const double spread = (degree - 1) * ((degree - 1) * p.slope * p.slope - 2 * degree * p.value * p.curve);
    const double fall = degree * p.value / (p.slope + std::sqrt(std::max(0.0, spread)));
    x -= fall;
    if (fall <= 1e-13 * x) break;
  }
  return std::max(0.0, x / unit);
}

// The eigenvector is built from its last entry up: the direction in which it grows, and rounding error does not.
double Tridiagonal::residualAt(double largest) const {
  double below = 0;
  double entry = 1;
  double squares = 1;
  for (size_t k = size() - 1; k > 0 && squares < kHuge; k--) {
    const double above = ((largest - alpha_[k]) * entry - beta_[k] * below) * inverseBeta_[k - 1];
    below = entry;
    entry = above;
    squares += entry * entry;
  }
  return beta_.back() / std::sqrt(squares);
}

Array<double> Tridiagonal::vectorAt(double largest) const {
  Array<double> entries(size() + 1);
  entries[size() - 1] = 1;
  for (size_t k = size() - 1; k > 0; k--)
    entries[k - 1] = ((largest - alpha_[k]) * entries[k] - beta_[k] * entries[k + 1]) * inverseBeta_[k - 1];
  entries.pop_back();
  const double norm = std::sqrt(std::inner_product(entries.begin(), entries.end(), entries.begin(), 0.0));
  for (double& entry : entries) entry /= norm;
  return entries;
}

size_t Tridiagonal::countAbove(double level) const {
  size_t count = 0;
  double pivot = 1;
  for (size_t k = 0; k < size(); k++) {
    pivot = awayFromZero(alpha_[k] - level - (k > 0 ? beta_[k - 1] * beta_[k - 1] / pivot : 0));
    count += pivot > 0 ? 1 : 0;
  }
  return count;
}

double Tridiagonal::weightAbove(double ceiling) const {
  double before = 0;
  double polynomial = 1;
  double squares = 1;
  for (size_t k = 0; k < size() && squares < kHuge; k++) {
    if (beta_[k] == 0) return 0;
    const double next = ((ceiling - alpha_[k]) * polynomial - (k > 0 ? beta_[k - 1] * before : 0)) * inverseBeta_[k];
    before = polynomial;
    polynomial = next;
    squares += polynomial * polynomial;
  }
  return 1 / squares;
}

// Bisection on Sturm counts (Barth, Martin and Wilkinson, Numer. Math. 9, 1967), for all values side by side so that
// their divisions overlap. LAPACK's takes them in turn.
Array<double> Tridiagonal::leadingValues(size_t count) const {
  Array<double> values(count, 0.0);
  if (upperBound_ <= 0) return values;
  const double unit = 1 / upperBound_;
  Array<double> pivots(count);
  Array<double> above(count);
  for (int halving = 1; halving <= kHalvings; halving++) {
    Pool::checkpoint();
    const double step = std::ldexp(1.0, -halving);
    std::fill(pivots.begin(), pivots.end(), 1.0);
    std::fill(above.begin(), above.end(), 0.0);
    for (size_t k = 0; k < size(); k++) {
      const double shifted = alpha_[k] * unit - step;
      const double coupling = k > 0 ? beta_[k - 1] * unit * beta_[k - 1] * unit : 0;
      for (size_t v = 0; v < count; v++) {
        pivots[v] = awayFromZero(shifted - values[v] - coupling / pivots[v]);
        above[v] += 0.5 + std::copysign(0.5, pivots[v]);
      }
    }
    for (size_t v = 0; v < count; v++) values[v] += above[v] > static_cast<double>(v) ? step : 0;
  }
  for (double& value : values) value *= upperBound_;
  return values;
}

// The eigenvector is built outwards from about its largest entry, which a twisted factorisation finds (Parlett and
// Dhillon, "Fernando's solution to Wilkinson's problem", Linear Algebra Appl. 267, 1997).
double Tridiagonal::interiorResidualAt(double value) const {
  const size_t last = size() - 1;
  const double unit = 1 / upperBound_;
  const auto shifted = [&](size_t k) { return (alpha_[k] - value) * unit; };
  const auto off = [&](size_t k) { return beta_[k] * unit; };
  Array<double> down(size(), awayFromZero(shifted(0)));
  Array<double> up(size(), awayFromZero(shifted(last)));
  for (size_t k = 1, j = last - 1; k <= last; k++, j--) {
    down[k] = awayFromZero(shifted(k) - off(k - 1) * off(k - 1) / down[k - 1]);
    up[j] = awayFromZero(shifted(j) - off(j) * off(j) / up[j + 1]);
  }
  const auto misfit = [&](size_t k) { return std::abs(down[k] + up[k] - shifted(k)); };
  size_t twist = last;
  for (size_t k = last; k-- > 0;) twist = misfit(k) < misfit(twist) ? k : twist;

  double squares = 1;
  double entry = 1;
  for (size_t k = twist; k-- > 0; squares += entry * entry) entry *= off(k) / down[k];
  entry = 1;
  for (size_t k = twist; k < last; k++, squares += entry * entry) entry *= off(k) / up[k + 1];
  return std::isfinite(squares) ? beta_.back() * std::abs(entry) / std::sqrt(squares) : beta_.back();
}

}  // namespace flippa
