// The checksum at the end of a .fip file.
#pragma once

#include "codec/stream.hpp"

namespace featinp::detail {

/// As in zlib and PNG.
std::uint32_t crc32(ByteSpan bytes);

}  // namespace featinp::detail
