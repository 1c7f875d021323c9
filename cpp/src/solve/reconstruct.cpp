#include <cmath>

#include "base/image_access.hpp"
#include "base/require.hpp"
#include "base/stopwatch.hpp"
#include "operators/diffusion.hpp"
#include "solve/bounds.hpp"
#include "solve/linear_data.hpp"
#include "solve/paths.hpp"

namespace featinp {

void SolveOptions::validate() const {
  using detail::require;
  require(tolerance >= 0.0 && std::isfinite(tolerance), "tolerance must be positive, got ",
          tolerance);
  require(max_iterations >= 0, "max_iterations must not be negative, got ", max_iterations);
  require(threads >= 0, "threads must not be negative, got ", threads);
}

Report reconstruct(const SparseImage& data, const OutputImage& out, const SolveOptions& options,
                   const Inequalities& inequalities) {
  const detail::Stopwatch stopwatch;
  options.validate();
  data.validate();
  detail::require_shape(detail::shape_of(out), data.shape, "the output");
  const detail::ExecutionScope scope(options.threads, options.poll);

  const bool fast = detail::has_linear_features(data) && detail::is_built_in(data.op) &&
                    options.solver == Solver::automatic;
  Report report;
  if (detail::any_of(inequalities, data)) {
    detail::require(
        fast,
        "bounds and margins need linear features, a built-in operator and the automatic "
        "solver");
    report = detail::reconstruct_within(data, inequalities, out, options);
  } else {
    report = fast ? detail::reconstruct_fast(data, out, options)
                  : detail::reconstruct_general(data, out, options);
  }
  report.seconds = stopwatch.seconds();
  return report;
}

Report reconstruct(const SparseImage& data, const OutputImage& out, const SolveOptions& options) {
  return reconstruct(data, out, options, {});
}

}  // namespace featinp
