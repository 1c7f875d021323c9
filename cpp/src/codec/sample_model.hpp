// The code for a plane of integers: exact samples, corrections, or the marks of unknown samples.
// Names and numbers are those of docs/fip-samples.md.
#pragma once

#include <array>
#include <cstdlib>
#include <vector>

#include "base/grid.hpp"
#include "codec/mixing.hpp"

namespace featinp::detail {

/// Asks whether a sample is one of its neighbours' values, which suits steps and flat areas, and
/// then walks outwards from a blend of predictors, which suits slopes. It learns across planes.
class SampleModel {
 public:
  static constexpr Integer most = Integer{1} << 34U;

  SampleModel()
      : by_pattern_(stages * patterns),
        by_distance_(stages * distances * (walked_scales + 1)),
        by_differences_(stages * differences_of_four),
        by_step_((longest_walk + asked_neighbours) * (walked_scales + 1) * fractions),
        by_value_(stages * small_values * (walked_scales + 1)),
        by_length_(scales * lengths),
        by_second_(scales * lengths),
        mixers_(stages, {{30, 30, 30, 15, 10, 0}, 60}) {}

  /// In raster order. A decoder passes zeros. A `skipped` sample, if there are any, is not coded
  /// and takes the value of the one before it.
  template <class Coder>
  void code(Coder& coder, Grid grid, const std::uint8_t* skipped, Integer* plane) {
    const std::int64_t width = grid.width;
    std::vector<Misses> misses(2 * (width + 3));
    for (int y = 0; y < grid.height; ++y) {
      check_interrupt_at(y, 16);
      Integer* const row = &plane[y * width];
      Misses* const missed = &misses[y % 2 * (width + 3) + 2];
      const Misses* const missed_above = &misses[(y + 1) % 2 * (width + 3) + 2];
      for (std::int64_t x = 0; x < width; ++x) {
        const Near n = neighbours(row, width, y, x);
        const Integer west = n[0];
        const bool flat = std::all_of(n.begin(), n.end(), [&](Integer one) { return one == west; });
        const auto stays_flat = [&] {
          const bool calm = missed_above[x][predictors] + missed[x - 2][predictors] == 0;
          return flat_[(west == 0 ? 2 : 0) + (calm ? 1 : 0)].code(coder, row[x] == west);
        };
        missed[x] = {};
        if ((skipped != nullptr && skipped[y * width + x] != 0) || (flat && stays_flat())) {
          row[x] = west;
          continue;
        }
        const Guesses guessed = guesses(n);
        const Context context = blend(n, guessed, missed + x, missed_above + x);
        row[x] = code_sample(coder, row[x], context, flat);
        expect(std::abs(row[x]) <= most);
        for (int k = 0; k < predictors; ++k) missed[x][k] = std::abs(8 * row[x] - guessed[k]);
        missed[x][predictors] = std::abs(8 * row[x] - context.mean);
      }
    }
  }

 private:
  static constexpr int predictors = 8;
  static constexpr int stages = 6;
  static constexpr int scales = 76;   // Half-octaves of a spread, up to that of the widest numbers.
  static constexpr int lengths = 38;  // Of such a number, in bits.
  /// Below this scale, so many candidates around the mean are asked for one by one.
  static constexpr int walked_scales = 14;
  static constexpr int longest_walk = 21;
  /// The neighbours whose values are asked for before the walk.
  static constexpr int asked_neighbours = 3;

  // A question about a candidate has five contexts. Their sizes follow from these numbers.
  static constexpr int patterns = 1 << 10;   // Which of the ten neighbours equal the candidate.
  static constexpr int distances = 24;       // From the mean, in quarters of the spread.
  static constexpr int most_difference = 2;  // From each of the four nearest neighbours.
  static constexpr int differences_each = 2 * most_difference + 1;
  static constexpr int differences_of_four =
      differences_each * differences_each * differences_each * differences_each;
  static constexpr int fractions = 4;  // Of the distance from the mean, in quarters of a level.
  static constexpr int most_small_value = 3;  // Corrections and marks are mostly this near to zero.
  static constexpr int small_values = 2 * most_small_value + 1;

  /// West, north, north-east, north-west, and then the six beyond those.
  using Near = std::array<Integer, 10>;
  using Guesses = std::array<Integer, predictors>;
  /// What each predictor, and then their blend, has missed a sample by, in eighths.
  using Misses = std::array<Integer, predictors + 1>;

  struct Context {
    Near near;
    Integer mean;  ///< In eighths, like the spread.
    Integer spread;
    int scale;  ///< Half-octaves of the spread.
  };

  /// A number's place in [-limit, limit], to which it is clamped.
  static Integer clamped_index(Integer number, Integer limit) {
    return std::clamp(number, -limit, limit) + limit;
  }

  template <class Coder>
  bool ask(Coder& coder, Integer value, Integer candidate, int stage, int step,
           const Context& context) {
    const Near& near = context.near;
    Integer pattern = stage;
    for (const Integer other : near) pattern = 2 * pattern + (other == candidate ? 1 : 0);
    Integer differences = stage;
    for (int i = 0; i < 4; ++i) {
      differences =
          differences_each * differences + clamped_index(near[i] - candidate, most_difference);
    }
    const Integer offset = std::abs(8 * candidate - context.mean);
    const Integer distance = std::min<Integer>(4 * offset / (context.spread + 4), distances - 1);
    const auto scaled = [&](Integer index) {
      return index * (walked_scales + 1) + std::min(context.scale, walked_scales);
    };
    const std::array<Counter*, 5> counters{
        &by_pattern_[pattern], &by_distance_[scaled(distances * stage + distance)],
        &by_differences_[differences],
        &by_step_[scaled(Integer{fractions} * step + offset % 8 / 2)],
        &by_value_[scaled(small_values * stage + clamped_index(candidate, most_small_value))]};
    return code_mixed(coder, value == candidate, mixers_[stage], counters,
                      {0, 0, 0, 0, 0, log_unit});
  }

  template <class Coder>
  Integer code_sample(Coder& coder, Integer value, const Context& context, bool is_not_west) {
    const Near& near = context.near;
    const auto among_first = [&](int count, Integer candidate) {
      return std::find(near.begin(), near.begin() + count, candidate) != near.begin() + count;
    };
    for (int i = is_not_west ? 1 : 0; i < asked_neighbours; ++i) {
      if (!among_first(i, near[i]) && ask(coder, value, near[i], i, i, context)) return near[i];
    }
    // The mean, rounded half up. The shift makes it positive, so that the division rounds down.
    const Integer shifted = context.mean + 4 + 16 * 8 * most;
    const Integer centre = shifted / 8 - 16 * most;
    const int first_way = shifted % 8 >= 4 ? 1 : -1;
    const int walk = context.scale < walked_scales ? longest_walk : 1;
    for (int step = 0; step < walk; ++step) {
      const Integer candidate =
          centre + (step % 2 == 1 ? first_way : -first_way) * ((step + 1) / 2);
      const int stage = asked_neighbours + std::min((step + 2) / 3, 2);
      if (!among_first(asked_neighbours, candidate) &&
          ask(coder, value, candidate, stage, asked_neighbours + step, context)) {
        return candidate;
      }
    }
    const bool above = coder.code(value > centre, even_odds);
    const int row = context.scale * lengths;
    const Integer beyond = code_positive(
        coder, std::max<Integer>(std::abs(value - centre) - walk / 2, 1),
        [&](int k, bool bit) { return by_length_[row + k].code(coder, bit); },
        [&](int k, bool bit) { return by_second_[row + k].code(coder, bit); });
    return centre + (above ? 1 : -1) * (beyond + walk / 2);
  }

  static Near neighbours(const Integer* row, std::int64_t width, int y, std::int64_t x) {
    if (y >= 2 && x >= 2 && x + 2 < width) {
      const Integer* const up = row + x - width;
      return {row[x - 1], up[0],         up[1], up[-1], row[x - 2],
              up[-width], up[1 - width], up[2], up[-2], up[-1 - width]};
    }
    const Integer first = y > 0 ? row[-width] : 0;
    const Integer west = x > 0 ? row[x - 1] : first;
    const auto above = [&](int up, int right) {
      const std::int64_t column = std::clamp<std::int64_t>(x + right, 0, width - 1);
      return y == 0 ? west : row[column - std::min(up, y) * width];
    };
    return {west,        above(1, 0), above(1, 1), above(1, -1), x >= 2 ? row[x - 2] : west,
            above(2, 0), above(2, 1), above(1, 2), above(1, -2), above(2, -1)};
  }

  static Guesses guesses(const Near& n) {
    const Integer plane = 8 * (n[0] + n[1] - n[3]);
    const Integer bend = n[0] - n[4] + n[8] - n[3] + n[1] - n[5] + n[9] - n[3];
    return {8 * n[0],
            8 * n[1],
            plane,
            8 * (n[0] + n[2] - n[1]),
            8 * (n[1] + n[2] - n[6]),
            4 * (n[0] + n[2]),
            plane + 2 * bend,
            0};
  }

  /// `here` and `above` point at this sample's place in its own row of misses, and in the last.
  static Context blend(const Near& n, const Guesses& guessed, const Misses* here,
                       const Misses* above) {
    Misses lately{};
    for (int k = 0; k <= predictors; ++k) {
      lately[k] = 2 * (here[-1][k] + above[0][k] + above[1][k]) + here[-2][k] + above[-1][k];
    }
    const Integer best = *std::min_element(lately.begin(), lately.end() - 1) + 8;
    Integer sum = 0;
    Integer total = 0;
    for (int k = 0; k < predictors; ++k) {
      const Integer share = 256 * best / (lately[k] + 8);
      const Integer weight = k == predictors - 1 && std::abs(n[0]) > 8 ? 0 : share * share + 1;
      sum += weight * guessed[k];
      total += weight;
    }
    const Integer spread = lately[predictors] / 8;
    return {n, sum / total, spread,
            static_cast<int>(std::min<Integer>(fixed_log(spread + 1) / 128, scales - 1))};
  }

  std::array<Counter, 4> flat_{};
  std::vector<Counter> by_pattern_, by_distance_, by_differences_, by_step_, by_value_;
  std::vector<Counter> by_length_, by_second_;
  std::vector<Regression<6>> mixers_;
};

}  // namespace featinp::detail
