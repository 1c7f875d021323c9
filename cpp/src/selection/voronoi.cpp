#include "selection/voronoi.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>
#include <vector>

#include "base/plane.hpp"
#include "base/require.hpp"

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

std::vector<Place> places_of(const Domain& domain, const std::int64_t* sites, int count) {
  std::vector<Place> places(count);
  std::transform(sites, sites + count, places.begin(), PlaceFinder(domain));
  return places;
}

/// Gives a new site its samples, in a box that grows around it. Its cell may be too thin to have a
/// sample in each layer, so the box follows those that are at most a `slack` farther from it than
/// from their own site. They include a digital line from the site to each sample of its cell.
class Claimant {
 public:
  Claimant(const Domain& domain, const std::vector<Place>& sites, std::int32_t* labels)
      : domain_(domain), sites_(sites), labels_(labels) {
    for (int i = domain.is_flat() ? 1 : 0; i < 3; ++i) {
      weights_[i] = domain.axes()[i].spacing * domain.axes()[i].spacing;
      squared_slack_ += weights_[i];
    }
  }

  /// Returns false if it has had to stop, since the box would leave the lines [top, bottom).
  bool claim(int label, int top, int bottom) {
    label_ = label;
    const Place site = sites_[label];
    Box box{{site.z, site.y, site.x}, {site.z, site.y, site.x}};
    near_ = box;
    visit(box);
    for (bool grown = true; std::exchange(grown, false);) {
      for (int face = 0; face < 6; ++face) {
        const int axis = face / 2;
        int& end = (face % 2 == 0 ? box.first : box.last)[axis];
        const int next = end + (face % 2 == 0 ? -1 : 1);
        if (end != (face % 2 == 0 ? near_.first : near_.last)[axis]) continue;
        if (next < 0 || next >= domain_.sizes()[axis]) continue;
        Box layer = box;
        layer.first[axis] = layer.last[axis] = end = next;
        if (line_of(layer.first) < top || line_of(layer.last) >= bottom) return false;
        visit(layer);
        grown = true;
      }
    }
    return true;
  }

 private:
  using Corner = std::array<int, 3>;

  struct Box {
    Corner first;
    Corner last;
  };

  [[nodiscard]] int line_of(Corner at) const { return domain_.line_of({at[0], at[1], 0}); }

  [[nodiscard]] double squared_distance(Place at, int label) const {
    const auto term = [&](int i) {
      const double steps = at[i] - sites_[label][i];
      return weights_[i] * steps * steps;
    };
    return term(0) + term(1) + term(2);
  }

  void visit(const Box box) {
    for (int z = box.first[0]; z <= box.last[0]; ++z) {
      for (int y = box.first[1]; y <= box.last[1]; ++y) {
        std::int32_t* const row = labels_ + domain_.position_of({z, y, 0});
        for (int x = box.first[2]; x <= box.last[2]; ++x) {
          const Place at{z, y, x};
          const double before = squared_distance(at, row[x]);
          const double now = squared_distance(at, label_);
          const double excess = now - before - squared_slack_;
          if (excess > 0 && excess * excess > 4 * squared_slack_ * before) continue;
          row[x] = now < before ? label_ : row[x];
          for (int i = 0; i < 3; ++i) {
            near_.first[i] = std::min(near_.first[i], at[i]);
            near_.last[i] = std::max(near_.last[i], at[i]);
          }
        }
      }
    }
  }

  const Domain& domain_;
  const std::vector<Place>& sites_;
  std::int32_t* labels_;
  std::array<double, 3> weights_{};
  double squared_slack_ = -1.0;  ///< The line is exact along one axis, which may be the finest.
  int label_ = 0;
  Box near_{};  ///< Around the samples that the box follows.
};

}  // namespace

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

void add_sites(const Domain& domain, const std::int32_t* before, const std::int64_t* sites,
               int count, const std::vector<int>& added, std::int32_t* labels) {
  const Grid grid = domain.grid();
  const std::vector<Place> places = places_of(domain, sites, count);
  std::vector<std::int32_t> renumbered;
  auto next = added.begin();
  for (int i = 0; i < count; ++i) {
    if (next != added.end() && *next == i) {
      ++next;
    } else {
      renumbered.push_back(i);
    }
  }
  // Each band takes its own sites, and the few that reach beyond it are finished last.
  const Bands bands(grid, 4);
  std::vector<std::vector<int>> unfinished(bands.count());
  parallel_for(bands.count(), [&](int band) {
    const int top = bands.start(band);
    const int bottom = bands.start(band + 1);
    const std::int64_t first = std::int64_t{top} * grid.width;
    std::transform(before + first, before + std::int64_t{bottom} * grid.width, labels + first,
                   [to = renumbered.data()](std::int32_t old) { return to[old]; });
    Claimant claimant(domain, places, labels);
    for (const int label : added) {
      const int line = domain.line_of(places[label]);
      if (line < top || line >= bottom) continue;
      check_interrupt();
      if (!claimant.claim(label, top, bottom)) unfinished[band].push_back(label);
    }
  });
  Claimant claimant(domain, places, labels);
  for (const std::vector<int>& some : unfinished) {
    for (const int label : some) {
      check_interrupt();
      claimant.claim(label, 0, grid.height);
    }
  }
}

}  // namespace featinp::detail
