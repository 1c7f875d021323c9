// Names and numbers are those of docs/fip-filtered.md.
#include "codec/filter_stream.hpp"

#include <cmath>
#include <utility>

#include "base/require.hpp"
#include "codec/miss_model.hpp"
#include "codec/mixing.hpp"

namespace featinp::detail {
namespace {

constexpr Integer most_correction = step_parts << 32U;

/// Codes a miss in whole steps. Its size is counted out in shares of about the expected size.
class StepCode {
 public:
  template <class Coder>
  Integer code(Coder& coder, Integer steps, Integer spread, bool at_edge) {
    const int octave = exponent_of(spread);
    const Integer quarter = at_edge ? 4 : 4 * spread >> octave & 3;
    Counters& counters = counters_[5 * octave + quarter];
    const int shift = std::max(octave - 8, 0);
    const Integer size = std::abs(steps);
    Integer coded = 0;
    while (coded < longest && counters.more[coded].code(coder, size >> shift > coded)) ++coded;
    if (coded == longest) coded += code_whole(coder, (size >> shift) - longest, longer_);
    if (shift > 0) {
      Counter& upper_half = counters.upper_half[std::min<Integer>(coded, 2)];
      coded = 2 * coded + (upper_half.code(coder, (size >> (shift - 1) & 1) != 0) ? 1 : 0);
      coded = coded << (shift - 1) | code_raw(coder, size, shift - 1);
    }
    return coded != 0 && coder.code(steps < 0, even_odds) ? -coded : coded;
  }

  using Lengths = std::array<Counter, 37>;

  /// A number from 0 up.
  template <class Coder>
  static Integer code_whole(Coder& coder, Integer number, Lengths& lengths) {
    const auto longer = [&](int k, bool bit) { return lengths[k].code(coder, bit); };
    const auto second = [&](int /*k*/, bool bit) { return coder.code(bit, even_odds); };
    return code_positive(coder, std::max<Integer>(number, 0) + 1, longer, second) - 1;
  }

 private:
  static constexpr int longest = 20;
  static constexpr int octaves = 23;  // A spread is below 2²³.

  struct Counters {
    std::array<Counter, longest> more;
    std::array<Counter, 3> upper_half;
  };

  std::vector<Counters> counters_{std::size_t{5} * octaves};
  Lengths longer_{};
};

/// The slices of all planes count as one stack, so that a channel is predicted from those before.
class FilterCode {
 public:
  /// `grid` is that of a slice.
  FilterCode(Grid grid, int slices, const Flags& unknown)
      : grid_(grid),
        unknown_(unknown),
        values_(slices * grid.pixels()),
        sums_(grid.width),
        misses_(grid, slices) {}

  [[nodiscard]] const Integers& values() const { return values_; }

  /// An encoder gives the filter that takes over here, if any, and all `exact` numbers. A decoder
  /// gives neither.
  template <class Coder>
  void code_slice(Coder& coder, int slice, Filter filter, const double* exact) {
    if (renewed_.code(coder, !filter.empty())) {
      filter.resize(code_raw(coder, static_cast<Integer>(filter.size()), 6));
      expect(static_cast<int>(filter.size()) <= most_taps[std::min(slice, 2)]);
      for (Integer& weight : filter) {
        const Integer size = StepCode::code_whole(coder, std::abs(weight), weight_lengths_);
        expect(size <= most_filter_weight);
        weight = coder.code(weight < 0, even_odds) ? -size : size;
      }
      filter_ = std::move(filter);
    }
    for (int y = 0; y < grid_.height; ++y) {
      check_interrupt_at(std::size_t{1} * slice * grid_.height + y, 16);
      vectorized([&] { code_row(coder, slice, y, exact); });
    }
  }

 private:
  static constexpr Integer whole_weight = 1 << filter_bits;

  /// Applies the taps in earlier rows to a whole row. Returns the weights of the three samples to
  /// the left, which have to wait for their turn.
  std::array<Integer, 3> sum_earlier_rows(int slice, int y) {
    const int width = grid_.width;
    Integer* const sums = sums_.data();
    std::fill_n(sums, width, whole_weight / 2);
    std::array<Integer, 3> left{whole_weight, 0, 0};
    for (std::size_t k = 0; y > 0 && k < filter_.size(); ++k) {
      const FilterTap tap = filter_taps[k];
      const Integer weight = filter_[k];
      if (k > 0) left[0] -= weight;
      if (tap.back == 0 && tap.y == 0) {
        left[-1 - tap.x] += weight;
        continue;
      }
      const Integer* const line = &values_[tap.row_start(grid_, slice, y)];
      const int from = std::clamp(-tap.x, 0, width);
      const int to = std::clamp(width - tap.x, from, width);
      for (int x = 0; x < from; ++x) sums[x] += weight * line[0];
      FEATINP_SIMD
      for (int x = from; x < to; ++x) sums[x] += weight * line[x + tap.x];
      for (int x = to; x < width; ++x) sums[x] += weight * line[width - 1];
    }
    return left;
  }

  /// In the first row or column: the sample before it there, `gap` places back, plus a share of the
  /// change between the two in the slice before.
  [[nodiscard]] Integer along_edge(const Integer* sample, std::int64_t gap) const {
    const auto before = [&](const Integer* at) { return gap > 0 ? at[-gap] : 0; };
    if (filter_.size() <= std::size_t{most_taps[0]}) return before(sample);
    const Integer share = std::clamp<Integer>(filter_[most_taps[0]], 0, whole_weight);
    const Integer* const earlier = sample - grid_.pixels();
    return before(sample) + (share * (*earlier - before(earlier)) >> filter_bits);
  }

  template <class Coder>
  void code_row(Coder& coder, int slice, int y, const double* exact) {
    const std::int64_t start = slice * grid_.pixels() + std::int64_t{y} * grid_.width;
    left_ = sum_earlier_rows(slice, y);
    misses_.start_row(slice, y, &values_[start]);
    for (int first = 0; first < grid_.width; first += MissModel::batch) {
      const int last = std::min(first + MissModel::batch, grid_.width);
      misses_.start_batch(first, last);
      for (int x = first; x < last; ++x) code_sample(coder, start + x, y, x, exact);
      misses_.learn_batch(first, last);
    }
  }

  template <class Coder>
  void code_sample(Coder& coder, std::int64_t index, int y, int x, const double* exact) {
    Integer* const sample = &values_[index];
    const bool at_edge = x == 0 || y == 0;
    const auto [shift, spread] = misses_.forecast(x);
    Integer guess = sums_[x];
    if (at_edge) {
      guess = along_edge(sample, x > 0 ? 1 : std::min(y, 1) * grid_.width);
    } else {
      for (int k = 0; k < 3; ++k) guess += left_[k] * sample[-std::min(k + 1, x)];
      guess = (guess >> filter_bits) + shift;
    }
    guess = std::clamp(guess, -most_correction, most_correction);
    if (!unknown_.empty() && unknown_[index] != 0) {
      // The filter, left to itself, could grow without bound.
      *sample = at_edge ? guess : (sample[-1] + sample[-grid_.width]) >> 1U;
      misses_.record(x, 0, 0);
      return;
    }
    const Integer nearest =
        exact != nullptr ? (parts_of(exact[index]) - guess + step_parts / 2) >> step_bits : 0;
    const Integer miss = step_parts * steps_.code(coder, nearest, spread, at_edge);
    *sample = guess + miss;
    expect(std::abs(*sample) <= most_correction);
    misses_.record(x, miss, at_edge ? 0 : spread);
  }

  /// Rounded down, which leaves the nearest whole step from any guess as it is.
  static Integer parts_of(double steps) {
    const double parts = steps * step_parts;
    const auto whole = static_cast<Integer>(parts);
    return whole - (static_cast<double>(whole) > parts ? 1 : 0);
  }

  Grid grid_;
  const Flags& unknown_;
  Integers values_;
  Integers sums_;
  std::array<Integer, 3> left_{};
  Filter filter_;
  MissModel misses_;
  StepCode steps_;
  Counter renewed_;
  StepCode::Lengths weight_lengths_{};
};

}  // namespace

Bytes write_filtered(Grid grid, int slices, const Stack& exact, const Flags& unknown) {
  const auto fits = [](double steps) { return std::abs(steps) <= 0x1p31; };
  require(std::all_of(exact.begin(), exact.end(), fits), "a correction is too large");
  const Grid slice_grid{grid.height / slices, grid.width};
  const auto all = static_cast<int>(exact.size() / slice_grid.pixels());
  // The channels of an image are predicted from each other, and those of a volume are not.
  const int run = slices > 1 ? slices : all;
  RangeEncoder encoder;
  FilterCode code(slice_grid, all, unknown);
  for (int slice = 0; slice < all; ++slice) {
    const int back = slice % run;
    Filter filter;
    if (back <= 2) {
      filter = fit_filter(slice_grid, slice, back < 2 ? slice + 1 : slice - back + run, back,
                          exact.data(), unknown.empty() ? nullptr : unknown.data());
    }
    code.code_slice(encoder, slice, std::move(filter), exact.data());
  }
  return encoder.finish();
}

void add_filtered(ByteSpan stream, Grid grid, int slices, double step, const Flags& unknown,
                  Stack& values) {
  const Grid slice_grid{grid.height / slices, grid.width};
  const auto all = static_cast<int>(values.size() / slice_grid.pixels());
  RangeDecoder decoder(stream);
  FilterCode code(slice_grid, all, unknown);
  for (int slice = 0; slice < all; ++slice) code.code_slice(decoder, slice, {}, nullptr);
  decoder.finish();
  for (std::size_t i = 0; i < values.size(); ++i)
    values[i] += step * (static_cast<double>(code.values()[i]) / step_parts);
}

}  // namespace featinp::detail
