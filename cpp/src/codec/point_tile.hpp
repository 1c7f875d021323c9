// From the points of all planes to the channels.
#pragma once

#include "codec/container.hpp"

namespace featinp::detail {

/// Writes grey levels from 0 to `white`. Throws FormatError.
Status decode_points(const Tile& tile, float white, const OutputImage& out);

}  // namespace featinp::detail
