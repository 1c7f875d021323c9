// The outer layer of a .fip file: header, planes and checksum.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "codec/range_coder.hpp"
#include "featinp/codec.hpp"

namespace featinp::detail {

struct Container {
  FileInfo info;
  std::vector<int> means;  ///< Per channel.
  /// With three or four channels, channel c of the first three is its mean plus the sum over planes
  /// p of colours[3c + p] / 64 times that plane. Any other channel is its mean plus its own plane.
  std::array<int, 9> colours{};
  std::vector<ByteSpan> planes;

  [[nodiscard]] bool has_colours() const {
    return info.shape.channels == 3 || info.shape.channels == 4;
  }
};

/// The planes point into `file`. Throws FormatError.
Container read_container(ByteSpan file, std::int64_t max_pixels);

Bytes write_container(const Container& container);

/// As in zlib and PNG.
std::uint32_t crc32(ByteSpan bytes);

}  // namespace featinp::detail
