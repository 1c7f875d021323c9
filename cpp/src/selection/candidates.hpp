// The best new point at each pixel.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <limits>
#include <utility>
#include <vector>

#include "selection/responses.hpp"

namespace featinp::detail {

/// Where the best candidate of each pixel is written, as packed images. The gain is negative where
/// there is none. `blocked` has one packed image per feature, and marks what must not be offered.
struct CandidateMaps {
  const std::uint8_t* blocked;
  float* gain;
  std::int32_t* kind;
};

/// Segments below each other in one slice, for which all features are tried at once. A tile at the
/// border may stick out of the slice.
class CandidateTile {
 public:
  static constexpr int height = 4;
  static constexpr int size = height * segment_width;
  using Numbers = std::array<float, size>;

  CandidateTile(const Domain& domain, Place corner)
      : grid_(domain.grid()),
        corner_(corner),
        line_(domain.line_of(corner)),
        rows_(std::min(height, domain.rows().size - corner.y)),
        columns_(std::min(segment_width, grid_.width - corner.x)) {}

  [[nodiscard]] Place place(int index) const {
    return {corner_.z, corner_.y + index / segment_width, corner_.x + index % segment_width};
  }
  [[nodiscard]] Site site(int index) const {
    return {line_ + index / segment_width, corner_.x + index % segment_width};
  }
  [[nodiscard]] std::int64_t position(int index) const {
    return offset(index / segment_width) + index % segment_width;
  }
  [[nodiscard]] Grid grid() const { return grid_; }
  [[nodiscard]] Place centre() const {
    return {corner_.z, corner_.y + rows_ / 2, corner_.x + columns_ / 2};
  }

  [[nodiscard]] bool contains(int index) const {
    return index / segment_width < rows_ && index % segment_width < columns_;
  }

  /// Of a packed image, with the number `beyond` outside it.
  template <class Number>
  [[nodiscard]] std::array<Number, size> read(const Number* image, Number beyond) const {
    std::array<Number, size> numbers;
    if (!contains(size - 1)) numbers.fill(beyond);
    for (int i = 0; i < rows_; ++i) copy_segment(image + offset(i), &numbers[i * segment_width]);
    return numbers;
  }

  template <class Number>
  void write(const std::array<Number, size>& numbers, Number* image) const {
    for (int i = 0; i < rows_; ++i) copy_segment(&numbers[i * segment_width], image + offset(i));
  }

  /// Writes the squares of a stencil's responses, summed over plane(0) up to plane(count - 1).
  template <class PlaneOf>
  void sum_squares(const StencilResponse& stencil, int count, const PlaneOf& plane,
                   Numbers& sums) const {
    const std::array<Place, height> starts{place(0), place(segment_width), place(2 * segment_width),
                                           place(3 * segment_width)};
    for (int c = 0; c < count; ++c) {
      Numbers found;
      stencil.measure(plane(c), starts, found.data());
      FEATINP_SIMD
      for (int i = 0; i < size; ++i) sums[i] = (c > 0 ? sums[i] : 0.0F) + found[i] * found[i];
    }
  }

 private:
  [[nodiscard]] std::int64_t offset(int row) const {
    return std::int64_t{line_ + row} * grid_.width + corner_.x;
  }

  template <class Number>
  void copy_segment(const Number* from, Number* to) const {
    if (columns_ == segment_width) {
      FEATINP_SIMD
      for (int x = 0; x < segment_width; ++x) to[x] = from[x];
    } else {
      std::copy_n(from, columns_, to);
    }
  }

  Grid grid_;
  Place corner_;
  int line_;
  int rows_;
  int columns_;
};

/// Without a branch, unlike std::max_element.
template <std::size_t Size>
int largest_of(const std::array<int, Size>& numbers) {
  int largest = std::numeric_limits<int>::min();
  for (std::size_t i = 0; i < Size; ++i) largest = numbers[i] > largest ? numbers[i] : largest;
  return largest;
}

/// The best feature at each pixel of a tile. The gain is negative where there is none.
struct TileBest {
  CandidateTile::Numbers gain{};
  std::array<std::int32_t, CandidateTile::size> kind{};

  /// score(tile, kind, gains) writes the gains, and is called for the kinds in their order.
  template <class Score>
  void find(const CandidateTile& tile, int kinds, const std::uint8_t* blocked, Score& score) {
    for (int next = 0; next < kinds; ++next) {
      const auto barred = tile.read<std::uint8_t>(blocked + next * tile.grid().pixels(), 1);
      score(tile, next, offered_);
      const float ceiling = next > 0 ? HUGE_VALF : -1.0F;  // Forgets the tile before.
      FEATINP_SIMD
      for (int i = 0; i < CandidateTile::size; ++i) {
        const float kept = std::min(gain[i], ceiling);
        const float offer = barred[i] == 0 ? offered_[i] : -1.0F;
        kind[i] = std::max(std::min(kind[i], next), offer > kept ? next : 0);
        gain[i] = std::max(kept, offer);
      }
    }
  }

  /// The first of the pixels with this label that have the largest gain, or -1 if none offers
  /// anything. Their labels become zero. Gains that are not negative are ordered as their bits are.
  int take_best(std::array<int, CandidateTile::size>& labels, int label) const {
    std::array<int, CandidateTile::size> keys;
    static_assert(sizeof keys == sizeof gain);
    std::memcpy(keys.data(), gain.data(), sizeof keys);
    FEATINP_SIMD
    for (int i = 0; i < CandidateTile::size; ++i) {
      const int outside = -static_cast<int>(labels[i] != label);
      keys[i] |= outside;
      labels[i] &= outside;
    }
    const int best = largest_of(keys);
    FEATINP_SIMD
    for (int i = 0; i < CandidateTile::size; ++i)
      keys[i] = keys[i] == best ? -i : -CandidateTile::size;
    return best < 0 ? -1 : -largest_of(keys);
  }

 private:
  CandidateTile::Numbers offered_{};
};

inline int tile_rows_per_slice(const Domain& domain) {
  return (domain.rows().size + CandidateTile::height - 1) / CandidateTile::height;
}

/// The bands in which `for_tiles` goes through the rows of tiles.
inline Bands tile_bands(const Domain& domain) {
  return Bands({domain.slices().size * tile_rows_per_slice(domain),
                domain.columns().size * CandidateTile::height});
}

/// Each band calls make_body(band) once, and what that gives on each of its tiles.
template <class MakeBody>
void for_tiles(const Domain& domain, const MakeBody& make_body) {
  const Bands bands = tile_bands(domain);
  parallel_for(bands.count(), [&](int band) {
    auto body = make_body(band);
    vectorized([&] {
      for (int line = bands.start(band); line < bands.start(band + 1); ++line) {
        check_interrupt();
        const int z = line / tile_rows_per_slice(domain);
        const int y = line % tile_rows_per_slice(domain) * CandidateTile::height;
        for (int x = 0; x < domain.columns().size; x += segment_width)
          body(CandidateTile(domain, {z, y, x}));
      }
    });
  });
}

/// Writes the best feature of each pixel. Each band calls make_score() once; see TileBest::find.
template <class MakeScore>
void best_candidates(const Domain& domain, int kinds, const MakeScore& make_score,
                     CandidateMaps out) {
  for_tiles(domain, [&](int /*band*/) {
    return [&, score = make_score(), best = TileBest()](const CandidateTile& tile) mutable {
      best.find(tile, kinds, out.blocked, score);
      tile.write(best.gain, out.gain);
      tile.write(best.kind, out.kind);
    };
  });
}

/// Some cells of a Voronoi tessellation.
struct ChosenCells {
  const std::int32_t* labels;
  int count;  ///< Of all cells.
  std::vector<int> chosen;
};

/// The best point in each chosen cell, as kind · pixels + position, or -1. Ties go to the first
/// pixel. Only the tiles that meet those cells are scored.
template <class Score>
std::vector<std::int64_t> best_in_cells(const Domain& domain, int kinds,
                                        const std::uint8_t* blocked, const Score& score,
                                        const ChosenCells& cells) {
  struct Best {
    float gain = -1.0F;
    std::int32_t kind = 0;
    std::int64_t position = -1;

    void offer(const Best& other) {
      if (other.gain > gain || (other.gain == gain && other.position < position)) *this = other;
    }
  };
  std::vector<int> places(cells.count);  // In the list of the chosen, counted from one.
  for (std::size_t i = 0; i < cells.chosen.size(); ++i)
    places[cells.chosen[i]] = static_cast<int>(i) + 1;
  std::vector<std::vector<std::pair<int, Best>>> found(tile_bands(domain).count());
  for_tiles(domain, [&](int band) {
    return [&, &own = found[band], best = TileBest()](const CandidateTile& tile) mutable {
      const auto labels = tile.read(cells.labels, cells.labels[tile.position(0)]);
      std::array<int, CandidateTile::size> open;
      for (int i = 0; i < CandidateTile::size; ++i) open[i] = places[labels[i]];
      int place = largest_of(open);
      if (place > 0) best.find(tile, kinds, blocked, score);
      for (; place > 0; place = largest_of(open)) {
        const int i = best.take_best(open, place);
        if (i >= 0) own.emplace_back(place, Best{best.gain[i], best.kind[i], tile.position(i)});
      }
    };
  });
  std::vector<Best> best(cells.chosen.size());
  for (const auto& some : found) {
    for (const auto& [place, offer] : some) best[place - 1].offer(offer);
  }
  std::vector<std::int64_t> points;
  points.reserve(best.size());
  for (const Best& each : best)
    points.push_back(each.kind * domain.grid().pixels() + each.position);
  return points;
}

}  // namespace featinp::detail
