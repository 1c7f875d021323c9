// From one tile of a file to its samples.
#pragma once

#include "codec/container.hpp"
#include "codec/marks.hpp"
#include "codec/predicted_reader.hpp"
#include "codec/sample_streams.hpp"

namespace featinp::detail {

/// It has one of the first three members. Channels follow each other in them.
struct TileSamples {
  Stack values;  ///< Neither clipped nor rounded.
  Codes exact;
  std::optional<PredictedSamples> predicted;
  Marks marks;
  Status status = Status::converged;
};

/// Throws FormatError.
TileSamples decode_tile(const Container& file, const Tile& tile, const DecodeOptions& options);

}  // namespace featinp::detail
