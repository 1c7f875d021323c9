#include "codec/predicted_reader.hpp"

#include <cmath>

#include "base/execution.hpp"
#include "codec/miss_reader.hpp"
#include "codec/pass_memory.hpp"

namespace featinp::detail {
namespace {

using ReaderMemory = PassMemory<1, 6>;

/// From the first to the last.
std::vector<Pass> read_passes(BitReader& reader, const Triple& extents) {
  std::vector<Pass> passes;
  for (Triple steps{1, 1, 1}; product(extents_at(extents, steps)) > 1;
       steps = passes.back().steps) {
    const auto axis = static_cast<int>(reader.bits(2));
    expect(axis < 3 && steps[axis] < extents[axis]);
    passes.push_back(Pass::ending_with(extents, steps, axis));
  }
  std::reverse(passes.begin(), passes.end());
  return passes;
}

Codes read_table(BitReader& reader, SampleFormat format, std::int64_t samples, std::size_t bytes) {
  const Grid row{1, static_cast<int>(reader.natural(static_cast<Word>(samples)))};
  if (row.width == 0) return {};
  const Word length = reader.natural();
  expect(length <= bytes, "a tile ends early");
  Bytes stream(length);
  for (std::uint8_t& byte : stream) byte = static_cast<std::uint8_t>(reader.bits(8));
  return read_exact({stream.data(), stream.size()}, row, 1, format, {});
}

template <std::size_t Count>
TapFilter<Count> read_taps(BitReader& reader) {
  TapFilter<Count> filter;
  filter.listed = static_cast<int>(reader.natural(Count));
  if (filter.listed > 0) filter.precision = static_cast<int>(reader.bits(4));
  for (int k = 0; k < filter.listed; ++k) filter.weights[k] = reader.integer();
  return filter;
}

void update_weights(BitReader& reader, PassWeights& weights) {
  if (reader.bits(1) == 0) return;
  weights.pairs = read_taps<pair_offsets.size()>(reader);
  weights.echoes = read_taps<echo_offsets.size()>(reader);
  for (Word& weight : weights.scale) weight = reader.natural();
}

/// Reads the axes and all that follows them. `unknown` has flags for `channels` planes, or none.
void read_planes(BitReader& plain, ByteSpan tokens, const TurnedBox& box, int shift,
                 const Flags& unknown, const std::vector<WordRows>& planes,
                 const ReaderMemory& memory) {
  const std::vector<Pass> passes = read_passes(plain, box.extents);
  for (const WordRows& plane : planes) {
    plane.row(0, 0)[0] = plain.bits(32);
    repeat_ends(plane.row(0, 0), 1);
  }
  MissReader miss_reader(tokens, product(box.extents) * static_cast<int>(planes.size()));
  Word* guesses = memory.lines[0];
  Word* roughness = memory.lines[1];
  Word* contexts = memory.lines[2];
  Word* misses = memory.lines[3];
  Word* known = unknown.empty() ? memory.all_known().row(0, 0) : memory.lines[4];
  PassWeights weights;
  for (const Pass& pass : passes) {
    for (std::size_t p = 0; p < planes.size(); ++p) {
      check_interrupt();
      update_weights(plain, weights);
      const History history = memory.history(pass, p);
      Interpolation interpolation({pass, planes[p]}, weights.pairs);
      Completion completion(history, weights.echoes, shift, memory.lines[5]);
      const WordRows fresh = pass.fresh_rows(planes[p], memory.arrays[0]);
      const std::uint8_t* flags =
          unknown.empty() ? nullptr : &unknown[product(box.extents) * p % unknown.size()];
      for_fresh_rows(pass, [&](int z, int y) {
        if (flags != nullptr) pass.mark_known(box, flags, z, y, known);
        interpolation.guess(z, y, guesses, roughness);
        history.contexts(weights.scale, z, y, roughness, known, contexts);
        miss_reader.read(contexts, pass.fresh[2], plain, misses);
        completion.complete(z, y, guesses, fresh.row(z, y),
                            [=](std::ptrdiff_t x, Word /*expected*/) { return misses[x]; });
      });
      pass.merge(planes[p], fresh);
    }
  }
  miss_reader.finish();
  plain.finish();
}

}  // namespace

PredictedSamples::PredictedSamples(ByteSpan plain, ByteSpan tokens, const Triple& box, int channels,
                                   SampleFormat format, const Flags& unknown)
    : box_(box), turned_(box), channels_(channels), format_(format) {
  BitReader reader(plain);
  is_exact_ = reader.bits(1) == 1;
  int shift = 0;
  if (is_exact_) {
    table_ = read_table(reader, format, product(box) * channels, plain.size);
    if (table_.empty()) zeros_ = reader.bits(5);
  } else {
    shift = static_cast<int>(reader.bits(3));
    const Code lower = reader.bits(32);
    unit_ = same_bits<double>(lower | Code{reader.bits(32)} << 32U);
    expect(std::isfinite(unit_));
  }
  const int planes = (is_exact_ && table_.empty() && format.bytes() == 8 ? 2 : 1) * channels;
  const Triple& extents = turned_.extents;
  block_ = WordBlock(planes * WordRows::words(extents) + ReaderMemory::words(extents, planes));
  for (int p = 0; p < planes; ++p) planes_.push_back(block_.take_rows(extents));
  read_planes(reader, tokens, turned_, shift, unknown, planes_, {extents, planes, block_});
}

/// Calls visit(x, word) for a row of the tile.
template <class Visit>
void PredictedSamples::for_words(int plane, int y, const Visit& visit) const {
  const int width = box_[2];
  Triple place{y / box_[1], y % box_[1], 0};
  if (turned_.swapped == 2) {
    const Word* row = planes_[plane].row(place[0], place[1]);
    vectorized([=] {
      FEATINP_SIMD
      for (int x = 0; x < width; ++x) visit(x, row[x]);
    });
    return;
  }
  std::swap(place[turned_.swapped], place[2]);
  for (int& x = place[turned_.swapped]; x < width; ++x) {
    visit(x, planes_[plane].row(place[0], place[1])[place[2]]);
  }
}

void PredictedSamples::values(int channel, int y, double low, double* out) const {
  for_words(channel, y, [=, unit = unit_](int x, Word word) {
    out[x] = low + unit * static_cast<std::int32_t>(word);
  });
}

void PredictedSamples::codes(int channel, int y, Code* out) const {
  if (!table_.empty()) {
    for_words(channel, y,
              [=, table = table_.data(), last = static_cast<Word>(table_.size() - 1)](
                  int x, Word word) { out[x] = table[std::min(word, last)]; });
    return;
  }
  const int upper_planes = static_cast<int>(planes_.size()) - channels_;
  std::fill_n(out, box_[2], 0);
  if (upper_planes > 0)
    for_words(channel, y, [=](int x, Word word) { out[x] = Code{word} << 32U; });
  for_words(upper_planes + channel, y, [=, format = format_, zeros = zeros_](int x, Word word) {
    out[x] = format.code(out[x] | word << zeros) >> zeros << zeros;
  });
}

}  // namespace featinp::detail
