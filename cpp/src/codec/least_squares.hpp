// Small weighted least-squares problems, with the same bits on every machine.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numeric>
#include <vector>

#include "base/simd.hpp"

namespace featinp::detail {

/// Sums the normal equations over runs of `lanes` observations.
class NormalEquations {
 public:
  static constexpr int most_terms = 18;

  struct Run {
    float terms[most_terms + 1][lanes];  ///< After the last term comes the target.
    float weights[lanes];
  };

  explicit NormalEquations(int terms) : size_(terms + 1), sums_(size_ * (size_ + 1) / 2) {}

  void add(const Run& run) {
    double terms[most_terms + 1][lanes];
    for (int j = 0; j < size_; ++j) {
      FEATINP_SIMD
      for (int i = 0; i < lanes; ++i) terms[j][i] = run.terms[j][i];
    }
    Partial* sum = sums_.data();
    for (int j = 0; j < size_; ++j) {
      double weighted[lanes];
      FEATINP_SIMD
      for (int i = 0; i < lanes; ++i) weighted[i] = run.weights[i] * terms[j][i];
      for (int k = 0; k <= j; ++k, ++sum) {
        const double* other = terms[k];
        FEATINP_SIMD
        for (int i = 0; i < 4; ++i) {
          (*sum)[i] += (weighted[i] * other[i] + weighted[i + 4] * other[i + 4]) +
                       (weighted[i + 8] * other[i + 8] + weighted[i + 12] * other[i + 12]);
        }
      }
    }
    FEATINP_SIMD
    for (int i = 0; i < lanes; ++i) weights_[i] += run.weights[i];
  }

  [[nodiscard]] int terms() const { return size_ - 1; }
  [[nodiscard]] double weight() const {
    return std::accumulate(weights_.begin(), weights_.end(), 0.0);
  }

  /// For k ≤ j. The index `terms()` is the target's.
  [[nodiscard]] double sum(int j, int k) const {
    const Partial& parts = sums_[j * (j + 1) / 2 + k];
    return (parts[0] + parts[1]) + (parts[2] + parts[3]);
  }

 private:
  using Partial = std::array<double, 4>;

  int size_;
  std::vector<Partial> sums_;
  std::array<float, lanes> weights_{};
};

/// LDLᵀ of normal equations, with the target as the last row.
class LeastSquares {
 public:
  using Terms = std::array<double, NormalEquations::most_terms + 1>;

  static constexpr double left_out = std::numeric_limits<double>::infinity();

  /// `ridge` is added to the diagonal. It may be `left_out`, which makes that weight 0.
  LeastSquares(const NormalEquations& equations, const Terms& ridge) : terms_(equations.terms()) {
    for (int j = 0; j <= terms_; ++j) {
      for (int k = 0; k <= j; ++k) {
        double rest = equations.sum(j, k);
        for (int m = 0; m < k; ++m) rest -= lower_[j][m] * lower_[k][m] * pivots_[m];
        if (k < j) {
          lower_[j][k] = pivots_[k] > 0 ? rest / pivots_[k] : 0;
        } else if (rest > 1e-12 * equations.sum(j, j) && std::isfinite(ridge[j])) {
          pivots_[j] = rest + ridge[j];
        }
      }
    }
  }

  /// The weighted squares that the best solution leaves.
  [[nodiscard]] double residual() const { return pivots_[terms_]; }

  /// What a term takes off them, beyond what those before it do.
  [[nodiscard]] double gain(int term) const {
    return lower_[terms_][term] * lower_[terms_][term] * pivots_[term];
  }

  /// What errors of 1 in the weights add to that, on average for each.
  [[nodiscard]] double sensitivity() const {
    return std::accumulate(pivots_.begin(), pivots_.begin() + terms_, 0.0) / terms_;
  }

  /// In whole `units`. Each weight makes up for the rounding of those after it.
  [[nodiscard]] Terms rounded(double units) const {
    constexpr double most = 1 << 30U;
    Terms weights{};
    for (int j = terms_ - 1; j >= 0; --j) {
      double weight = units * lower_[terms_][j];
      for (int k = j + 1; k < terms_; ++k) weight -= lower_[k][j] * weights[k];
      weights[j] = std::rint(std::clamp(weight, -most, most));
    }
    return weights;
  }

 private:
  int terms_;
  std::array<Terms, NormalEquations::most_terms + 1> lower_{};
  Terms pivots_{};
};

}  // namespace featinp::detail
