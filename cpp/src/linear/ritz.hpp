#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

namespace featinp::detail {

/// Tracks the smallest eigenvalue of the preconditioned operator, as far as CG has seen it.
/// CG's coefficients are the LDLᵀ factors of the Lanczos matrix, whose eigenvalues approach it.
class SmallestRitzValue {
 public:
  SmallestRitzValue() { steps_.reserve(most_steps); }

  void reset() {
    steps_.clear();
    value_ = 1.0;
  }

  /// `beta` made the direction, and `alpha` is the step along it. A zero `beta` is a restart.
  void record(double alpha, double beta) {
    // Dropping the early steps leaves a Schur complement, whose eigenvalues are no smaller.
    if (beta == 0.0 || steps_.size() == most_steps) steps_.clear();
    steps_.push_back({alpha, steps_.empty() ? 0.0 : beta});
    constexpr double floor = 1e-14;
    while (value_ > floor && !all_above(value_)) value_ *= 0.9;
  }

  /// A lower bound of the Ritz values so far, within 10%, and at most 1.
  [[nodiscard]] double value() const { return value_; }

 private:
  static constexpr std::size_t most_steps = 5000;

  struct Step {
    double alpha;
    double beta;
  };

  /// Whether the Lanczos matrix minus shift · I is positive definite.
  [[nodiscard]] bool all_above(double shift) const {
    double pivot = 1.0;
    double previous_alpha = 1.0;
    for (const auto [alpha, beta] : steps_) {
      const double coupling = beta / previous_alpha;
      pivot = 1.0 / alpha + coupling - shift - coupling / (previous_alpha * pivot);
      if (pivot <= 0.0) return false;
      previous_alpha = alpha;
    }
    return true;
  }

  std::vector<Step> steps_;
  double value_ = 1.0;
};

}  // namespace featinp::detail
