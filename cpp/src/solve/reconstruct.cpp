#include <cmath>

#include "base/image_access.hpp"
#include "base/require.hpp"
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

Report detail::reconstruct_with(const OperatorDescription& op, const SparseImage& data,
                                const OutputImage& out, const SolveOptions& options,
                                const Inequalities& inequalities) {
  const bool fast =
      has_linear_features(data) && op.is_built_in() && options.solver == Solver::automatic;
  const bool bounded = any_of(inequalities, data);
  if (fast) return reconstruct_fast(op, data, out, options, bounded ? &inequalities : nullptr);
  require(!bounded,
          "bounds and margins need linear features, a built-in operator and the automatic solver");
  return reconstruct_general(op, data, out, options);
}

Report reconstruct(const SparseImage& data, const OutputImage& out, const SolveOptions& options,
                   const Inequalities& inequalities) {
  return detail::run_with(options, [&] {
    data.validate();
    detail::require_shape(detail::shape_of(out), data.shape, "the output");
    return reconstruct_with(describe(data.op, detail::domain_of(data)), data, out, options,
                            inequalities);
  });
}

Report reconstruct(const SparseImage& data, const OutputImage& out, const SolveOptions& options) {
  return reconstruct(data, out, options, {});
}

}  // namespace featinp
