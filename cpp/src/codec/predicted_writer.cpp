#include "codec/predicted_writer.hpp"

#include <functional>
#include <limits>
#include <optional>

#include "base/execution.hpp"
#include "codec/code_ranks.hpp"
#include "codec/miss_writer.hpp"
#include "codec/pass_fit.hpp"
#include "codec/pass_memory.hpp"

namespace featinp::detail {
namespace {

/// Puts the words of a plane into a row: `count` of them, from a place in the tile's samples on.
using LoadRow =
    std::function<void(int plane, std::int64_t first, std::int64_t stride, int count, Word* row)>;

/// row[x] = word_of(samples[x · stride]).
template <class Sample, class WordOf>
void load_words(const Sample* samples, std::int64_t stride, int count, Word* row, WordOf word_of) {
  if (stride != 1) {
    for (int x = 0; x < count; ++x) row[x] = word_of(samples[x * stride]);
    return;
  }
  vectorized([=] {
    FEATINP_SIMD
    for (int x = 0; x < count; ++x) row[x] = word_of(samples[x]);
  });
}

template <std::size_t Count>
void write_taps(BitWriter& out, const TapFilter<Count>& filter) {
  out.natural(filter.listed);
  if (filter.listed > 0) out.bits(filter.precision, 4);
  for (int k = 0; k < filter.listed; ++k) out.integer(filter.weights[k]);
}

/// Each plane starts with the original samples, and ends with those that a decoder gets.
class PassWriter {
 public:
  /// `plain` has the fields before the axes.
  PassWriter(const PredictedTile& tile, int planes, int shift, BitWriter plain)
      : tile_(tile),
        box_(tile.box),
        effort_(tile.thorough ? thorough_fit : quick_fit),
        shift_(shift),
        plain_(std::move(plain)),
        block_(words_for(box_.extents, planes)),
        memory_(box_.extents, planes, block_),
        misses_(block_, product(tile.box) * planes) {
    for (int p = 0; p < planes; ++p) planes_.push_back(block_.take_rows(box_.extents));
  }

  PredictedStreams write(const TileStrides& strides, const LoadRow& load) {
    load_planes(strides, load);
    split_planes();
    for (const WordRows& plane : planes_) {
      plain_.bits(plane.row(0, 0)[0], 32);
      repeat_ends(plane.row(0, 0), 1);
    }
    for (std::size_t k = passes_.size(); k-- > 0;) {
      for (std::size_t p = 0; p < planes_.size(); ++p) {
        check_interrupt();
        const WordRows fresh = fresh_[k * planes_.size() + p];
        code(passes_[k], p, fresh);
        if (k > 0) passes_[k].merge(planes_[p], fresh);
      }
    }
    return {plain_.finish(), misses_.finish(tile_.thorough)};
  }

 private:
  using Memory = PassMemory<3, 1>;

  /// Fresh columns take the most room if they are split off first.
  static std::size_t words_for(const Triple& extents, int planes) {
    std::size_t of_plane = WordRows::words(extents);
    for (int step = 1; step < extents[2]; step *= 2) {
      of_plane += WordRows::words(Pass::ending_with(extents, {1, 1, step}, 2).fresh);
    }
    return planes * of_plane + Memory::words(extents, planes) +
           MissWriter::words(product(extents) * planes);
  }

  void load_planes(TileStrides strides, const LoadRow& load) {
    const auto [depth, height, width] = box_.extents;
    std::swap(strides[1 + box_.swapped], strides[3]);
    const auto [per_channel, per_slice, per_row, per_column] = strides;
    for (int p = 0; p < static_cast<int>(planes_.size()); ++p) {
      const std::int64_t first = per_channel * (p % tile_.channels);
      for (int z = 0; z < depth; ++z) {
        for (int y = 0; y < height; ++y) {
          load(p, first + z * per_slice + y * per_row, per_column, width, planes_[p].row(z, y));
        }
      }
    }
  }

  /// Takes away half of the samples again and again, along the axis that then is the smoothest.
  void split_planes() {
    const std::size_t judged = std::min<std::size_t>(planes_.size(), 4);
    Triple steps{1, 1, 1};
    std::array<double, 3> costs{};
    const auto judge = [&](int axis) {
      const Triple left = extents_at(box_.extents, steps);
      costs[axis] = left[axis] > 1 ? 0 : std::numeric_limits<double>::infinity();
      for (std::size_t p = 0; left[axis] > 1 && p < judged; ++p) {
        costs[axis] += cost_of_halving(planes_[p].every(steps), left, axis, shift_, effort_);
      }
    };
    for (const int axis : {0, 1, 2}) judge(axis);
    while (product(extents_at(box_.extents, steps)) > 1) {
      const auto axis =
          static_cast<int>(std::min_element(costs.begin(), costs.end()) - costs.begin());
      plain_.bits(axis, 2);
      const Pass& pass = passes_.emplace_back(Pass::ending_with(box_.extents, steps, axis));
      for (const WordRows& plane : planes_) {
        Word* spare = axis == 2 ? block_.take(WordRows::words(pass.fresh)) : nullptr;
        pass.split(plane, fresh_.emplace_back(pass.fresh_rows(plane, spare)));
      }
      steps = pass.steps;
      judge(axis);
    }
  }

  [[nodiscard]] WordRows known_rows(const Pass& pass, std::size_t p) const {
    if (tile_.unknown == nullptr) return memory_.all_known();
    const WordRows known(memory_.arrays[2], pass.fresh);
    const std::uint8_t* unknown = tile_.unknown + product(box_.extents) * (p % tile_.channels);
    for_fresh_rows(pass,
                   [&](int z, int y) { pass.mark_known(box_, unknown, z, y, known.row(z, y)); });
    return known;
  }

  /// Each of the three stages is fitted to what the one before it leaves.
  void code(const Pass& pass, std::size_t p, const WordRows& fresh) {
    constexpr int least_fitted = 512;
    const WordRows known = known_rows(pass, p);
    const WordRows guesses(memory_.arrays[0], pass.fresh);
    const WordRows& misses = guesses;  // They take their places.
    const WordRows roughness(memory_.arrays[1], pass.fresh);
    const History history = memory_.history(pass, p);
    const OldSamples old(pass, planes_[p]);
    const int width = pass.fresh[2];
    const int shift = shift_;
    const auto steps_in = [shift](Word error) {
      return shifted_down(error + (1U << shift) / 2, shift);
    };
    PassWeights weights = usual_weights(shift);
    std::optional<PassFit> fit;
    if (product(pass.fresh) >= least_fitted) fit.emplace(pass, known, shift, effort_);

    if (fit) weights.pairs = fit->pairs(old, fresh);
    Interpolation interpolation(old, weights.pairs);
    for_fresh_rows(pass, [&](int z, int y) {
      Word* guess = guesses.row(z, y);
      interpolation.guess(z, y, guess, roughness.row(z, y));
      // Without echoes these would be the details, so they stand in for them in the fit.
      Word* detail = history.own.details.row(z, y);
      for_lanes(width, [=, sample = fresh.row(z, y), counts = known.row(z, y)](std::ptrdiff_t x) {
        detail[x] = (steps_in(sample[x] - guess[x]) & counts[x]) << shift;
      });
      set_margins(detail, width, 0, 0);
    });

    if (fit) weights.echoes = fit->echoes(history, fresh, guesses, roughness);
    Completion completion(history, weights.echoes, shift, memory_.lines[0]);
    for_fresh_rows(pass, [&](int z, int y) {
      Word* sample = fresh.row(z, y);
      completion.complete(
          z, y, guesses.row(z, y), sample,
          [=, miss = misses.row(z, y), counts = known.row(z, y)](std::ptrdiff_t x, Word expected) {
            return miss[x] = steps_in(sample[x] - expected) & counts[x];
          });
    });

    if (fit) weights.scale = fit->scale(history, misses, roughness);
    write_weights(weights, fit.has_value());
    Word* contexts = memory_.lines[0];
    for_fresh_rows(pass, [&](int z, int y) {
      history.contexts(weights.scale, z, y, roughness.row(z, y), known.row(z, y), contexts);
      misses_.add(contexts, misses.row(z, y), width, plain_);
    });
  }

  void write_weights(const PassWeights& weights, bool fitted) {
    const bool are_new = fitted || !last_were_usual_;
    last_were_usual_ = !fitted;
    plain_.bits(are_new ? 1 : 0, 1);
    if (!are_new) return;
    write_taps(plain_, weights.pairs);
    write_taps(plain_, weights.echoes);
    for (const Word weight : weights.scale) plain_.natural(weight);
  }

  PredictedTile tile_;
  TurnedBox box_;
  FitEffort effort_;
  int shift_;
  BitWriter plain_;
  WordBlock block_;
  Memory memory_;
  MissWriter misses_;
  std::vector<WordRows> planes_;
  std::vector<Pass> passes_;     ///< From the last to the first.
  std::vector<WordRows> fresh_;  ///< For each of those, and each plane.
  bool last_were_usual_ = false;
};

/// `head` has the fields before the table.
PredictedStreams write_ranks(const PredictedTile& tile, SampleFormat format, const Code* codes,
                             const CodeRanks& ranks, BitWriter head) {
  const Grid row{1, static_cast<int>(ranks.distinct().size())};
  const Bytes table = write_exact(row, format, ranks.distinct(), {}, {false, false});
  head.natural(static_cast<Word>(table.size()));
  for (const std::uint8_t byte : table) head.bits(byte, 8);
  return PassWriter(tile, tile.channels, 0, std::move(head))
      .write(packed_strides(tile.box),
             [&](int /*plane*/, std::int64_t first, std::int64_t stride, int count, Word* out) {
               for (int x = 0; x < count; ++x) out[x] = ranks.rank(codes[first + x * stride]);
             });
}

}  // namespace

template <class Real>
PredictedStreams write_predicted(const PredictedTile& tile, const Real* values,
                                 const TileStrides& strides, double low, double high, double step) {
  // Predictions have up to four bits after the point, as far as the filters' sums have room.
  int shift = 0;
  while (shift < 4 && (high - low) / step * (2 << shift) < 0x1p24) ++shift;
  const double unit = step / (1 << shift);
  const auto unit_code = same_bits<Code>(unit);
  BitWriter head;
  head.bits(0, 1);
  head.bits(shift, 3);
  head.bits(static_cast<Word>(unit_code), 32);
  head.bits(static_cast<Word>(unit_code >> 32U), 32);
  // A word may decode half a step higher, but a unit less than that lower, so it is rounded down.
  const double lift = shift == 0 ? 0.5 : 0;
  const auto word_of = [=, per_unit = 1 / unit](Real value) {
    const double within = value <= high ? value : low;  // An unknown sample may have any value.
    const double above_low = std::max(within - low, 0.0);
    return static_cast<Word>(static_cast<std::int32_t>(above_low * per_unit + lift));
  };
  return PassWriter(tile, tile.channels, shift, std::move(head))
      .write(strides, [&](int /*plane*/, std::int64_t first, std::int64_t stride, int count,
                          Word* row) { load_words(values + first, stride, count, row, word_of); });
}

template PredictedStreams write_predicted(const PredictedTile&, const float*, const TileStrides&,
                                          double, double, double);
template PredictedStreams write_predicted(const PredictedTile&, const double*, const TileStrides&,
                                          double, double, double);

PredictedStreams write_predicted_exactly(const PredictedTile& tile, SampleFormat format,
                                         const Code* codes) {
  // Floats that were rounded or unpacked take few values, with wide gaps between their keys.
  const std::int64_t samples = product(tile.box) * tile.channels;
  const CodeRanks ranks(codes, tile.unknown, samples, format.is_float() ? samples / 8 : 0, format);
  BitWriter head;
  head.bits(1, 1);
  head.natural(static_cast<Word>(ranks.distinct().size()));
  if (!ranks.distinct().empty()) return write_ranks(tile, format, codes, ranks, std::move(head));

  Code used = Code{1} << 31U;
  for (std::int64_t i = 0; i < samples; ++i) {
    used |= tile.unknown == nullptr || tile.unknown[i] == 0 ? codes[i] : 0;
  }
  unsigned zeros = 0;
  while ((used >> zeros) % 2 == 0) ++zeros;
  head.bits(zeros, 5);
  const int upper_planes = format.bytes() == 8 ? tile.channels : 0;
  return PassWriter(tile, upper_planes + tile.channels, 0, std::move(head))
      .write(packed_strides(tile.box),
             [&](int plane, std::int64_t first, std::int64_t stride, int count, Word* row) {
               const unsigned part = plane < upper_planes ? 32 : 0;
               load_words(codes + first, stride, count, row,
                          [format, part, unused = part > 0 ? 0 : zeros](Code code) {
                            return static_cast<Word>(format.key(code) >> part) >> unused;
                          });
             });
}

}  // namespace featinp::detail
