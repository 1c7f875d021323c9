// The code for the quantised details of layers. Names and numbers are those of docs/fip-layers.md.
#pragma once

#include <array>
#include <cmath>
#include <cstdlib>
#include <utility>
#include <vector>

#include "codec/layers.hpp"
#include "codec/mixing.hpp"
#include "codec/sample_model.hpp"

namespace featinp::detail {

/// Codes a plane from coarse to fine. A level's size is predicted from those of the earlier ones
/// around it: in its own band, in the other bands of its spacing, at twice the spacing, in the
/// plane before, and in the slices nearby. The model learns across slices and planes.
class DetailModel {
 public:
  explicit DetailModel(const Layers& layers) : layers_(layers), levels_(layers.pixels()) {}

  /// Returns the levels. An encoder gives the `details` in steps, and what a bit costs in squared
  /// steps, by which it chooses the levels; a decoder gives zeros.
  template <class Coder>
  const Integers& code(Coder& coder, const double* details, double price) {
    if (planes_ > 0) prior_levels_ = std::exchange(levels_, Integers(levels_.size()));
    const auto code_slices = [&](int first, int pitch) {
      for (int slice = first; slice < layers_.slices(); slice += pitch) {
        check_interrupt_at(slice / pitch, 256);
        enter(slice, first, pitch);
        code_band(coder, band(0, layers_.top()), details, price);
        for (int spacing = layers_.top() / 2; spacing > 0; spacing /= 2) {
          for (int kind = 1; kind <= 3; ++kind)
            code_band(coder, band(kind, spacing), details, price);
        }
      }
    };
    code_slices(0, layers_.top_of_slices());
    for (int spacing = layers_.top_of_slices() / 2; spacing > 0; spacing /= 2)
      code_slices(spacing, 2 * spacing);
    ++planes_;
    return levels_;
  }

 private:
  static constexpr int margin = 3;            // The farthest site that a level adds to.
  static constexpr int most_size = 1 << 20U;  // Larger levels count as this in a context.
  static constexpr int totals = 64;
  static constexpr int tiers = 4;
  static constexpr int groups = 32 * tiers;

  /// Weighted sums of the sizes of earlier levels.
  struct Activity {
    int near, far, kin, parent, prior, beside;
  };

  /// The slice that is being coded, and the levels of others. Those that are missing are null.
  struct Slice {
    std::int64_t origin;
    int tier;  ///< 0 in the coarsest layer through the slices, and else 1 to 3 from the finest on.
    Integer* levels;
    const Integer* of_prior_plane;
    const Integer* earlier;                ///< The one before it in its layer.
    std::array<const Integer*, 2> beside;  ///< Those that it is interpolated from.
  };

  /// The pixels that are new at one spacing in rows (1), columns (2) or both (3); 0 is the first.
  struct Band {
    int kind;
    int spacing;
    Grid sites;
  };

  using Mixer = Regression<11>;
  using Inputs = Mixer::Inputs;

  struct Context {
    Inputs inputs;
    Integer total;
    int group;
  };

  static int sign_of(Integer level) { return (level > 0 ? 1 : 0) + (level < 0 ? 2 : 0); }

  static double bits_of(Integer probability) {
    return 16 - static_cast<double>(fixed_log(probability)) / log_unit;
  }

  static int size_of(Integer level) {
    return static_cast<int>(std::min<Integer>(std::abs(level), most_size));
  }

  /// Its layer has the slices from `first` on, at this pitch.
  void enter(int slice, int first, int pitch) {
    const std::int64_t size = layers_.grid().pixels();
    const auto levels_of = [&](int other) {
      return other >= 0 && other < layers_.slices() ? &levels_[other * size] : nullptr;
    };
    slice_ = {slice * size, 0, levels_of(slice), nullptr, levels_of(slice - pitch), {}};
    if (planes_ > 0) slice_.of_prior_plane = &prior_levels_[slice * size];
    if (first == 0) return;
    slice_.tier = std::min(1 + exponent_of(first), tiers - 1);
    slice_.beside = {levels_of(slice - first), levels_of(slice + first)};
  }

  [[nodiscard]] Band band(int kind, int spacing) const {
    const auto count = [&](int extent, int first) {
      return extent > first
                 ? static_cast<int>((extent - first - 1) / (std::int64_t{2} * spacing)) + 1
                 : 0;
    };
    const Grid grid = layers_.grid();
    return {kind,
            spacing,
            {count(grid.height, kind % 2 * spacing), count(grid.width, kind / 2 * spacing)}};
  }

  [[nodiscard]] std::int64_t pixel(const Band& band, int y, int x) const {
    return ((std::int64_t{2} * y + band.kind % 2) * layers_.grid().width + 2 * x + band.kind / 2) *
           band.spacing;
  }

  Activity& activity(const Band& band, int y, int x) {
    return activities_[std::int64_t{y + margin} * (band.sites.width + 2 * margin) + x + margin];
  }

  /// Starts the activities of a band from the levels of other bands.
  void gather(const Band& own) {
    activities_.assign(
        std::size_t{1} * (own.sites.height + 2 * margin) * (own.sites.width + 2 * margin), {});
    const auto for_levels = [&](const Integer* levels, const Band& other, const auto& visit) {
      for (int y = 0; levels != nullptr && y < other.sites.height; ++y) {
        for (int x = 0; x < other.sites.width; ++x) {
          if (const Integer level = levels[pixel(other, y, x)]; level != 0)
            visit(y, x, size_of(level));
        }
      }
    };
    const auto spread_to = [&](int Activity::* sum) {
      return [&, sum](int y, int x, int size) {
        for (int i = -1; i <= 1; ++i) {
          for (int j = -1; j <= 1; ++j) {
            activity(own, y + i, x + j).*sum += size * (i == 0 && j == 0 ? 4 : 1);
          }
        }
      };
    };
    for (const Integer* levels : {slice_.of_prior_plane, slice_.earlier})
      for_levels(levels, own, spread_to(&Activity::prior));
    for (const Integer* levels : slice_.beside)
      for_levels(levels, own, spread_to(&Activity::beside));
    for (int kind = 1; kind < own.kind; ++kind) {
      for_levels(slice_.levels, band(kind, own.spacing), spread_to(&Activity::kin));
    }
    if (own.kind == 0) return;
    for_levels(slice_.levels, band(own.kind, 2 * own.spacing), [&](int y, int x, int size) {
      // A parent lies between its children along the axes in which the band is new, and else on
      // one.
      for (int i = -1; i <= 1 + own.kind % 2; ++i) {
        for (int j = -1; j <= 1 + own.kind / 2; ++j) {
          const bool inner = i >= 0 && i <= own.kind % 2 && j >= 0 && j <= own.kind / 2;
          activity(own, 2 * y + i, 2 * x + j).parent += size * (inner ? 3 : 1);
        }
      }
    });
  }

  // Decision 0 is whether the level is not zero, and decision k + 1 whether it has over k + 1 bits.
  std::array<Counter*, 2> counters(const Context& context, int decision) {
    const int kind = std::min(decision, 3);
    const Integer surplus = context.total - std::max(decision - 3, 0) * log_unit;
    const Integer total = std::clamp<Integer>(surplus / 64, 0, totals - 1);
    return {&by_total_[kind * totals + total],
            &by_group_[(kind * groups + context.group) * 8 + std::min<Integer>(total / 5, 7)]};
  }

  static Inputs inputs(const Context& context, int decision) {
    if (decision < 2) return context.inputs;
    const Integer surplus =
        std::clamp(context.total - (decision + 4) * log_unit, -4 * log_unit, 4 * log_unit);
    return {0, 0, log_unit, 0, 0, 0, 0, 0, surplus, context.inputs[9], 0};
  }

  double bits(const Context& context, int decision, bool bit) {
    Inputs all = inputs(context, decision);
    const auto known = counters(context, decision);
    for (std::size_t i = 0; i < known.size(); ++i) all[i] = known[i]->evidence();
    const Integer one = mixers_[std::min(decision, 2)].predict(all);
    return bits_of(bit ? one : 65536 - one);
  }

  template <class Coder>
  Integer code_size(Coder& coder, Integer size, const Context& context, bool is_not_zero) {
    const auto decide = [&](int decision, bool bit) {
      return code_mixed(coder, bit, mixers_[std::min(decision, 2)], counters(context, decision),
                        inputs(context, decision));
    };
    if (!is_not_zero && !decide(0, size > 0)) return 0;
    const auto second = [&](int k, bool bit) {
      return by_second_[std::clamp<Integer>(context.total / 128 - 2 * k + 16, 0, totals - 1)].code(
          coder, bit);
    };
    return code_positive(coder, size, [&](int k, bool bit) { return decide(k + 1, bit); }, second);
  }

  /// The nearest level, or for 1 and 2 the one below if the bits saved are worth more than the
  /// error. Going from n to n - 1 adds 2 · exact - (2n - 1) to the squared error, in steps.
  Integer chosen_size(double exact, double price, const Context& context, bool is_not_zero) {
    Integer size = std::llround(std::min(exact, static_cast<double>(SampleModel::most)));
    if (size == 2 &&
        2 * exact - 3 < price * (bits(context, 1, true) - bits(context, 1, false) + 1)) {
      size = 1;
    }
    if (is_not_zero) return std::max<Integer>(size, 1);
    if (size != 1) return size;
    const double dearer =
        bits(context, 0, true) + bits(context, 1, false) + 1 - bits(context, 0, false);
    return (2 * exact - 1) / price < dearer ? 0 : 1;
  }

  template <class Coder>
  Integer code_site(Coder& coder, const Activity& around, int group, bool irregular, double exact,
                    double price) {
    const auto [near, far, kin, parent, prior, beside] = around;
    const bool quiet = (near | far | kin | parent | prior | beside) == 0;
    if (quiet) {
      Counter& counter = quiet_[2 * group + (planes_ > 0 ? 1 : 0)];
      // What a level of one takes off the squared error, in bits.
      const double worth = (2 * exact - 1) / price;
      if (!counter.code(coder, worth > 0 && worth > bits_of(counter.probability()) + 2)) return 0;
    }
    const auto scaled = [](Integer sum) { return fixed_log(sum + 2) - log_unit; };
    const Integer total =
        scaled(Integer{3} * near + Integer{2} * far + kin + parent + prior + beside / 4);
    const Context context{{0, 0, log_unit, scaled(near), scaled(far), scaled(kin), scaled(parent),
                           scaled(prior), total, irregular ? log_unit : 0, scaled(beside)},
                          total,
                          group};
    return code_size(coder, chosen_size(exact, price, context, quiet), context, quiet);
  }

  void add_to_later_sites(const Band& own, int y, int x, int size) {
    // An edge that this band sees runs across the axis in which the band is new.
    activity(own, y, x + 1).near += size * (own.kind == 1 ? 3 : 2);
    activity(own, y + 1, x).near += size * (own.kind == 2 ? 3 : 2);
    activity(own, y + 1, x - 1).near += size;
    activity(own, y + 1, x + 1).near += size;
    for (const auto& [i, j] :
         {std::pair{0, 2}, {2, 0}, {1, -2}, {1, 2}, {2, -1}, {2, 1}, {0, 3}, {3, 0}}) {
      activity(own, y + i, x + j).far += size;
    }
  }

  template <class Coder>
  void code_band(Coder& coder, const Band& own, const double* details, double price) {
    gather(own);
    Integer* const levels = slice_.levels;
    const Integer* const alike = planes_ > 0 ? slice_.of_prior_plane : slice_.earlier;
    const int fineness = static_cast<int>(std::min<Integer>(fixed_log(own.spacing) / log_unit, 3));
    for (int y = 0; y < own.sites.height; ++y) {
      check_interrupt_at(y, 64);
      for (int x = 0; x < own.sites.width; ++x) {
        const std::int64_t at = pixel(own, y, x);
        if (!layers_.is_present(slice_.origin + at)) continue;
        const bool irregular = layers_.is_irregular(slice_.origin + at);
        const int group = 32 * slice_.tier + 8 * fineness + (irregular ? 4 : 0) + own.kind;
        const double detail = details[slice_.origin + at];
        const Integer size =
            code_site(coder, activity(own, y, x), group, irregular, std::abs(detail), price);
        if (size == 0) continue;
        const int signs = 9 * sign_of(x > 0 ? levels[pixel(own, y, x - 1)] : 0) +
                          3 * sign_of(y > 0 ? levels[pixel(own, y - 1, x)] : 0) +
                          sign_of(alike != nullptr ? alike[at] : 0);
        Counter& negative = by_signs_[27 * (4 * slice_.tier + own.kind) + signs];
        levels[at] = negative.code(coder, detail < 0) ? -size : size;
        add_to_later_sites(own, y, x, size_of(size));
      }
    }
  }

  const Layers& layers_;
  Integers levels_;
  Integers prior_levels_;
  std::vector<Activity> activities_;
  int planes_ = 0;
  Slice slice_{};

  std::array<Counter, std::size_t{2} * groups> quiet_{};
  std::array<Counter, std::size_t{4} * totals> by_total_{};
  std::array<Counter, std::size_t{4} * groups * 8> by_group_{};
  std::array<Counter, totals> by_second_{};
  std::array<Counter, std::size_t{4} * tiers * 27> by_signs_{};
  std::array<Mixer, 3> mixers_{{{{30, 30, -100, 20, 10, 10, 5, 5, 20, 0, 0}, 60},
                                {{30, 30, -100, 10, 5, 5, 5, 5, 20, 0, 0}, 60},
                                {{50, 30, 0, 0, 0, 0, 0, 0, 20, 0, 0}, 60}}};
};

}  // namespace featinp::detail
