// What the stored filter misses, learnt as the samples go by. Names and numbers are those of
// docs/fip-filtered.md.
#pragma once

#include <algorithm>
#include <array>
#include <cstdlib>
#include <vector>

#include "codec/filter.hpp"

namespace featinp::detail {

/// Filtered corrections count in this many parts of a step.
inline constexpr int step_bits = 6;
inline constexpr Integer step_parts = 1 << step_bits;

/// Two regressions on the earlier misses around a sample. One predicts its miss from theirs, and
/// one the size of what is then left from their sizes. Both learn by normalised least mean squares.
///
/// They learn only after each *batch* of a row. So most of the work on a batch does not have to
/// wait for the arithmetic code, and runs at the processor's full rate.
class MissModel {
 public:
  static constexpr int batch = 8;

  struct Forecast {
    Integer shift;
    Integer spread;  ///< Four times the size that is expected.
  };

  MissModel(Grid grid, int slices)
      : grid_(grid),
        traces_(grid.pixels() * std::min(slices, kept_slices)),
        columns_(std::size_t{lines} * (grid.width + 2 * side)),
        own_(grid.width + side) {
    const auto first_weight = [](FilterTap at) {
      return (3 << 22U) / (3 * at.back * at.back + 2 * (at.y * at.y + at.x * at.x));
    };
    for (int k = 0; k < window; ++k) {
      if (k % lines >= static_cast<int>(sources.size())) continue;
      const FilterTap from = sources[k % lines];
      size_weights_[k] = first_weight({from.back, from.y, k / lines - side});
    }
    for (int k = 0; k < side; ++k) size_weights_[window + k] = first_weight({0, 0, k - side});
  }

  /// `row` points at the row's place among the packed values.
  void start_row(int slice, int y, const Integer* row) {
    const int width = grid_.width;
    const auto traces_of = [&](FilterTap from) {
      return &traces_[from.row_start(grid_, (slice - from.back) % kept_slices + from.back, y)];
    };
    own_traces_ = traces_of({0, 0, 0});
    std::fill(own_.begin(), own_.end(), 0);
    const int* const zeros = own_.data();
    std::array<const int*, sources.size()> rows{};
    for (std::size_t line = 0; line < rows.size(); ++line) {
      const FilterTap from = sources[line];
      const bool is_missing = from.back > slice || (from.back == 0 && y == 0);
      rows[line] = is_missing ? zeros : traces_of(from);
    }
    // The first row has no slopes, which follows since its own values are still zero.
    const Integer* const above = y > 0 ? row - width : row;
    const Integer* const higher = y > 1 ? above - width : above;
    int* column = columns_.data();
    for (int place = -side; place < width + side; ++place, column += lines) {
      const int x = std::clamp(place, 0, width - 1);
      for (std::size_t line = 0; line < rows.size(); ++line) column[line] = rows[line][x];
      column[lines - 2] = held((above[x] - above[std::max(x - 1, 0)]) >> 2U);
      column[lines - 1] = held((above[x] - higher[x]) >> 2U);
    }
  }

  /// Sums the terms from earlier rows, for the samples from `first` up to `last`.
  void start_batch(int first, int last) {
    for (int x = first; x < last; ++x) {
      const int* const terms = window_of(x);
      Sums sums{1U << 11U, 0};
      for (int k = 0; k < window; ++k) add(sums, k, terms[k]);
      sums_[x % batch] = sums;
    }
  }

  [[nodiscard]] Forecast forecast(int x) const {
    Sums sums = sums_[x % batch];
    for (int k = 0; k < side; ++k) add(sums, window + k, own_[x + k]);
    return {static_cast<std::int32_t>(sums.misses) >> 12U, (sums.sizes >> 10U) + 4};
  }

  /// Nothing is learnt from a sample whose `spread` is given as 0.
  void record(int x, Integer miss, Integer spread) {
    own_[x + side] = own_traces_[x] = held(miss);
    spreads_[x % batch] = spread;
  }

  void learn_batch(int first, int last) {
    int total = 0;
    const int* const all = window_of(first);
    for (int k = 0; k < lines * (last - first + 2 * side); ++k) total += std::abs(all[k]);
    for (int x = first; x < last + side; ++x) total += std::abs(own_[x]);
    std::array<Rates, batch> rates{};
    for (int x = first; x < last; ++x) rates[x - first] = rates_of(x, total);
    Weights miss_weights = miss_weights_;
    Weights size_weights = size_weights_;
    for (int x = first; x < last; ++x) {
      const auto learn = [&, rate = rates[x - first]](int k, int term) {
        miss_weights[k] += rate.miss * term;
        size_weights[k] += rate.size * std::abs(term);
      };
      const int* const terms = window_of(x);
      for (int k = 0; k < window; ++k) learn(k, terms[k]);
      for (int k = 0; k < side; ++k) learn(window + k, own_[x + k]);
    }
    for (int k = 0; k < window + side; ++k) {
      miss_weights_[k] = std::clamp(miss_weights[k], -most_weight, most_weight);
      size_weights_[k] = std::clamp(size_weights[k], 0, most_weight);
    }
  }

 private:
  /// The earlier rows whose misses count. Two more lines have the slopes in the row above.
  static constexpr std::array<FilterTap, 6> sources{
      {{0, -1, 0}, {0, -2, 0}, {1, -1, 0}, {1, 0, 0}, {1, 1, 0}, {2, 0, 0}}};
  static constexpr int lines = 8;
  static constexpr int side = 2;  // How far the terms reach to the left and right.
  static constexpr int window = (2 * side + 1) * lines;
  static constexpr int kept_slices = 3;
  static constexpr int most_weight = 2 << 26U;

  /// Of the window, and then of the misses to the left. They have 26 bits of fraction.
  using Weights = std::array<int, window + side>;

  /// Only absurd misses make them wrap around.
  struct Sums {
    std::uint32_t misses;
    std::uint32_t sizes;
  };

  struct Rates {
    int miss;
    int size;
  };

  static int held(Integer term) {
    constexpr Integer most = 1 << 19U;
    return static_cast<int>(std::clamp(term, -most, most));
  }

  [[nodiscard]] const int* window_of(int x) const { return &columns_[std::size_t{lines} * x]; }

  void add(Sums& sums, int k, int term) const {
    sums.misses += static_cast<std::uint32_t>(miss_weights_[k] >> 14U) * term;
    sums.sizes += static_cast<std::uint32_t>(size_weights_[k] >> 14U) * std::abs(term);
  }

  /// Outliers count for less, and powers of two stand in for the norms.
  [[nodiscard]] Rates rates_of(int x, int total) const {
    const Integer spread = spreads_[x % batch];
    if (spread == 0) return {0, 0};
    const Integer miss = own_[x + side];
    const Integer most = spread / 2 + step_parts / 2;
    const Integer norm = total / 2 + 2 * spread + 256;
    const Integer surplus = std::min(4 * std::abs(miss) - spread, 4 * spread + 256);
    return {
        static_cast<int>(std::clamp(miss, -most, most) * (1 << 25U) >> exponent_of(norm * norm)),
        static_cast<int>(surplus * (1 << 18U) >> exponent_of((norm + 8 * spread) * (spread + 64)))};
  }

  Grid grid_;
  std::vector<int> traces_;  ///< The misses of the last slices.
  int* own_traces_ = nullptr;
  std::vector<int> columns_;  ///< Of all lines, so that a window is one stretch of memory.
  std::vector<int> own_;      ///< The misses of this row, after `side` zeros.
  std::array<Sums, batch> sums_{};
  std::array<Integer, batch> spreads_{};
  Weights miss_weights_{};
  Weights size_weights_{};
};

}  // namespace featinp::detail
