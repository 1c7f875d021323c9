// Rebuilding an image. These functions keep no state, and several threads may call them at once.
#pragma once

#include <array>
#include <cstdint>
#include <functional>

#include "featinp/image.hpp"
#include "featinp/inequalities.hpp"
#include "featinp/operators.hpp"
#include "featinp/sparse_image.hpp"

namespace featinp {

/// The method for linear systems. All but the first are the paper's, without preconditioner.
enum class Solver : std::uint8_t { automatic, minres, bicgstab, cgnr };

struct SolveOptions {
  /// The largest error wanted at any pixel, as a share of the data range, or of the values' spread
  /// if that is less. Zero takes the default: 0.01/255 for linear problems, 0.05/255 for the last
  /// step of nonlinear ones, and for the paper's solvers a relative residual of 1e-8.
  double tolerance = 0.0;
  /// Bounds the iterations of a linear problem, or the steps of a nonlinear one. Zero: automatic.
  int max_iterations = 0;
  Solver solver = Solver::automatic;
  /// Zero takes OpenMP's default. The result does not depend on it.
  int threads = 0;
  /// Called often, on the calling thread. Throw from it to cancel.
  std::function<void()> poll;

  /// Throws std::invalid_argument if an option is out of range.
  void validate() const;
};

/// From best to worst.
enum class Status : std::uint8_t { converged, iteration_limit, stalled };

/// The three measures of accuracy are computed afresh from the result.
struct Report {
  Status status = Status::converged;
  int iterations = 0;  ///< Krylov iterations, summed over steps; the most that a channel took.
  int steps = 0;       ///< Kačanov, Newton or SQP steps.
  /// The 2-norm of both residuals below, relative to that of the data.
  double residual = 0.0;
  /// The largest distance from a constraint, to first order, in grey values.
  double constraint_violation = 0.0;
  /// The largest entry of ψ(u) after projection onto the constraints' tangent space.
  double stationarity = 0.0;
  double seconds = 0.0;

  [[nodiscard]] bool converged() const { return status == Status::converged; }
};

/// Writes the image that `data` stand for. If the report is not `converged`, it is the last
/// iterate.
[[nodiscard]] Report reconstruct(const SparseImage& data, const OutputImage& out,
                                 const SolveOptions& options = {});

/// Reconstructs within inequalities, for linear features and a built-in operator or Guided. Throws
/// std::invalid_argument, with the place, if they contradict the data.
[[nodiscard]] Report reconstruct(const SparseImage& data, const OutputImage& out,
                                 const SolveOptions& options, const Inequalities& inequalities);

/// Copies `image` to `out`, which may be the same buffer, and fills the samples at which `missing`
/// is not zero. That view has one channel, or as many as the image. Beyond the copy, the time goes
/// with the number of missing pixels.
[[nodiscard]] Report inpaint(const InputImage& image, ImageView<const std::uint8_t> missing,
                             const OutputImage& out, const Operator& op = Harmonic{},
                             double data_range = 255.0, const SolveOptions& options = {});

struct HoleOptions {
  /// Samples that are neither read nor changed, unless they are missing; shaped like `missing`, or
  /// without data. A hole that has no other neighbours becomes NaN, or 0 in integers.
  ImageView<const std::uint8_t> ignored;
  /// A volume is given as one tall image, with this many slices below each other.
  int slices = 1;
  /// The distances between slices, rows and columns. Only their ratios matter.
  std::array<double, 3> spacing{1.0, 1.0, 1.0};
  Bounds bounds;
  /// Whether the slices, the rows and the columns are periodic: the last is next to the first.
  std::array<bool, 3> wrap{false, false, false};
};

/// Volumes, unequal spacing and periodic axes need a built-in operator or Guided.
[[nodiscard]] Report inpaint(const InputImage& image, ImageView<const std::uint8_t> missing,
                             const OutputImage& out, const Operator& op, double data_range,
                             const SolveOptions& options, const HoleOptions& holes);

}  // namespace featinp
