#include "selection/voronoi.hpp"

#include <algorithm>
#include <vector>

#include "base/plane.hpp"
#include "base/require.hpp"
#include "base/sparse_rows.hpp"

namespace featinp::detail {
namespace {

/// Farther than any row of the image, and small enough to be doubled.
constexpr int nowhere = (1 << 30) - 1;

/// For each pixel, the nearest site in its own column and the distance to it.
struct ColumnSites {
  Grid grid;
  std::int32_t* labels;
  int* distances;

  /// Hands the sites of row `from` on to the row `to` next to it, where they are nearer.
  void sweep(std::ptrdiff_t from, std::ptrdiff_t to, int first, int last) const {
    const int* distance_from = distances + from * grid.width;
    const std::int32_t* label_from = labels + from * grid.width;
    int* distance = distances + to * grid.width;
    std::int32_t* label = labels + to * grid.width;
    FEATINP_SIMD
    for (int x = first; x < last; ++x) {
      const int offered = distance_from[x] + 1;
      const std::int32_t offered_label = label_from[x];
      const std::int32_t kept_label = label[x];
      label[x] = offered < distance[x] ? offered_label : kept_label;
      distance[x] = std::min(offered, distance[x]);
    }
  }
};

/// The lower envelope of the parabolas (i - vertex)² + height, on the indices of a line.
class Envelope {
 public:
  explicit Envelope(int length) : length_(length), pieces_(length) {}

  /// The vertices must ascend. Ties go to the earlier one.
  void add(int vertex, double height, std::int32_t label) {
    double start = 0.0;
    for (; count_ > 0; --count_) {
      const Piece& last = pieces_[count_ - 1];
      const double crossing =
          ((height - last.height) / (vertex - last.vertex) + vertex + last.vertex) / 2;
      if (crossing < last.start) continue;
      start = crossing + 1;
      break;
    }
    if (start < length_) pieces_[count_++] = {height, vertex, static_cast<int>(start), label};
  }

  /// Writes the lowest parabola's label at each index, unless there is none, and starts anew.
  void finish(std::int32_t* labels, std::ptrdiff_t step) {
    for (int i = length_; count_ > 0; --count_) {
      const Piece piece = pieces_[count_ - 1];
      while (i > piece.start) labels[--i * step] = piece.label;
    }
  }

 private:
  struct Piece {
    double height;
    int vertex;
    int start;
    std::int32_t label;
  };

  int length_;
  int count_ = 0;
  std::vector<Piece> pieces_;
};

/// Finds the nearest of a row's column sites for each of its pixels. Ties go to the left.
class RowSolver {
 public:
  explicit RowSolver(int width)
      : width_(width),
        squares_(round_up(width, lanes) + 2 * most_reach, beyond_row),
        sites_(squares_.size()),
        nearest_(round_up(width, lanes)),
        envelope_(width) {}

  void solve(const int* distances, std::int32_t* labels) {
    std::copy_n(labels, width_, &sites_[most_reach]);
    if (search_nearby(distances)) {
      std::copy_n(nearest_.begin(), width_, labels);
      return;
    }
    for (int x = 0; x < width_; ++x) {
      const double distance = distances[x];
      if (distances[x] < nowhere) envelope_.add(x, distance * distance, labels[x]);
    }
    envelope_.finish(labels, 1);
  }

 private:
  static constexpr int most_reach = 63;
  static constexpr int beyond_row = 1 << 24;
  static constexpr int rank_bits = 7;

  /// Tries the columns outwards, a vector of pixels at a time, until no farther one can win. This
  /// beats the envelope's branches unless the sites are far apart, and then it gives up.
  bool search_nearby(const int* distances) {
    int* squares = &squares_[most_reach];
    const int width = width_;
    FEATINP_SIMD
    for (int x = 0; x < width; ++x) {
      const int distance = std::min(distances[x], 128);
      squares[x] = distance * distance << rank_bits;
    }
    for (int start = 0; start < width; start += lanes) {
      // A key is the squared distance, followed by the column's rank from the left.
      int keys[lanes];
      std::fill_n(keys, lanes, nowhere);
      for (int reach = 0;;) {
        for (const int end = reach + 4; reach < end; ++reach) {
          const int base = (reach * reach << rank_bits) + most_reach;
          FEATINP_SIMD
          for (int i = 0; i < lanes; ++i) {
            const int left = squares[start + i - reach] + base - reach;
            const int right = squares[start + i + reach] + base + reach;
            const int nearer = left < right ? left : right;
            keys[i] = nearer < keys[i] ? nearer : keys[i];
          }
        }
        int open = 0;
        for (int i = 0; i < lanes; ++i) {
          open |= static_cast<int>(keys[i] >> rank_bits >= reach * reach) &
                  static_cast<int>(start + i < width);
        }
        if (open == 0) break;
        if (reach > most_reach) return false;
      }
      for (int i = 0; i < lanes; ++i) {
        nearest_[start + i] = sites_[start + i + (keys[i] & ((1 << rank_bits) - 1))];
      }
    }
    return true;
  }

  int width_;
  std::vector<int> squares_;
  std::vector<std::int32_t> sites_;
  std::vector<std::int32_t> nearest_;
  Envelope envelope_;
};

/// Turns each sample's nearest site within the axes before `axis` into that within these and
/// `axis`.
void extend_along(int axis, const Domain& domain, const std::vector<Place>& sites,
                  std::int32_t* labels) {
  const Place sizes = domain.sizes();
  const Domain starts =
      domain.with_sizes(Place::of([&](int i) { return i == axis ? 1 : sizes[i]; }));
  const std::ptrdiff_t step = axis == 1 ? sizes.x : 1;
  const double deep = domain.slices().spacing / domain.axes()[axis].spacing;
  const double down = axis == 2 ? domain.rows().spacing / domain.columns().spacing : 0.0;
  const Bands bands({starts.grid().height, starts.grid().width * sizes[axis]});
  parallel_for(bands.count(), [&](int band) {
    check_interrupt();
    Envelope envelope(sizes[axis]);
    for (int line = bands.start(band); line < bands.start(band + 1); ++line) {
      for (Place at = starts.place_of(Site{line, 0}); at.x < starts.columns().size; ++at.x) {
        std::int32_t* const first = labels + domain.position_of(at);
        for (int i = 0, length = sizes[axis]; i < length; ++i) {
          const std::int32_t label = first[i * step];
          if (label < 0) continue;
          const double dz = deep * (sites[label].z - at.z);
          const double dy = down * (sites[label].y - at.y);
          envelope.add(i, dz * dz + dy * dy, label);
        }
        envelope.finish(first, step);
      }
    }
  });
}

}  // namespace

std::vector<Place> places_of(const Domain& domain, const std::int64_t* sites, int count) {
  std::vector<Place> places(count);
  for_blocks(count, [&](int first, int last) {
    std::transform(sites + first, sites + last, places.begin() + first, PlaceFinder(domain));
  });
  return places;
}

void voronoi(const Domain& domain, const std::int64_t* sites, int count, std::int32_t* labels) {
  require(count > 0, "a tessellation needs a site");
  // The first axis is swept, so a whole slice of a volume counts as one row.
  const Place sizes = domain.sizes();
  const Grid grid = domain.is_flat() ? domain.grid() : Grid{sizes.z, sizes.y * sizes.x};
  const AlignedMemory memory = allocate_aligned(grid.pixels() * sizeof(int));
  const ColumnSites columns{grid, labels, static_cast<int*>(memory.get())};
  for_rows(grid, [&](std::ptrdiff_t y) {
    std::fill_n(columns.distances + y * grid.width, grid.width, nowhere);
    std::fill_n(labels + y * grid.width, grid.width, -1);
  });
  for (int i = 0; i < count; ++i) {
    check_interrupt_at(i);
    require(sites[i] >= 0 && sites[i] < grid.pixels(), "a site is outside the image");
    columns.distances[sites[i]] = 0;
    labels[sites[i]] = i;
  }
  const Bands strips({grid.width, grid.height}, ready_threads());
  parallel_for(strips.count(), [&](int strip) {
    vectorized([&] {
      const int first = strips.start(strip);
      const int last = strips.start(strip + 1);
      for (int y = 1; y < grid.height; ++y) columns.sweep(y - 1, y, first, last);
      for (int y = grid.height - 1; y > 0; --y) columns.sweep(y, y - 1, first, last);
    });
  });
  if (!domain.has_square_pixels()) {
    const std::vector<Place> places = places_of(domain, sites, count);
    for (int axis = domain.is_flat() ? 2 : 1; axis < 3; ++axis)
      extend_along(axis, domain, places, labels);
    return;
  }
  for_bands(grid, [&](int first, int last) {
    check_interrupt();
    RowSolver solver(grid.width);
    for (std::ptrdiff_t y = first; y < last; ++y) {
      solver.solve(columns.distances + y * grid.width, labels + y * grid.width);
    }
  });
}

}  // namespace featinp::detail
