// The sizes of inpainting echoes, from which follow the effects of changing the points.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <memory>
#include <vector>

#include "selection/tonal_fit.hpp"

namespace featinp::detail {

/// Added to variances. For a candidate that nearly repeats present rows, the gain would otherwise
/// be a quotient of two errors.
inline constexpr float least_variance = 2e-4F;

inline constexpr int most_neighbours = 24;

/// 4×4 candidates of one feature in one slice, `step` pixels apart. They may stick out of the
/// image.
struct CandidateBlock {
  static constexpr int side = 4;
  static constexpr int size = side * side;

  Point corner;
  int step;

  [[nodiscard]] Point operator[](int index) const {
    return {corner.kind,
            {corner.at.z, corner.at.y + index / side * step, corner.at.x + index % side * step}};
  }
};

struct Prediction {
  /// With all points in place.
  std::array<float, CandidateBlock::size> variance;
  /// How much of the central point's role a candidate would take over, or NaN if that is not known.
  std::array<float, CandidateBlock::size> coupling;
};

/// What the echoes say around one place. Each thread has its own.
class Vicinity {
 public:
  virtual ~Vicinity() = default;

  /// Moves to a pixel, or to the point of a row, which `precision` and the couplings are then of.
  virtual void centre_on(Place pixel) = 0;
  virtual void centre_on(int row) = 0;

  [[nodiscard]] virtual double precision() const = 0;

  /// For candidates near the centre.
  virtual void predict(const CandidateBlock& block, Prediction& out) = 0;
};

/// Calls body(index in the tile, variance) for one feature. A tile's kinds must come in their
/// order.
template <class Body>
void for_variances(Vicinity& vicinity, const CandidateTile& tile, int kind, const Body& body) {
  constexpr int side = CandidateBlock::side;
  static_assert(CandidateTile::height == side);
  if (kind == 0) vicinity.centre_on(tile.centre());
  for (int left = 0; left < segment_width; left += side) {
    Prediction found;
    vicinity.predict({{kind, tile.place(left)}, 1}, found);
    for (int i = 0; i < side; ++i) {
      FEATINP_SIMD
      for (int j = 0; j < side; ++j)
        body(i * segment_width + left + j, found.variance[i * side + j]);
    }
  }
}

/// A plane's entry at the nearest pixel of the image.
inline float nearest_entry(const Domain& domain, const Planes<float>& by_kind, const Point& point) {
  const Place at =
      Place::of([&](int i) { return std::clamp(point.at[i], 0, domain.sizes()[i] - 1); });
  return by_kind[point.kind].row(domain.line_of(at))[at.x];
}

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

  /// The local model takes so many points into account, at most `most_neighbours`. Its time goes
  /// with about the square of that.
  [[nodiscard]] virtual std::unique_ptr<Vicinity> vicinity(int neighbours) const = 0;
};

/// Averages over `probes` images of ±1 noise. It works for any operator.
std::unique_ptr<Echoes> probed_echoes(Workbench& bench, TonalFitter& fitter, int probes,
                                      std::uint64_t seed);

class EchoKernels;

/// For the power of the Laplacian from 1 to 2 that is nearest to the operator.
std::shared_ptr<const EchoKernels> make_echo_kernels(Workbench& bench, int stride);

/// Computes each number from the nearest points alone, without noise and without any inpainting.
std::unique_ptr<Echoes> local_echoes(Workbench& bench, std::shared_ptr<const EchoKernels> kernels,
                                     int stride);

}  // namespace featinp::detail
