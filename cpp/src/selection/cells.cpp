#include "selection/cells.hpp"

#include <algorithm>
#include <array>
#include <functional>

#include "base/buckets.hpp"
#include "base/pack.hpp"
#include "base/require.hpp"

namespace featinp::detail {
namespace {

/// Calls body(an entry for each cell, line) on all lines. Each of a few bands has its own entries,
/// and its own copy of the body.
template <class Entry, class Body>
std::vector<std::vector<Entry>> reduce_in_parts(Grid grid, int cells, Entry start,
                                                const Body& body) {
  const Bands bands(grid, 4);
  std::vector<std::vector<Entry>> parts(bands.count());
  parallel_for(bands.count(), [&](int band) {
    parts[band].assign(cells, start);
    Body own = body;
    for (int line = bands.start(band); line < bands.start(band + 1); ++line) {
      check_interrupt_at(line, 256);
      own(parts[band].data(), line);
    }
  });
  return parts;
}

using Pair = std::array<std::int32_t, 2>;

/// The `places` of cells that touch, the lower first, unless either is negative. A boundary is
/// noted where it begins, not all along it.
std::vector<Pair> touching_cells(const Domain& domain, const std::int32_t* labels,
                                 const std::vector<int>& places) {
  const Grid grid = domain.grid();
  const Bands bands(grid);
  std::vector<std::vector<Pair>> of_band(bands.count());
  parallel_for(bands.count(), [&](int band) {
    check_interrupt();
    std::vector<Pair> pairs(3 * static_cast<std::size_t>(grid.width));
    for (int line = bands.start(band); line < bands.start(band + 1); ++line) {
      const auto row_at = [&](int deeper, int down) {
        return labels + std::int64_t{domain.line_at(line, deeper, down)} * grid.width;
      };
      const std::int32_t* row = row_at(0, 0);
      const std::int32_t* above = row_at(0, -1);
      Pair* end = pairs.data();
      const auto note = [&](std::int32_t a, std::int32_t b, bool fresh) {
        *end = {a, b};
        end += static_cast<unsigned>(a != b) & static_cast<unsigned>(fresh);
      };
      note(row[0], above[0], true);
      for (int x = 1; x < grid.width; ++x) {
        note(row[x], row[x - 1],
             above == row || ((row[x] ^ above[x]) | (row[x - 1] ^ above[x - 1])) != 0);
        note(row[x], above[x], ((row[x] ^ row[x - 1]) | (above[x] ^ above[x - 1])) != 0);
      }
      if (const std::int32_t* before = row_at(-1, 0); before != row) {
        const std::int32_t* both = row_at(-1, -1);
        note(row[0], before[0], true);
        for (int x = 1; x < grid.width; ++x) {
          const int from_left = (row[x] ^ row[x - 1]) | (before[x] ^ before[x - 1]);
          const int from_above = above == row ? 1 : (row[x] ^ above[x]) | (before[x] ^ both[x]);
          note(row[x], before[x], from_left != 0 && from_above != 0);
        }
      }
      Pair* kept = pairs.data();
      std::for_each(pairs.data(), end, [&](Pair pair) {
        const int a = places[pair[0]];
        const int b = places[pair[1]];
        *kept = {std::min(a, b), std::max(a, b)};
        kept += static_cast<int>(std::min(a, b) >= 0);
      });
      of_band[band].insert(of_band[band].end(), pairs.data(), kept);
    }
  });
  std::vector<Pair> all;
  for (const auto& some : of_band) all.insert(all.end(), some.begin(), some.end());
  return all;
}

}  // namespace

void sum_per_cell(Grid grid, const std::int32_t* labels, const MapLines& values, int cells,
                  double* sums) {
  const auto add = [&, found = std::vector<float>(grid.width)](double* own, int line) mutable {
    values(line, found.data());
    const std::int32_t* const row = labels + std::int64_t{line} * grid.width;
    // Sums in one cell wait for each other, so distant parts of the line take turns.
    constexpr int turns = 8;
    const int part = grid.width / turns;
    for (int x = 0; x < part; ++x)
      unrolled<turns>([&](int i) { own[row[i * part + x]] += found[i * part + x]; });
    for (int x = turns * part; x < grid.width; ++x) own[row[x]] += found[x];
  };
  const auto parts = reduce_in_parts(grid, cells, 0.0, add);
  std::fill_n(sums, cells, 0.0);
  for (const std::vector<double>& part : parts)
    std::transform(part.begin(), part.end(), sums, sums, std::plus<>());
}

void best_per_cell(Grid grid, const std::int32_t* labels, const float* values, int cells,
                   std::int64_t* best) {
  const auto offer = [=](std::int64_t* own, std::int64_t pixel) {
    if (!(values[pixel] >= 0)) return;
    std::int64_t& kept = own[labels[pixel]];
    kept = kept < 0 || values[pixel] > values[kept] ? pixel : kept;
  };
  const auto offer_line = [&](std::int64_t* own, std::int64_t line) {
    for (std::int64_t pixel = line * grid.width, end = pixel + grid.width; pixel < end; ++pixel)
      offer(own, pixel);
  };
  std::fill_n(best, cells, -1);
  for (const auto& part : reduce_in_parts(grid, cells, std::int64_t{-1}, offer_line)) {
    for (const std::int64_t pixel : part) {
      if (pixel >= 0) offer(best, pixel);
    }
  }
}

std::vector<int> spread_out(const Domain& domain, const std::int32_t* labels, int cells,
                            const std::vector<int>& wanted, int count) {
  const auto size = static_cast<int>(wanted.size());
  std::vector<int> places(cells, -1);  // The first of each cell in the list.
  for (int place = size - 1; place >= 0; --place) {
    require(wanted[place] >= 0 && wanted[place] < cells, "no such cell");
    places[wanted[place]] = place;
  }
  const std::vector<Pair> touching = touching_cells(domain, labels, places);
  const Buckets later(static_cast<int>(touching.size()), size,
                      [&](int i) { return touching[i][0]; });

  std::vector<char> barred(size, 0);
  std::vector<int> taken;
  for (int place = 0; place < size && static_cast<int>(taken.size()) < count; ++place) {
    check_interrupt_at(place);
    if (barred[place] != 0 || places[wanted[place]] != place) continue;
    taken.push_back(place);
    for (int at = later.start[place]; at < later.start[place + 1]; ++at)
      barred[touching[later.items[at]][1]] = 1;
  }
  return taken;
}

}  // namespace featinp::detail
