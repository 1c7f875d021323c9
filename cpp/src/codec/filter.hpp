// The stored filter that predicts a correction from earlier ones, as in docs/fip-filtered.md.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

#include "base/grid.hpp"
#include "codec/logistic.hpp"

namespace featinp::detail {

/// Where an earlier sample lies: so many slices back, rows down and columns to the right.
struct FilterTap {
  int back;
  int y;
  int x;

  /// The start of its row, as seen from a row of a slice. Rows beyond the border are held to it.
  [[nodiscard]] std::int64_t row_start(Grid grid, int slice, int row) const {
    return (slice - back) * grid.pixels() +
           std::int64_t{std::clamp(row + y, 0, grid.height - 1)} * grid.width;
  }
};

// clang-format off
inline constexpr std::array<FilterTap, 44> filter_taps{{
    {0, 0, -1},
    {0, -1, 0}, {0, -1, -1}, {0, -1, 1}, {0, 0, -2}, {0, -2, 0}, {0, -1, -2}, {0, -1, 2},
    {0, -2, -1}, {0, -2, 1}, {0, -2, -2}, {0, -2, 2}, {0, 0, -3}, {0, -3, 0},
    {1, 0, 0}, {1, 0, -1}, {1, -1, 0}, {1, 0, 1}, {1, 1, 0}, {1, -1, -1}, {1, -1, 1}, {1, 1, -1},
    {1, 1, 1}, {1, 0, -2}, {1, -2, 0}, {1, 0, 2}, {1, 2, 0}, {1, -1, -2}, {1, -1, 2}, {1, -2, -1},
    {1, -2, 1}, {1, 1, -2}, {1, 1, 2}, {1, 2, -1}, {1, 2, 1},
    {2, 0, 0}, {2, 0, -1}, {2, -1, 0}, {2, 0, 1}, {2, 1, 0}, {2, -1, -1}, {2, -1, 1}, {2, 1, -1},
    {2, 1, 1},
}};
// clang-format on

/// How many of the taps stay within the first, the second and any later slice's reach.
inline constexpr std::array<int, 3> most_taps{14, 35, 44};

/// The weights of the first so many taps. The first tap also has what the others leave of one, so
/// its own weight is 0 unless the filter pulls towards zero.
using Filter = std::vector<Integer>;

inline constexpr int filter_bits = 14;  ///< Of a weight's fraction.
inline constexpr Integer most_filter_weight = (Integer{8} << filter_bits) - 1;

/// The filter that best predicts the slices from `first` up to `last` of packed `values`, once each
/// is off by up to a half. It reaches up to `back` slices back. `unknown` may be null.
Filter fit_filter(Grid grid, int first, int last, int back, const double* values,
                  const std::uint8_t* unknown);

}  // namespace featinp::detail
