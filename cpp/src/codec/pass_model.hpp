// What a pass expects of its fresh samples, row by row. Encoder and decoder share all of it.
// Names and numbers are those of docs/fip-predicted.md.
#pragma once

#include <optional>
#include <vector>

#include "codec/passes.hpp"
#include "codec/token_tables.hpp"

namespace featinp::detail {

/// From the old sample before a fresh one: along the pass's axis, and then along the two others.
/// Each has a partner opposite to it.
inline constexpr std::array<Triple, 18> pair_offsets{{
    {2, 0, 0},
    {3, 0, 0},
    {1, 0, -1},
    {1, 0, 1},
    {1, -1, 0},
    {1, 1, 0},  //
    {2, 0, -1},
    {2, 0, 1},
    {2, -1, 0},
    {2, 1, 0},
    {1, 0, -2},
    {1, 0, 2},  //
    {1, -2, 0},
    {1, 2, 0},
    {1, -1, -1},
    {1, -1, 1},
    {1, 1, -1},
    {1, 1, 1},
}};

/// From a fresh sample to earlier ones. The first stands for the same place in the plane before.
inline constexpr std::array<Triple, 14> echo_offsets{{
    {0, 0, 0},
    {0, -1, 0},
    {0, -1, -1},
    {0, -1, 1},
    {-1, 0, 0},
    {-1, -1, 0},
    {-1, 1, 0},  //
    {-2, 0, 0},
    {0, -2, 0},
    {-1, 0, -1},
    {-1, 0, 1},
    {0, -1, -2},
    {0, -1, 2},
    {-3, 0, 0},
}};

/// A constant, the sizes in three rows, the bend and the slope.
inline constexpr int scale_terms = 6;
using ScaleWeights = std::array<Word, scale_terms>;
inline constexpr Word most_size = 1U << 15U;
inline constexpr int most_precision = 15;
inline constexpr Word unknown_context = 1;  ///< No scale leads to it.

template <std::size_t Count>
struct TapFilter {
  int listed = 0;     ///< The weights after so many are 0.
  int precision = 0;  ///< The weights' bits after the point.
  std::array<std::int32_t, Count> weights{};
};

using PairFilter = TapFilter<pair_offsets.size()>;
using EchoFilter = TapFilter<echo_offsets.size()>;

struct PassWeights {
  PairFilter pairs;
  EchoFilter echoes;
  ScaleWeights scale{};
};

/// The taps of a filter that are not zero, aimed at a row. Away from the first and last rows of a
/// slice, they only have to be moved on.
template <class Rows, std::size_t Count>
struct AimedTaps {
  std::array<Rows, Count> rows{};
  std::array<Word, Count> weights{};
  int count = 0;
  std::ptrdiff_t moved = 0;

  /// rows_of(k) gives a tap's rows, or null.
  template <class RowsOf>
  void aim(const TapFilter<Count>& filter, const RowsOf& rows_of) {
    count = 0;
    moved = 0;
    for (int k = 0; k < filter.listed; ++k) {
      if (filter.weights[k] == 0) continue;
      rows[count] = rows_of(k);
      if (rows[count]) weights[count++] = filter.weights[k];
    }
  }

  /// Calls finish(x, Σ weight · rows[x]) as `for_lanes` would.
  template <class Finish>
  void apply(int width, const Finish& finish) const {
    constexpr int half = lanes / 2;
    const int taps = count;
    const std::ptrdiff_t along = moved;
    for (std::ptrdiff_t x = 0; x < width; x += lanes) {
      // With a single inner loop, GCC would jam two taps into it and then fail to vectorise.
      Word first[half] = {};
      Word second[half] = {};
      for (int k = 0; k < taps; ++k) {
        const Word weight = weights[k];
        const Rows own = rows[k];
        FEATINP_SIMD
        for (int i = 0; i < half; ++i) first[i] += weight * own[along + x + i];
        FEATINP_SIMD
        for (int i = 0; i < half; ++i) second[i] += weight * own[along + x + half + i];
      }
      FEATINP_SIMD
      for (int i = 0; i < half; ++i) finish(x + i, first[i]);
      FEATINP_SIMD
      for (int i = 0; i < half; ++i) finish(x + half + i, second[i]);
    }
  }
};

/// Two rows of old samples, which lie opposite each other as seen from a fresh row.
struct RowPair {
  const Word* first;
  const Word* second;

  Word operator[](std::ptrdiff_t x) const { return first[x] + second[x]; }
  explicit operator bool() const { return first != nullptr; }
};

class OldSamples {
 public:
  OldSamples(const Pass& pass, const WordRows& plane) : pass_(pass), rows_(pass.old_rows(plane)) {
    nearest_[pass.axis] = 1;
    for (std::size_t k = 0; k < pair_offsets.size(); ++k) {
      offsets_[k][pass.axis] = pair_offsets[k][0];
      offsets_[k][pass.axis == 0 ? 1 : 0] = pair_offsets[k][1];
      offsets_[k][pass.axis == 2 ? 1 : 2] = pair_offsets[k][2];
    }
  }

  [[nodiscard]] const Pass& pass() const { return pass_; }
  [[nodiscard]] std::ptrdiff_t pitch() const { return rows_.pitch(); }

  /// Those after and before the samples of a fresh row.
  [[nodiscard]] RowPair nearest(int z, int y) const { return pair_at(nearest_, z, y); }
  [[nodiscard]] RowPair pair(int k, int z, int y) const { return pair_at(offsets_[k], z, y); }

 private:
  [[nodiscard]] const Word* held(int z, int y, int x) const {
    return rows_.row(std::clamp(z, 0, pass_.old[0] - 1), std::clamp(y, 0, pass_.old[1] - 1)) + x;
  }

  [[nodiscard]] RowPair pair_at(const Triple& offset, int z, int y) const {
    return {
        held(z + offset[0], y + offset[1], offset[2]),
        held(z + nearest_[0] - offset[0], y + nearest_[1] - offset[1], nearest_[2] - offset[2])};
  }

  Pass pass_;
  WordRows rows_;
  Triple nearest_{};
  std::array<Triple, pair_offsets.size()> offsets_{};
};

/// Guesses fresh samples from the old ones around them. Rows must come in order.
class Interpolation {
 public:
  Interpolation(const OldSamples& old, const PairFilter& filter) : old_(old), filter_(filter) {
    for (const Word weight : filter.weights) total_ += weight;
  }

  /// A *roughness* has the size of the bend in its lower half, and that of the slope in its upper.
  void guess(int z, int y, Word* guesses, Word* roughness) {
    constexpr int reach = 3;
    if (y > reach && y + reach < old_.pass().old[1]) {
      taps_.moved += old_.pitch();
    } else {
      taps_.aim(filter_, [&](int k) { return old_.pair(k, z, y); });
      nearest_ = old_.nearest(z, y);
    }
    const Word* after = nearest_.first + taps_.moved;
    const Word* before = nearest_.second + taps_.moved;
    taps_.apply(old_.pass().fresh[2], [=, total = total_, precision = filter_.precision](
                                          std::ptrdiff_t x, Word sum) {
      const Word start = before[x];
      const Word slope = after[x] - start;
      const Word rounding = (slope % 2 + 1) << precision;
      const Word bend = shifted_down(sum - total * (after[x] + start) + rounding, precision + 1);
      guesses[x] = start + shifted_down(slope, 1) + bend;
      roughness[x] = std::min<Word>(size_of(bend), 0xFFFF) | std::min<Word>(size_of(slope), 0xFFFF)
                                                                 << 16U;
    });
  }

 private:
  OldSamples old_;
  PairFilter filter_;
  Word total_ = 0;
  AimedTaps<RowPair, pair_offsets.size()> taps_;
  RowPair nearest_{};
};

/// What the fresh samples of one plane leave behind for later ones.
struct Traces {
  WordRows details;  ///< A decoded sample less its guess.
  WordRows sizes;    ///< Of the misses, smoothed along the row.
};

/// The traces that a pass can see.
struct History {
  Triple fresh;
  Traces own;
  std::optional<Traces> before;  ///< Those of the plane before.
  const Word* zeros;

  /// Null if there is no such row.
  [[nodiscard]] const Word* echo(int k, int z, int y) const {
    if (k == 0) return before ? before->details.row(z, y) : nullptr;
    z += echo_offsets[k][0];
    y += echo_offsets[k][1];
    if (z < 0 || y < 0 || y >= fresh[1]) return nullptr;
    return own.details.row(z, y) + echo_offsets[k][2];
  }

  [[nodiscard]] std::array<const Word*, 3> sizes(int z, int y) const {
    const WordRows& rows = own.sizes;
    const Word* in_front = z > 0 ? rows.row(z - 1, y) : zeros;
    const Word* first = y > 0 ? rows.row(z, y - 1) : in_front;
    const Word* in_first_slice = y > 1 ? rows.row(z, y - 2) : first;
    const Word* second = z > 0 ? in_front : in_first_slice;
    return {first, second, before ? before->sizes.row(z, y) : zeros};
  }

  /// The half-octaves of the size that each miss of a row is expected to have.
  void contexts(const ScaleWeights& scale, int z, int y, const Word* roughness, const Word* known,
                Word* out) const {
    for_lanes(fresh[2], [=, rows = sizes(z, y), c = scale](std::ptrdiff_t x) {
      const Word sum = 16 * c[0] + 4 * (c[1] * rows[0][x] + c[2] * rows[1][x] + c[3] * rows[2][x]) +
                       c[4] * (roughness[x] & 0xFFFFU) + c[5] * (roughness[x] >> 16U);
      const Word context =
          half_octaves(std::min<Word>(sum / 64 + 1, (1U << most_contexts / 2) - 1));
      out[x] = (context & known[x]) | (unknown_context & ~known[x]);
    });
  }
};

/// Adds to each guess what the details of earlier rows suggest, and then its miss. Rows must come
/// in order.
class Completion {
 public:
  /// `scratch` is a row.
  Completion(const History& history, const EchoFilter& filter, int shift, Word* scratch)
      : history_(history), filter_(filter), shift_(shift), scratch_(scratch) {}

  /// miss_of(x, expected) gives the miss of a sample.
  template <class MissOf>
  void complete(int z, int y, const Word* guesses, Word* samples, const MissOf& miss_of) {
    if (y > 2 && y + 1 < history_.fresh[1]) {
      taps_.moved += history_.own.details.pitch();
    } else {
      taps_.aim(filter_, [&](int k) { return history_.echo(k, z, y); });
    }
    const int width = history_.fresh[2];
    Word* details = history_.own.details.row(z, y);
    Word* size = scratch_;
    taps_.apply(width,
                [=, precision = filter_.precision, shift = shift_](std::ptrdiff_t x, Word sum) {
                  const Word guess = guesses[x];
                  const Word echoed = shifted_down(sum + (1U << precision) / 2, precision);
                  const Word miss = miss_of(x, guess + echoed);
                  const Word detail = echoed + (miss << shift);
                  details[x] = detail;
                  samples[x] = guess + detail;
                  size[x] = std::min(size_of(miss), most_size);
                });
    set_margins(details, width, 0, 0);
    size[-1] = size[width] = 0;
    Word* sizes = history_.own.sizes.row(z, y);
    for_lanes(width, [=](std::ptrdiff_t x) { sizes[x] = size[x - 1] + 2 * size[x] + size[x + 1]; });
  }

 private:
  History history_;
  EchoFilter filter_;
  int shift_;
  Word* scratch_;
  AimedTaps<const Word*, echo_offsets.size()> taps_;
};

}  // namespace featinp::detail
