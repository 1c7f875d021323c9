#include "solve/hole_boxes.hpp"

#include <algorithm>
#include <utility>

namespace featinp::detail {
namespace {

constexpr int no_hole = -2;
constexpr int unvisited = -1;

}  // namespace

// Holes are found by tiles at least `reach` wide, so those in tiles that do not touch are apart.
HoleBoxes::HoleBoxes(const ImageView<const std::uint8_t>& missing, int reach)
    : tile_(std::max(reach, 8)),
      tiles_{(missing.shape.height + tile_ - 1) / tile_, (missing.shape.width + tile_ - 1) / tile_},
      owners_(tiles_.pixels(), no_hole) {
  const Grid grid = grid_of(missing.shape);
  for_rows(tiles_, [&](int row) {
    for (int y = row * tile_; y < std::min((row + 1) * tile_, grid.height); ++y) {
      const std::uint8_t* line = &missing(y, 0);
      const std::ptrdiff_t step = missing.column_stride;
      std::uint8_t any = 0;
      for (int x = 0; x < grid.width; ++x) any |= line[x * step];
      for (int x = 0; any != 0 && x < grid.width; ++x) {
        if (line[x * step] != 0) owners_[tile_at(row, x / tile_)] = unvisited;
      }
    }
  });

  std::int64_t area = 0;
  for (int row = 0; row < tiles_.height; ++row) {
    for (int column = 0; column < tiles_.width; ++column) {
      if (owners_[tile_at(row, column)] != unvisited) continue;
      const Box tiles = flood(row, column);
      const Box box{std::max(tiles.top * tile_ - reach, 0), std::max(tiles.left * tile_ - reach, 0),
                    std::min(tiles.bottom * tile_ + reach, grid.height),
                    std::min(tiles.right * tile_ + reach, grid.width)};
      constexpr int setup_in_pixels = 1000;
      area += std::int64_t{box.bottom - box.top} * (box.right - box.left) + setup_in_pixels;
      boxes_.push_back(box);
    }
  }
  if (boxes_.empty() || (reach > 0 && area < grid.pixels())) return;
  boxes_ = {{0, 0, grid.height, grid.width}};
  std::fill(owners_.begin(), owners_.end(), 0);
}

/// Gives the next index to all tiles connected with this one, and returns their box, in tiles.
Box HoleBoxes::flood(int row, int column) {
  const int index = static_cast<int>(boxes_.size());
  Box box{row, column, row + 1, column + 1};
  std::vector<std::pair<int, int>> open{{row, column}};
  owners_[tile_at(row, column)] = index;
  while (!open.empty()) {
    const auto [y, x] = open.back();
    open.pop_back();
    box = {std::min(box.top, y), std::min(box.left, x), std::max(box.bottom, y + 1),
           std::max(box.right, x + 1)};
    for (int i = std::max(y - 1, 0); i <= std::min(y + 1, tiles_.height - 1); ++i) {
      for (int j = std::max(x - 1, 0); j <= std::min(x + 1, tiles_.width - 1); ++j) {
        if (owners_[tile_at(i, j)] != unvisited) continue;
        owners_[tile_at(i, j)] = index;
        open.emplace_back(i, j);
      }
    }
  }
  return box;
}

}  // namespace featinp::detail
