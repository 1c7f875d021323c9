// Nearest-neighbour queries on the workbench's points.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

#include "base/buckets.hpp"
#include "selection/workbench.hpp"

namespace featinp::detail {

class NearestPoints {
 public:
  /// One for each thread.
  struct Scratch {
    std::vector<std::int32_t> keys;
    std::vector<int> indices;
  };

  /// Queries look no farther than `reach` along each axis, nor than 100 times the finest spacing.
  NearestPoints(const Workbench& bench, Place reach)
      : reach_(reach),
        weights_(
            along_axes(bench, [](double spacing) { return std::min(spacing * spacing, 1e4); })),
        cell_(along_axes(bench, [](double spacing) { return std::max(4 / spacing, 1.0); })),
        cells_(Place::of([&](int i) { return (bench.domain().sizes()[i] - 1) / cell_[i] + 1; })),
        buckets_(static_cast<int>(bench.points().size()), cells_.product(),
                 [&](int row) { return index_of(cell_of(bench.point(row).at)); }) {
    sorted_.reserve(buckets_.items.size());
    for (const int row : buckets_.items) sorted_.push_back(bench.point(row));
  }

  /// Writes about the `count` points nearest to `centre`, the nearest first, and returns how many
  /// there are. None is that of the row `except`. `found` needs room for one more.
  int find(Place centre, int count, int except, Scratch& scratch, Point* found) const {
    const Place own = cell_of(centre);
    int radius = 1;
    const auto for_ranges = [&](const auto& visit) {
      const Place first = Place::of([&](int i) { return std::max(own[i] - radius, 0); });
      const Place last = Place::of([&](int i) { return std::min(own[i] + radius, cells_[i] - 1); });
      for (int z = first.z; z <= last.z; ++z) {
        for (int y = first.y; y <= last.y; ++y) {
          visit(buckets_.start[index_of({z, y, first.x})],
                buckets_.start[index_of({z, y, last.x}) + 1]);
        }
      }
    };
    int inside = 0;
    // The box holds half as many again as are wanted, since those in its corners are far.
    for (;; radius += 1 + radius / 4) {
      inside = 0;
      for_ranges([&](int first, int last) { inside += last - first; });
      if (2 * inside >= 3 * count || (radius * cell_.z >= reach_.z &&
                                      radius * cell_.y >= reach_.y && radius * cell_.x >= reach_.x))
        break;
    }
    scratch.keys.resize(std::max<std::size_t>(scratch.keys.size(), inside + 2 * lanes));
    scratch.indices.resize(scratch.keys.size());
    std::int32_t* const keys = scratch.keys.data();
    int size = 0;
    for_ranges([&](int first, int last) {
      for (int index = first; index < last; ++index) {
        const auto [z, y, x] =
            Place::of([&](int i) { return std::abs(sorted_[index].at[i] - centre[i]); });
        const bool offered = std::max({z - reach_.z, y - reach_.y, x - reach_.x}) <= 0 &&
                             buckets_.items[index] != except;
        keys[size] =
            offered ? (weights_.z * z * z + weights_.y * y * y + weights_.x * x * x) * slots + size
                    : 0;
        scratch.indices[size] = index;
        size += static_cast<int>(offered && size + 1 < slots);
      }
    });
    // A key's rank is the number of smaller ones. Counting needs no branch, unlike sorting.
    for (int first = 0; first < size; first += lanes) {
      int ranks[lanes] = {};
      for (int other = 0; other < size; ++other) {
        FEATINP_SIMD
        for (int i = 0; i < lanes; ++i) ranks[i] += static_cast<int>(keys[other] < keys[first + i]);
      }
      for (int i = 0; i < std::min(lanes, size - first); ++i) {
        found[std::min(ranks[i], count)] = sorted_[scratch.indices[first + i]];
      }
    }
    return std::min(size, count);
  }

 private:
  /// A key is the squared distance times this, plus the key's own index.
  static constexpr int slots = 1 << 16;

  /// The rounded number(spacing) for each axis.
  template <class Number>
  static Place along_axes(const Workbench& bench, const Number& number) {
    return Place::of([&](int i) {
      return static_cast<int>(std::lround(number(bench.domain().axes()[i].spacing)));
    });
  }

  [[nodiscard]] Place cell_of(Place at) const {
    return Place::of([&](int i) { return at[i] / cell_[i]; });
  }
  [[nodiscard]] std::size_t index_of(Place cell) const {
    return (static_cast<std::size_t>(cell.z) * cells_.y + cell.y) * cells_.x + cell.x;
  }

  Place reach_;
  Place weights_;  ///< Of the squared distances along each axis.
  Place cell_;     ///< The size of a bucket.
  Place cells_;
  Buckets buckets_;
  std::vector<Point> sorted_;
};

}  // namespace featinp::detail
