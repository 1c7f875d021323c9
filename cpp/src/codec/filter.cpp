#include "codec/filter.hpp"

#include <Eigen/Cholesky>
#include <cmath>

namespace featinp::detail {
namespace {

/// That of rounding is 1/12. A little more makes the filter calmer, which measures better.
constexpr double noise_variance = 0.125;
/// A weaker pull towards zero gains nothing, and its rounding would tell on large values.
constexpr double least_pull = 1.0 / 64;
/// With fewer samples for each of its weights, a filter does not pay for storing them.
constexpr int samples_per_tap = 60;

/// Each column has the taps of one sample and then that sample, all but the first less the first.
Eigen::MatrixXd sampled_equations(Grid grid, int first, int last, int taps, const double* values,
                                  const std::uint8_t* unknown) {
  // The filter does not predict the first row and column.
  const Grid inner{grid.height - 1, grid.width - 1};
  const std::int64_t all = inner.pixels() * (last - first);
  const auto count = std::min(all, static_cast<std::int64_t>(10 * std::sqrt(all)));
  Eigen::MatrixXd equations(taps + 1, count);
  Eigen::Index taken = 0;
  for (std::int64_t i = 0; i < count; ++i) {
    // One from each equal share, at a place that follows no period of the grid.
    constexpr std::int64_t golden = 40503;  // In 65536ths.
    const std::int64_t n = (i * all + i * golden % 65536 * all / 65536) / count;
    const auto slice = static_cast<int>(first + n / inner.pixels());
    const auto y = static_cast<int>(1 + n % inner.pixels() / inner.width);
    const auto x = static_cast<int>(1 + n % inner.width);
    bool known = true;
    const auto at = [&](FilterTap tap) {
      const std::int64_t index =
          tap.row_start(grid, slice, y) + std::clamp(x + tap.x, 0, grid.width - 1);
      known = known && (unknown == nullptr || unknown[index] == 0);
      return values[index];
    };
    const double left = at({0, 0, -1});
    equations(0, taken) = left;
    for (int k = 1; k < taps; ++k) equations(k, taken) = at(filter_taps[k]) - left;
    equations(taps, taken) = at({0, 0, 0}) - left;
    taken += known ? 1 : 0;
  }
  return equations.leftCols(taken);
}

/// Weighted least squares, where each tap and the sample to the left have noise of their own.
Eigen::VectorXd best_weights(const Eigen::MatrixXd& equations, const Eigen::ArrayXd& importances) {
  const Eigen::Index taps = equations.rows() - 1;
  Eigen::MatrixXd products = Eigen::MatrixXd::Zero(taps + 1, taps);
  vectorized([&] {
    for (Eigen::Index i = 0; i < equations.cols(); ++i) {
      const double* const terms = &equations(0, i);
      for (Eigen::Index j = 0; j < taps; ++j) {
        const double factor = importances[i] * terms[j];
        double* const sums = &products(0, j);
        FEATINP_SIMD
        for (Eigen::Index k = j; k <= taps; ++k) sums[k] += factor * terms[k];
      }
    }
  });
  const double noise = noise_variance * importances.sum();
  products.array() += noise;
  products.col(0).tail(taps).array() -= 2 * noise;
  products.diagonal().tail(taps - 1).array() += noise;
  const Eigen::VectorXd right = products.row(taps);
  const auto solve = [&](Eigen::Index first) {
    const Eigen::Index size = taps - first;
    Eigen::VectorXd weights = Eigen::VectorXd::Zero(taps);
    weights.tail(size) = Eigen::LDLT<Eigen::MatrixXd>(products.block(first, first, size, size))
                             .solve(right.tail(size));
    return weights;
  };
  const Eigen::VectorXd weights = solve(0);
  return -weights[0] > least_pull ? weights : solve(1);
}

}  // namespace

Filter fit_filter(Grid grid, int first, int last, int back, const double* values,
                  const std::uint8_t* unknown) {
  const auto taps = static_cast<int>(
      std::min<std::int64_t>(most_taps[back], grid.pixels() * (last - first) / samples_per_tap));
  const Eigen::MatrixXd equations = sampled_equations(grid, first, last, taps, values, unknown);
  if (taps < 3 || equations.cols() < Eigen::Index{2} * taps)
    return {0, 3 << (filter_bits - 2), -(1 << (filter_bits - 1))};  // It leaves 3/4 to the left.
  // Bits go with the logarithm of a miss, so an equation counts less the larger its miss is. The
  // first guess of that is the size of its terms.
  Eigen::ArrayXd misses = equations.bottomRows(taps).colwise().squaredNorm() / taps;
  Eigen::VectorXd weights = best_weights(equations, (misses + 1).inverse());
  for (Eigen::Index i = 0; i < misses.size(); ++i)
    misses[i] = std::abs(equations(taps, i) - equations.col(i).head(taps).dot(weights));
  const double least = 0.5 * misses.mean() * misses.mean() + 0.25;
  weights = best_weights(equations, (misses.square() + least).inverse());

  Filter filter;
  for (const double weight : weights) {
    filter.push_back(std::clamp<Integer>(std::llround(std::ldexp(weight, filter_bits)),
                                         -most_filter_weight, most_filter_weight));
  }
  return filter;
}

}  // namespace featinp::detail
