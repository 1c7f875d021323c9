// Reading and writing the mirrored window around a pixel.
#pragma once

#include <cstddef>
#include <cstdint>
#include <variant>

#include "base/grid.hpp"
#include "featinp/features.hpp"

namespace featinp::detail {

using NonlinearFeaturePtr = std::shared_ptr<const NonlinearFeature>;

/// The outer product of the taps with themselves, centred.
Stencil separable_stencil(const std::vector<double>& taps);

inline Window window_of(const Feature& feature) {
  const auto* stencil = std::get_if<Stencil>(&feature);
  return stencil != nullptr ? stencil->window : std::get<NonlinearFeaturePtr>(feature)->window();
}

/// Calls visit(entry, y, x) for each entry of the window at `position`, in row-major order.
template <class Visit>
void visit_window(Grid grid, const Window& window, std::int64_t position, const Visit& visit) {
  const int top = static_cast<int>(position / grid.width) - window.origin_y;
  const int left = static_cast<int>(position % grid.width) - window.origin_x;
  std::size_t entry = 0;
  for (int i = 0; i < window.height; ++i) {
    const int y = mirror(top + i, grid.height);
    for (int j = 0; j < window.width; ++j) visit(entry++, y, mirror(left + j, grid.width));
  }
}

}  // namespace featinp::detail
