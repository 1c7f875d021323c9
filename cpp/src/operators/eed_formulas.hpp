// Edge-enhancing diffusion at one cell of 2×2 pixels, for whole grids and for holes alike.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "base/domain.hpp"
#include "featinp/operators.hpp"

namespace featinp::detail {

/// In units in which the data range is `white`. The floor keeps fourth powers of gradients within
/// float.
inline double contrast_of(const Eed& parameters, double white) {
  return std::max(parameters.contrast * white / 255.0, 1e-7);
}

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

/// How many samples of each axis make the unit of length that the contrast and σ refer to. That is
/// the second finest spacing: the side of a square pixel, whether slices are thick or thin.
inline std::array<double, 3> samples_per_unit(const Domain& domain) {
  const double slices = domain.is_flat() ? HUGE_VAL : domain.slices().spacing;
  const double rows = domain.rows().spacing;
  const double columns = domain.columns().spacing;
  const double unit = std::clamp(slices, std::min(rows, columns), std::max(rows, columns));
  return {unit / slices, unit / rows, unit / columns};
}

/// For each axis. None is wider than σ samples, so the reach is the same on every domain.
template <class Real>
std::array<std::vector<Real>, 3> gaussian_taps(const Domain& domain, double sigma) {
  const std::array samples = samples_per_unit(domain);
  const auto along = [&](int i) { return gaussian_taps<Real>(sigma * std::min(samples[i], 1.0)); };
  return {along(0), along(1), along(2)};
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

/// The energy of a cell with D = [[a, b], [b, c]] is a sum over the squared differences along its
/// six links, with these weights (Weickert, Welk and Wickert 2013).
template <class Real>
struct CellLinks {
  Real half_a;
  Real half_b;
  Real half_c;
  Real q;  ///< -α (a + c) / 2 + (α - ½) γ |b|

  [[nodiscard]] Real horizontal() const { return half_a + q; }
  [[nodiscard]] Real vertical() const { return half_c + q; }
  [[nodiscard]] Real falling() const { return half_b - q; }
  [[nodiscard]] Real rising() const { return -half_b - q; }
};

template <class Real>
class CellFormula {
 public:
  /// A cell that lacks a pixel, such as one across the border, is not `whole`, and has q = 0.
  CellFormula(const Eed& parameters, bool whole)
      : trace_weight_(static_cast<Real>(whole ? -parameters.alpha : 0.0)),
        mixed_weight_(
            static_cast<Real>(whole ? (parameters.alpha - 0.5) * parameters.gamma : 0.0)) {}

  CellLinks<Real> operator()(Real a, Real b, Real c) const {
    return {a / 2, b / 2, c / 2, trace_weight_ * (a / 2 + c / 2) + mixed_weight_ * std::abs(b)};
  }

 private:
  Real trace_weight_;
  Real mixed_weight_;
};

}  // namespace featinp::detail
