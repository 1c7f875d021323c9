#include "nonlinear/kacanov.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <type_traits>
#include <utility>

#include "base/plane_math.hpp"
#include "nonlinear/anderson.hpp"

namespace featinp::detail {
namespace {

template <class Real>
class Iteration {
 public:
  Iteration(const KacanovStep& step, double tolerance, double range, int max_steps, Planes<Real>& u)
      : step_(step),
        tolerance_(tolerance),
        range_(range),
        max_steps_(max_steps),
        u_(u),
        // Float is used for loose tolerances, where a longer memory does not pay.
        anderson_(u[0].grid(), u.size(), std::is_same_v<Real, float> ? 4 : 8) {}

  Outcome run() {
    constexpr int most_fruitless_rounds = 4;
    double mixing = 0.5;
    for (int fruitless = 0; fruitless < most_fruitless_rounds;) {
      const double before = best_;
      if (accelerate() || damp(mixing)) return outcome_;
      if (best_ < before / 2) {
        fruitless = 0;
      } else {
        ++fruitless;
        mixing = std::max(mixing / 2, 1.0 / 16);
      }
    }
    outcome_.status = Status::stalled;
    return outcome_;
  }

 private:
  static constexpr int remembered = 5;

  double& last_mean() { return means_[outcome_.steps % remembered]; }

  /// Takes one plain step. This and the next two return whether the iteration has ended.
  bool advance() {
    anderson_.remember(u_);
    outcome_.iterations += step_();
    ++outcome_.steps;
    const auto size = anderson_.record(u_);
    if (outcome_.steps == 1) first_mean_ = size.mean;
    const double earlier_mean = std::exchange(last_mean(), size.mean);
    best_ = std::min(best_, size.mean);
    if (!std::isfinite(size.mean)) return end(Status::stalled);
    const bool slow = outcome_.steps > remembered && size.mean > earlier_mean / 2;
    if (size.largest <= tolerance_ * range_ || (slow && settled(size.mean))) {
      return end(Status::converged);
    }
    return outcome_.steps >= max_steps_ && end(Status::iteration_limit);
  }

  bool accelerate() {
    constexpr int patience = 20;
    double record = HUGE_VAL;
    for (int idle = 0; idle < patience; ++idle) {
      if (advance()) return true;
      if (last_mean() < 0.8 * record) {
        record = last_mean();
        idle = -1;
      }
      anderson_.extrapolate(u_);
    }
    return false;
  }

  bool damp(double mixing) {
    constexpr int window = 12;
    constexpr int windows = 4;
    if (earlier_.empty()) earlier_ = make_planes<Real>(u_[0].grid(), u_.size());
    for (int round = 0; round < windows; ++round) {
      for (std::size_t c = 0; c < u_.size(); ++c) copy(u_[c], earlier_[c]);
      for (int i = 0; i < window; ++i) {
        if (advance()) return true;
        anderson_.shorten(mixing, u_);
      }
      double moved = 0.0;
      for (std::size_t c = 0; c < u_.size(); ++c) {
        assign(
            earlier_[c], [](Real now, Real then) { return std::abs(now - then); }, u_[c],
            earlier_[c]);
        moved += mean(earlier_[c]) / static_cast<double>(u_.size());
      }
      if (settled(moved / (mixing * window))) return end(Status::converged);
    }
    return false;
  }

  [[nodiscard]] bool settled(double mean_step) const {
    return mean_step <= 30 * tolerance_ * first_mean_;
  }

  bool end(Status status) {
    outcome_.status = status;
    return true;
  }

  const KacanovStep& step_;
  double tolerance_;
  double range_;
  int max_steps_;
  Planes<Real>& u_;
  Anderson<Real> anderson_;
  Planes<Real> earlier_;  ///< Made when damping starts.
  std::array<double, remembered> means_{};
  double first_mean_ = 0.0;
  double best_ = HUGE_VAL;
  Outcome outcome_;
};

}  // namespace

template <class Real>
Outcome kacanov(const KacanovStep& step, double tolerance, double range, int max_steps,
                Planes<Real>& u) {
  return Iteration<Real>(step, tolerance, range, max_steps > 0 ? max_steps : 2000, u).run();
}

template Outcome kacanov(const KacanovStep&, double, double, int, Planes<float>&);
template Outcome kacanov(const KacanovStep&, double, double, int, Planes<double>&);

}  // namespace featinp::detail
