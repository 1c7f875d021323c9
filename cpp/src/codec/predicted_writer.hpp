// Coding a tile in one pass over its samples, from coarse to fine.
#pragma once

#include "codec/sample_format.hpp"
#include "codec/stream.hpp"
#include "codec/words.hpp"

namespace featinp::detail {

/// Its samples come channel by channel, each in raster order.
struct PredictedTile {
  Triple box;
  int channels;
  const std::uint8_t* unknown;  ///< Null, or not zero for each sample that is left out.
  bool thorough;                ///< Looks at more samples and neighbours.
};

using PredictedStreams = std::array<Bytes, 2>;

/// No known value, all of which lie from `low` to `high`, decodes more than step / 2 away, but for
/// the rounding of doubles. That range has at most 2³⁰ steps.
template <class Real>
PredictedStreams write_predicted(const PredictedTile& tile, const Real* values, double low,
                                 double high, double step);

PredictedStreams write_predicted_exactly(const PredictedTile& tile, SampleFormat format,
                                         const Code* codes);

}  // namespace featinp::detail
