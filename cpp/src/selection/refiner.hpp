// The kernels of tonal optimisation and exchange.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "selection/echoes.hpp"
#include "selection/tonal_fit.hpp"
#include "selection/workbench.hpp"

namespace featinp::detail {

/// Keeps the workbench's reconstruction at the best that its points allow, and predicts what other
/// points would do. Gains and costs are changes of the squared error, summed over the channels.
class Refiner {
 public:
  /// All features must be linear. Points move on the lattice of every `stride`-th row and column.
  Refiner(Workbench& bench, int stride);

  /// Moves the reconstruction towards the best one. EED's tensor stays frozen.
  void fit(int steps);

  /// Whether the operator and the features allow echoes without probes.
  bool has_local_echoes();

  /// Estimates the echoes for the three methods below, from `probes` noise images, or without
  /// noise if that is zero.
  void estimate(int probes, std::uint64_t seed);

  void gains(CandidateMaps out);
  void costs(double* out);

  /// Writes, for each point, the best unblocked point to replace it with, and the gain. If nothing
  /// gains, those are the point itself and zero. `tolls`, if given, is a packed image of what a
  /// point costs at each pixel.
  void moves(const std::uint8_t* blocked, const float* tolls, std::int64_t* targets, double* gains);

 private:
  void require_fit() const;
  Echoes& echoes();

  Workbench& bench_;
  int stride_;
  std::unique_ptr<TonalFitter> fitter_;
  std::vector<Fit> fits_;
  std::uint64_t fitted_version_ = 0;
  std::shared_ptr<const EchoKernels> kernels_;
  std::unique_ptr<Echoes> echoes_;
};

}  // namespace featinp::detail
