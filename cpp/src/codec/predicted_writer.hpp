// Coding a tile in one pass over its samples, from coarse to fine.
#pragma once

#include "codec/sample_format.hpp"
#include "codec/stream.hpp"
#include "codec/words.hpp"

namespace featinp::detail {

struct PredictedTile {
  Triple box;
  int channels;
  /// Null, or not zero for each sample that is left out: channel by channel, in raster order.
  const std::uint8_t* unknown;
  bool thorough;  ///< Looks at more samples and neighbours.
};

/// In samples: from channel to channel, and then along the three axes.
using TileStrides = std::array<std::int64_t, 4>;

inline TileStrides packed_strides(const Triple& box) {
  return {product(box), std::int64_t{box[1]} * box[2], box[2], 1};
}

using PredictedStreams = std::array<Bytes, 2>;

/// No known value, all of which lie from `low` to `high`, decodes more than step / 2 away, but for
/// the rounding of doubles. That range has at most 2³⁰ steps.
template <class Real>
PredictedStreams write_predicted(const PredictedTile& tile, const Real* values,
                                 const TileStrides& strides, double low, double high, double step);

/// `codes` are packed.
PredictedStreams write_predicted_exactly(const PredictedTile& tile, SampleFormat format,
                                         const Code* codes);

}  // namespace featinp::detail
