// Splitting an inpainting problem into independent ones.
#pragma once

#include <cstdint>
#include <cstring>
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
  std::int64_t missing = 0;  ///< Pixels of its own holes.

  [[nodiscard]] std::int64_t area() const { return std::int64_t{bottom - top} * (right - left); }
};

/// Calls visit(begin, end) on each run of a mask's row that is not zero.
template <class Visit>
void for_marked_runs(const ImageView<const std::uint8_t>& mask, int y, const Visit& visit) {
  const std::uint8_t* line = &mask(y, 0);
  const std::ptrdiff_t step = mask.column_stride;
  const int width = mask.shape.width;
  for (int x = 0; x < width;) {
    for (std::uint64_t eight = 0; step == 1 && x + 8 <= width; x += 8) {
      std::memcpy(&eight, line + x, sizeof eight);
      if (eight != 0) break;
    }
    while (x < width && line[x * step] == 0) ++x;
    const int begin = x;
    while (x < width && line[x * step] != 0) ++x;
    if (begin < x) visit(begin, x);
  }
}

/// Groups the holes so that no two groups come within `reach` pixels of each other, and gives each
/// a box with that margin. A box may cut through other groups; its solution means nothing there.
class HoleBoxes {
 public:
  HoleBoxes(const ImageView<const std::uint8_t>& missing, int reach);

  /// Makes one group of all, whose box is the image.
  void join_all(Grid grid);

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
