#include <algorithm>
#include <cmath>

#include "base/require.hpp"
#include "featinp/features.hpp"
#include "features/windows.hpp"

namespace featinp {

Stencil detail::separable_stencil(const std::vector<double>& taps) {
  const int size = static_cast<int>(taps.size());
  Stencil stencil{{size, size, size / 2, size / 2}, {}};
  for (const double vertical : taps) {
    for (const double horizontal : taps) stencil.weights.push_back(vertical * horizontal);
  }
  return stencil;
}

void Window::validate() const {
  detail::require(origin_y >= 0 && origin_y < height && origin_x >= 0 && origin_x < width,
                  "the origin (", origin_y, ", ", origin_x, ") is outside the window of ", height,
                  "x", width);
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

Stencil Stencil::binomial3() {
  return detail::separable_stencil({1.0 / 4, 2.0 / 4, 1.0 / 4});
}

Stencil Stencil::binomial5() {
  return detail::separable_stencil({1.0 / 16, 4.0 / 16, 6.0 / 16, 4.0 / 16, 1.0 / 16});
}

void Stencil::validate() const {
  window.validate();
  detail::require(weights.size() == window.size(), "a stencil of ", window.height, "x",
                  window.width, " needs ", window.size(), " weights, got ", weights.size());
  detail::require(
      std::all_of(weights.begin(), weights.end(), [](double w) { return std::isfinite(w); }),
      "a stencil's weights must be finite");
}

}  // namespace featinp
