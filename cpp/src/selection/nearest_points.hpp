// Nearest-neighbour queries on the workbench's points.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "base/buckets.hpp"
#include "selection/workbench.hpp"

namespace featinp::detail {

class NearestPoints {
 public:
  explicit NearestPoints(const Workbench& bench)
      : cells_{bench.grid().height / cell_size + 1, bench.grid().width / cell_size + 1},
        buckets_(static_cast<int>(bench.points().size()), cells_.pixels(), [&](int row) {
          const Point point = bench.point(row);
          return cell(point.y / cell_size, point.x / cell_size);
        }) {
    for (const int row : buckets_.items) sorted_.push_back(bench.point(row));
  }

  [[nodiscard]] int row_of(int index) const { return buckets_.items[index]; }
  [[nodiscard]] const Point& operator[](int index) const { return sorted_[index]; }

  /// Leaves in `found` the indices of about the `count` points nearest to (y, x), in no order. None
  /// is more than `reach` away in either direction, and none is in the row `except`.
  void find(int y, int x, int count, int reach, int except,
            std::vector<std::int64_t>& found) const {
    int radius = 1;
    const auto for_ranges = [&](const auto& visit) {
      const int left = std::max(x / cell_size - radius, 0);
      const int right = std::min(x / cell_size + radius, cells_.width - 1);
      const int bottom = std::min(y / cell_size + radius, cells_.height - 1);
      for (int line = std::max(y / cell_size - radius, 0); line <= bottom; ++line) {
        visit(buckets_.start[cell(line, left)], buckets_.start[cell(line, right) + 1]);
      }
    };
    for (; radius * cell_size < reach; radius += 1 + radius / 4) {
      int inside = 0;
      for_ranges([&](int first, int last) { inside += last - first; });
      if (2 * inside >= 3 * count) break;
    }
    found.clear();
    for_ranges([&](int first, int last) {
      for (int index = first; index < last; ++index) {
        const std::int64_t down = std::abs(sorted_[index].y - y);
        const std::int64_t across = std::abs(sorted_[index].x - x);
        if (std::max(down, across) > reach || row_of(index) == except) continue;
        found.push_back((down * down + across * across) * index_range + index);
      }
    });
    if (static_cast<int>(found.size()) > count) {
      std::nth_element(found.begin(), found.begin() + count, found.end());
      found.resize(count);
    }
    for (std::int64_t& key : found) key %= index_range;
  }

 private:
  static constexpr int cell_size = 4;
  static constexpr std::int64_t index_range = std::int64_t{1} << 32U;

  [[nodiscard]] std::size_t cell(int line, int column) const {
    return static_cast<std::size_t>(line) * cells_.width + column;
  }

  Grid cells_;
  Buckets buckets_;
  std::vector<Point> sorted_;
};

}  // namespace featinp::detail
