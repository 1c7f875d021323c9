// The linear features of a SparseImage, as the solvers want them.
#pragma once

#include <vector>

#include "base/image_access.hpp"
#include "featinp/sparse_image.hpp"
#include "features/constraints.hpp"
#include "solve/paths.hpp"

namespace featinp::detail {

/// Whether all points belong to stencils.
bool has_linear_features(const SparseImage& data);

/// The rows of all stencils, in the order of the data.
FeatureRows linear_rows(const SparseImage& data);

/// b for one channel and the rows above, scaled as they are.
std::vector<double> linear_values(const SparseImage& data, const FeatureRows& rows, int channel);

/// The constant image that fits b best, or the stored mean if no row responds to constants.
double best_constant(const SparseImage& data, const FeatureRows& rows, const std::vector<double>& b,
                     int channel);

/// The constraints, with values that are centred per channel and scaled to about [-1, 1]. The
/// built-in operators commute with that change of units.
struct LinearData {
  explicit LinearData(const SparseImage& data);

  Constraints constraints;
  std::vector<std::vector<double>> values;  ///< Per channel.
  std::vector<double> offsets;
  double scale = 0.0;
  double squared_norm = 0.0;  ///< Of the values before they were changed.
};

inline constexpr double tightest_for_float = 1e-5;

/// Returns solve(float{}) if that is to be tried and does not stall, and else solve(double{}).
template <class Solve>
Report float_then_double(bool try_float, const Solve& solve) {
  if (try_float) {
    const Report report = solve(float{});
    if (report.status != Status::stalled) return report;
  }
  return solve(double{});
}

/// Returns solve(Real{}, tolerance, range) in float if that suffices, and else in double. The
/// tolerance is a share of the range, which is in the units of `linear`.
template <class Solve>
Report in_least_precision(const SparseImage& data, const LinearData& linear,
                          const SolveOptions& options, const Solve& solve) {
  const double tolerance = or_default(options.tolerance, default_tolerance(data.op));
  // An image that fills little of its data range is solved as if the range were its own.
  const double range = std::min(data.data_range / linear.scale, 1.0);
  const auto in = [&](auto real) { return solve(real, tolerance, range); };
  const bool in_float =
      tolerance * range >= tightest_for_float && !linear.constraints.ill_conditioned();
  // EED stalls at spots that never settle, and would in double too.
  return in_float && std::holds_alternative<Eed>(data.op) ? in(float{})
                                                          : float_then_double(in_float, in);
}

}  // namespace featinp::detail
