#include <algorithm>
#include <cmath>

#include "base/require.hpp"
#include "featinp/features.hpp"
#include "features/windows.hpp"

namespace featinp {
namespace {

std::vector<double> taps_of_3() {
  return {1.0 / 4, 2.0 / 4, 1.0 / 4};
}

std::vector<double> taps_of_5() {
  return {1.0 / 16, 4.0 / 16, 6.0 / 16, 4.0 / 16, 1.0 / 16};
}

}  // namespace

Stencil detail::separable_stencil(const std::vector<double>& taps, int axes) {
  const int size = static_cast<int>(taps.size());
  const int depth = axes == 3 ? size : 1;
  Stencil stencil{{size, size, size / 2, size / 2, depth, depth / 2}, {}};
  for (const double deep : axes == 3 ? taps : std::vector{1.0}) {
    for (const double down : taps) {
      for (const double across : taps) stencil.weights.push_back(deep * down * across);
    }
  }
  return stencil;
}

void Window::validate() const {
  detail::require(origin_y >= 0 && origin_y < height && origin_x >= 0 && origin_x < width,
                  "the origin (", origin_y, ", ", origin_x, ") is outside the window of ", height,
                  "x", width);
  detail::require(origin_z >= 0 && origin_z < depth, "the origin's slice ", origin_z,
                  " is outside the window's ", depth);
}

Stencil Stencil::value() {
  return {};
}

Stencil Stencil::dx() {
  return {{1, 2, 0, 0}, {-1.0, 1.0}};
}

Stencil Stencil::dy() {
  return {{2, 1, 0, 0}, {-1.0, 1.0}};
}

Stencil Stencil::dz() {
  return {{1, 1, 0, 0, 2, 0}, {-1.0, 1.0}};
}

Stencil Stencil::binomial3() {
  return detail::separable_stencil(taps_of_3());
}

Stencil Stencil::binomial5() {
  return detail::separable_stencil(taps_of_5());
}

Stencil Stencil::binomial3_3d() {
  return detail::separable_stencil(taps_of_3(), 3);
}

Stencil Stencil::binomial5_3d() {
  return detail::separable_stencil(taps_of_5(), 3);
}

void Stencil::validate() const {
  window.validate();
  detail::require(weights.size() == window.size(), "a stencil of ", window.height, "x",
                  window.width, window.depth > 1 ? " in each slice" : "", " needs ", window.size(),
                  " weights, got ", weights.size());
  detail::require(
      std::all_of(weights.begin(), weights.end(), [](double w) { return std::isfinite(w); }),
      "a stencil's weights must be finite");
}

}  // namespace featinp
