// Which pixels are there, and which neighbours they are joined with.
#pragma once

#include <cstdint>
#include <vector>

#include "base/grid.hpp"

namespace featinp::detail {

/// A *crack* is a link between two present pixels that has been cut.
struct Links {
  static constexpr std::uint8_t present = 1;
  static constexpr std::uint8_t east = 2;
  static constexpr std::uint8_t south = 4;

  /// Without cracks. `absent` is a packed image, or null.
  Links(Grid extents, const std::uint8_t* absent) : grid(extents), flags(grid.pixels()) {
    const auto is_there = [&](std::int64_t pixel) {
      return absent == nullptr || absent[pixel] == 0;
    };
    for (std::int64_t y = 0, pixel = 0; y < grid.height; ++y) {
      for (int x = 0; x < grid.width; ++x, ++pixel) {
        if (!is_there(pixel)) continue;
        flags[pixel] = present;
        if (x + 1 < grid.width && is_there(pixel + 1)) flags[pixel] |= east;
        if (y + 1 < grid.height && is_there(pixel + grid.width)) flags[pixel] |= south;
      }
    }
  }

  [[nodiscard]] std::uint8_t& at(int y, int x) { return flags[std::int64_t{y} * grid.width + x]; }

  /// False outside.
  [[nodiscard]] bool has(int y, int x, std::uint8_t flag) const {
    return y >= 0 && y < grid.height && x >= 0 && x < grid.width &&
           (flags[std::int64_t{y} * grid.width + x] & flag) != 0;
  }

  Grid grid;
  std::vector<std::uint8_t> flags;
};

}  // namespace featinp::detail
