// Splitting an inpainting problem into independent ones.
#pragma once

#include <cstdint>
#include <vector>

#include "base/grid.hpp"
#include "featinp/image.hpp"

namespace featinp::detail {

/// Rows [top, bottom) and columns [left, right).
struct Box {
  int top;
  int left;
  int bottom;
  int right;
};

/// Groups the holes so that no two groups come within `reach` pixels of each other, and gives each
/// a box with that margin. A box may cut through other groups; its solution means nothing there.
class HoleBoxes {
 public:
  /// A `reach` of zero means that everything is connected.
  HoleBoxes(const ImageView<const std::uint8_t>& missing, int reach);

  [[nodiscard]] const std::vector<Box>& boxes() const { return boxes_; }

  /// The index of the box that solves for a missing pixel.
  [[nodiscard]] int owner(int y, int x) const { return owners_[tile_at(y / tile_, x / tile_)]; }

 private:
  [[nodiscard]] std::size_t tile_at(int row, int column) const {
    return static_cast<std::size_t>(row) * tiles_.width + column;
  }
  Box flood(int row, int column);

  int tile_;
  Grid tiles_;
  std::vector<int> owners_;
  std::vector<Box> boxes_;
};

}  // namespace featinp::detail
