#include "holes/hole_boxes.hpp"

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
  std::vector<int> counts(tiles_.pixels());
  const Bands bands({tiles_.height, tiles_.width * tile_});
  parallel_for(bands.count(), [&](int band) {
    const int bottom = std::min(bands.start(band + 1) * tile_, grid.height);
    for (int y = bands.start(band) * tile_; y < bottom; ++y) {
      for_marked_runs(missing, y, [&](int begin, int end) {
        for (int column = begin / tile_; column * tile_ < end; ++column) {
          const std::size_t tile = tile_at(y / tile_, column);
          counts[tile] += std::min(end, (column + 1) * tile_) - std::max(begin, column * tile_);
          owners_[tile] = unvisited;
        }
      });
    }
  });

  for (int row = 0; row < tiles_.height; ++row) {
    for (int column = 0; column < tiles_.width; ++column) {
      const std::size_t tile = tile_at(row, column);
      if (owners_[tile] == unvisited) {
        const Box tiles = flood(row, column);
        boxes_.push_back({std::max(tiles.top * tile_ - reach, 0),
                          std::max(tiles.left * tile_ - reach, 0),
                          std::min(tiles.bottom * tile_ + reach, grid.height),
                          std::min(tiles.right * tile_ + reach, grid.width)});
      }
      if (owners_[tile] >= 0) boxes_[owners_[tile]].missing += counts[tile];
    }
  }
}

void HoleBoxes::join_all(Grid grid) {
  if (boxes_.empty()) return;
  Box whole{0, 0, grid.height, grid.width};
  for (const Box& box : boxes_) whole.missing += box.missing;
  boxes_ = {whole};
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
