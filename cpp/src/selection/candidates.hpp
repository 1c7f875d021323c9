#pragma once

#include <algorithm>
#include <vector>

#include "selection/workbench.hpp"

namespace featinp::detail {

/// Keeps the best feature of each pixel. gains(kind, y, out, scratch) writes one row of gains for a
/// feature, and may use a second row as scratch.
template <class Gains>
void best_candidates(Grid grid, int kinds, const Gains& gains, CandidateMaps out) {
  for_bands(grid, [&](int first, int last) {
    check_interrupt();
    const int width = grid.width;
    std::vector<float> rows(2 * static_cast<std::size_t>(width));
    float* offered = rows.data();
    for (int y = first; y < last; ++y) {
      const std::int64_t start = std::int64_t{y} * width;
      float* best = out.gain + start;
      std::int32_t* best_kind = out.kind + start;
      std::fill_n(best, width, -1.0F);
      std::fill_n(best_kind, width, 0);
      for (int kind = 0; kind < kinds; ++kind) {
        gains(kind, y, offered, offered + width);
        const std::uint8_t* blocked = out.blocked + kind * grid.pixels() + start;
        for (int x = 0; x < width; ++x) offered[x] = blocked[x] != 0 ? -1.0F : offered[x];
        FEATINP_SIMD
        for (int x = 0; x < width; ++x) {
          const std::int32_t kept = best_kind[x];
          best_kind[x] = offered[x] > best[x] ? kind : kept;
          best[x] = offered[x] > best[x] ? offered[x] : best[x];
        }
      }
    }
  });
}

/// sums += the squared responses in row y.
inline void add_squared_response(const StencilResponse& response, const Plane<float>& plane, int y,
                                 float* sums, float* scratch) {
  response.row(plane, y, scratch);
  const int width = plane.width();
  FEATINP_SIMD
  for (int x = 0; x < width; ++x) sums[x] += scratch[x] * scratch[x];
}

}  // namespace featinp::detail
