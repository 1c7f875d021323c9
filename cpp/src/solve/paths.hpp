// The ways from data to image.
#pragma once

#include <algorithm>
#include <chrono>
#include <cmath>

#include "featinp/solve.hpp"
#include "linear/outcome.hpp"
#include "operators/description.hpp"

namespace featinp::detail {

inline constexpr double default_linear_tolerance = 0.01 / 255;
inline constexpr double default_nonlinear_tolerance = 0.05 / 255;

inline Domain domain_of(const SparseImage& data) {
  return domain_of(data.shape, data.slices, data.spacing);
}

template <class Number>
Number or_default(Number option, Number fallback) {
  return option > 0 ? option : fallback;
}

inline double tolerance_of(const SolveOptions& options, const OperatorDescription& op) {
  return or_default(options.tolerance,
                    op.is_quasi_linear() ? default_nonlinear_tolerance : default_linear_tolerance);
}

inline constexpr int most_cg = 5000;
inline constexpr int most_kacanov_steps = 2000;
/// Of an active set. Photographs take some tens.
inline constexpr int most_rounds = 1000;
/// A force below this share of the tolerance moves no pixel by that much.
inline constexpr double force_noise = 1e-3;

/// For valid data, with `op` and its domain in place of their own operator. It takes one of the two
/// paths below.
Report reconstruct_with(const OperatorDescription& op, const SparseImage& data,
                        const OutputImage& out, const SolveOptions& options,
                        const Inequalities& inequalities);

/// Linear features, a built-in operator and the automatic solver: multigrid, in float if it can be,
/// and an active set if there are inequalities.
Report reconstruct_fast(const OperatorDescription& op, const SparseImage& data,
                        const OutputImage& out, const SolveOptions& options,
                        const Inequalities* inequalities = nullptr);

/// Everything else, in double.
Report reconstruct_general(const OperatorDescription& op, const SparseImage& data,
                           const OutputImage& out, const SolveOptions& options);

/// What every public solve does around its own work: checks the options, sets up the threads and
/// the poll, and fills in the seconds of the report that solve() returns.
template <class Solve>
Report run_with(const SolveOptions& options, const Solve& solve) {
  const auto start = std::chrono::steady_clock::now();
  options.validate();
  const ExecutionScope scope(options.threads, options.poll);
  Report report = solve();
  report.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  return report;
}

/// In grey values.
struct Residuals {
  double squares = 0.0;
  double violation = 0.0;
  double stationarity = 0.0;

  void add_violation(double distance) {
    squares += distance * distance;
    violation = std::max(violation, std::abs(distance));
  }

  [[nodiscard]] Report report(const Outcome& outcome, double squared_data_norm) const {
    Report result;
    result.status = outcome.status;
    result.iterations = outcome.iterations;
    result.steps = outcome.steps;
    result.residual = std::sqrt(squared_data_norm > 0.0 ? squares / squared_data_norm : squares);
    result.constraint_violation = violation;
    result.stationarity = stationarity;
    return result;
  }
};

}  // namespace featinp::detail
