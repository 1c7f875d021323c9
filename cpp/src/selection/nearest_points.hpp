// Nearest-neighbour queries on the workbench's points.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <limits>
#include <vector>

#include "base/buckets.hpp"
#include "selection/echoes.hpp"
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
    for (int i = 0; i < 3; ++i) {
      coordinates_[i].resize(sorted_.size() + group);
      std::transform(sorted_.begin(), sorted_.end(), coordinates_[i].begin(),
                     [i](const Point& point) { return point.at[i]; });
    }
    buckets_.items.resize(sorted_.size() + group);
  }

  /// Writes about the `count` points nearest to `centre`, the nearest first, and returns how many
  /// there are. None is that of the row `except`.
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
    inside = std::min(inside, slots - group);
    scratch.keys.resize(std::max<std::size_t>(scratch.keys.size(), inside + 2 * lanes));
    scratch.indices.resize(scratch.keys.size());
    std::int32_t* const keys = scratch.keys.data();
    int size = 0;
    for_ranges([&](int first, int last) {
      last = std::min(last, first + inside - size);
      for (int start = first; start < last; start += group) {
        write_keys(centre, except, start, size + start - first, scratch);
      }
      size += last - first;
    });
    int offered = 0;
    for (int i = 0; i < size; ++i) offered += static_cast<int>(keys[i] < withheld);
    // A key's rank is the number of smaller ones. Counting needs no branch, unlike sorting.
    int nearest[most_neighbours + 1];
    for (int first = 0; first < size; first += lanes) {
      int ranks[lanes] = {};
      for (int other = 0; other < size; ++other) {
        FEATINP_SIMD
        for (int i = 0; i < lanes; ++i) ranks[i] += static_cast<int>(keys[other] < keys[first + i]);
      }
      for (int i = 0; i < std::min(lanes, size - first); ++i) {
        nearest[std::min(ranks[i], count)] = scratch.indices[first + i];
      }
    }
    count = std::min(offered, count);
    for (int i = 0; i < count; ++i) found[i] = sorted_[nearest[i]];
    return count;
  }

 private:
  /// A key is the squared distance times this, plus the key's own index.
  static constexpr int slots = 1 << 16;
  /// The key of a point that is not offered.
  static constexpr std::int32_t withheld = std::numeric_limits<std::int32_t>::max();
  /// Keys are written so many at a time, beyond the end of a range too.
  static constexpr int group = 8;

  void write_keys(Place centre, int except, int start, int slot, Scratch& scratch) const {
    const std::array from{&coordinates_[0][start], &coordinates_[1][start],
                          &coordinates_[2][start]};
    const int* const rows = &buckets_.items[start];
    std::int32_t* const keys = &scratch.keys[slot];
    int* const indices = &scratch.indices[slot];
    const Place reach = reach_;
    const Place weights = weights_;
    FEATINP_SIMD
    for (int i = 0; i < group; ++i) {
      const int z = std::abs(from[0][i] - centre.z);
      const int y = std::abs(from[1][i] - centre.y);
      const int x = std::abs(from[2][i] - centre.x);
      const int room =
          (reach.z - z) | (reach.y - y) | (reach.x - x) | -static_cast<int>(rows[i] == except);
      const auto square = [](unsigned weight, unsigned steps) { return weight * steps * steps; };
      const unsigned distance = square(weights.z, z) + square(weights.y, y) + square(weights.x, x);
      const auto key = static_cast<std::int32_t>(distance * slots + slot + i);
      keys[i] = room < 0 ? withheld : key;
      indices[i] = start + i;
    }
  }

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
  std::array<std::vector<int>, 3> coordinates_;  ///< Of those, along each axis.
};

}  // namespace featinp::detail
