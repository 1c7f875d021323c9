// The diffusion tensor of edge-enhancing diffusion.
#pragma once

#include <cmath>
#include <vector>

#include "featinp/operators.hpp"
#include "operators/anisotropic_matrix.hpp"

namespace featinp::detail {

/// From the centre outwards. The Gaussian is cut at 4σ.
template <class Real>
std::vector<Real> gaussian_taps(double sigma) {
  const auto radius = static_cast<int>(std::lround(4.0 * sigma));
  const auto bell = [&](int i) { return i == 0 ? 1.0 : std::exp(-0.5 * i * i / (sigma * sigma)); };
  double total = 0.0;
  for (int i = -radius; i <= radius; ++i) total += bell(i);
  std::vector<Real> taps(radius + 1);
  for (int i = 0; i <= radius; ++i) taps[i] = static_cast<Real>(bell(i) / total);
  return taps;
}

/// Turns the structure tensor [[a, b], [b, c]], in units of the contrast, into D.
template <class Real>
void to_diffusivity(Real& a, Real& b, Real& c) {
  const Real half_difference = (a - c) / 2;
  const Real half_gap = std::sqrt(half_difference * half_difference + b * b);
  const Real larger = (a + c) / 2 + half_gap;
  const Real half_drop = (1 - 1 / std::sqrt(1 + larger)) / 2;
  // With equal eigenvalues no direction is preferred, and both get half of the drop.
  const Real tilt = half_drop / (half_gap + static_cast<Real>(1e-18));
  a = 1 - half_drop - tilt * half_difference;
  c = 1 - half_drop + tilt * half_difference;
  b = -tilt * b;
}

/// D has the eigenvectors of the structure tensor, the mean over channels of ∇uσ ∇uσᵀ. Across the
/// edge, where that has the larger eigenvalue μ, D has 1 / sqrt(1 + μ / contrast²); along it, 1.
template <class Real>
class EedTensor {
 public:
  /// `contrast` is in the planes' own units.
  EedTensor(Grid grid, double contrast, double sigma);

  void compute(const Planes<Real>& u, TensorField<Real>& tensor);

 private:
  void smooth(const Plane<Real>& u);
  void add_outer_product(int y, Real weight, bool first, TensorField<Real>& tensor) const;

  double contrast_;
  std::vector<Real> taps_;
  Plane<Real> lines_;  ///< A row per band, with mirrored ends.
  Plane<Real> smoothed_;
};

}  // namespace featinp::detail
