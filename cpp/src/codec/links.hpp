// Which pixels are there, and which neighbours they are joined with.
#pragma once

#include <utility>

#include "base/grid.hpp"
#include "codec/stream.hpp"

namespace featinp::detail {

/// A *crack* is a link between two present pixels that has been cut. In a volume, the `grid` has
/// the slices below each other, and no link leads from one to another.
struct Links {
  static constexpr std::uint8_t present = 1;
  static constexpr std::uint8_t east = 2;
  static constexpr std::uint8_t south = 4;

  /// Without cracks. A pixel is absent if it is `unknown` in all planes; that may be empty.
  Links(Grid extents, int slice_count, const Flags& unknown)
      : grid(extents), slices(slice_count), flags(grid.pixels(), unknown.empty() ? present : 0) {
    for (std::size_t first = 0; first < unknown.size(); first += flags.size()) {
      for (std::size_t i = 0; i < flags.size(); ++i)
        flags[i] |= unknown[first + i] == 0 ? present : 0;
    }
    const std::int64_t width = grid.width;
    for (int y = 0; y < grid.height; ++y) {
      std::uint8_t* const row = &at(y, 0);
      for (std::int64_t x = 0; x + 1 < width; ++x) row[x] |= (row[x] & row[x + 1] & present) * east;
      if ((y + 1) % slice_grid().height == 0) continue;
      for (std::int64_t x = 0; x < width; ++x)
        row[x] |= (row[x] & row[x + width] & present) * south;
    }
  }

  Links(Grid extents, Flags all_flags) : grid(extents), flags(std::move(all_flags)) {}

  [[nodiscard]] Grid slice_grid() const { return {grid.height / slices, grid.width}; }

  [[nodiscard]] std::uint8_t& at(int y, int x) { return flags[std::int64_t{y} * grid.width + x]; }

  /// False outside.
  [[nodiscard]] bool has(int y, int x, std::uint8_t flag) const {
    return y >= 0 && y < grid.height && x >= 0 && x < grid.width &&
           (flags[std::int64_t{y} * grid.width + x] & flag) != 0;
  }

  Grid grid;
  int slices = 1;
  Flags flags;
};

}  // namespace featinp::detail
