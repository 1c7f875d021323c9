// The sizes of inpainting echoes, from which follow the effects of changing the points.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <memory>
#include <vector>

#include "selection/tonal_fit.hpp"

namespace featinp::detail {

/// Added to variances. For a candidate that nearly repeats present rows, the gain would otherwise
/// be a quotient of two errors.
inline constexpr float least_variance = 2e-4F;

/// A point may move to the 5×5 lattice positions around it.
inline constexpr int move_side = 5;
inline constexpr int move_count = move_side * move_side;

/// Down and across.
constexpr std::array<int, 2> offset_of(int place) {
  return {place / move_side - move_side / 2, place % move_side - move_side / 2};
}

/// What replacing one point by a feature at each of those places depends on; see Echoes.
struct Moves {
  int kind;
  double precision;                         ///< The point's own.
  std::array<double, move_count> variance;  ///< Of the candidate, with the point still there.
  std::array<double, move_count> coupling;  ///< How much of the point's role it would take over.
};

using MoveVisitor = std::function<void(int row, const Moves& moves)>;

/// Fit white noise ξ in place of the image. A candidate row a has the *variance* E (aᵀ echo)²,
/// which is the squared norm of its echo once the present echoes are projected out, and a present
/// row has the *precision* E c². With the image's own fit, the squared error then
///
///     falls by (aᵀ echo)² / variance   if a is added,
///     rises by c² / precision          if a row is removed.
///
/// An estimate holds for the workbench's points at the time of the call.
class Echoes {
 public:
  virtual ~Echoes() = default;

  /// One plane per feature, valid on the lattice.
  virtual const Planes<float>& variances() = 0;

  virtual const std::vector<double>& precisions() = 0;

  /// Visits each row with each feature. Different rows may be visited at once.
  virtual void for_moves(const MoveVisitor& visit) = 0;
};

/// Averages over `probes` images of ±1 noise. It works for any operator.
std::unique_ptr<Echoes> probed_echoes(Workbench& bench, TonalFitter& fitter, int probes,
                                      std::uint64_t seed, int stride);

class EchoKernels;

/// For the power of the Laplacian from 1 to 2 that is nearest to the operator.
std::shared_ptr<const EchoKernels> make_echo_kernels(Workbench& bench, int stride);

/// Computes each number from the nearest points alone, without noise and without any inpainting.
std::unique_ptr<Echoes> local_echoes(Workbench& bench, std::shared_ptr<const EchoKernels> kernels,
                                     int stride);

}  // namespace featinp::detail
