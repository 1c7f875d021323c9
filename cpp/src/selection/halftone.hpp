#pragma once

#include <cstdint>
#include <vector>

#include "base/grid.hpp"

namespace featinp::detail {

/// Floyd-Steinberg error diffusion, back and forth, of a packed image of weights that sum to the
/// number of points wanted. Returns the positions that were set, which are about that many.
inline std::vector<std::int64_t> halftone(Grid grid, const float* weights) {
  std::vector<std::int64_t> positions;
  std::vector<double> current(grid.width + 2, 0.0);
  std::vector<double> next(current);
  for (std::int64_t y = 0; y < grid.height; ++y) {
    check_interrupt_at(y, 16);
    const int step = y % 2 == 0 ? 1 : -1;
    for (int x = step > 0 ? 0 : grid.width - 1; x >= 0 && x < grid.width; x += step) {
      double error = weights[y * grid.width + x] + current[x + 1];
      if (error >= 0.5) {
        positions.push_back(y * grid.width + x);
        error -= 1.0;
      }
      current[x + 1 + step] += error * 7 / 16;
      next[x + 1 - step] += error * 3 / 16;
      next[x + 1] += error * 5 / 16;
      next[x + 1 + step] += error / 16;
    }
    current.swap(next);
    std::fill(next.begin(), next.end(), 0.0);
  }
  return positions;
}

}  // namespace featinp::detail
