// Damaging .fip files, and decoding what is left.
#pragma once

#include "codec/checksum.hpp"
#include "featinp/codec.hpp"
#include "problems.hpp"

namespace testing {

using featinp::detail::Bytes;

/// A few changes, half of them within the first 30 bytes.
inline void damage(Bytes& bytes, Random& random) {
  for (int changes = 1 + random.below(3); changes > 0 && !bytes.empty(); --changes) {
    const auto size = static_cast<std::int64_t>(bytes.size());
    const auto at = bytes.begin() +
                    random.below(random.uniform() < 0.5 ? std::min<std::int64_t>(size, 30) : size);
    const auto byte = static_cast<std::uint8_t>(random.below(256));
    switch (random.below(10)) {
      case 0:
        bytes.erase(at);
        break;
      case 1:
        bytes.insert(at, byte);
        break;
      case 2:
        std::fill(at, std::min(bytes.end() - at, std::ptrdiff_t{6}) + at, byte < 128 ? 0 : 255);
        break;
      case 3:
        bytes.erase(at, bytes.end());
        break;
      case 4:
      case 5:
        *at ^= 1U << byte % 8U;
        break;
      default:
        *at = byte;
    }
  }
}

/// Adds the right checksum, so that damage reaches the parser behind that. Then it throws
/// FormatError, or decodes.
inline Image decode_checked(Bytes file) {
  using namespace featinp;
  const std::uint32_t checksum = detail::crc32({file.data(), file.size()});
  for (unsigned shift = 0; shift < 32; shift += 8) file.push_back(checksum >> shift & 0xFFU);
  DecodeOptions options;
  options.max_pixels = 2500;
  const FileInfo info = read_info(file.data(), file.size(), options);
  Image out(info.shape);
  static_cast<void>(decode(file.data(), file.size(), out.view(), options));
  for (const double sample : out.samples) {
    CHECK(info.type > SampleType::uint16 || (sample >= 0 && sample < 1 << info.bits));
  }
  if (info.version < 4) return out;  // Points take too long to decode twice.
  const std::ptrdiff_t size = info.bits / 8;
  const std::ptrdiff_t pixel = size * info.shape.channels;
  std::vector<std::byte> samples(out.samples.size() * size);
  std::vector<std::uint8_t> mask(out.samples.size());
  static_cast<void>(decode_samples(
      file.data(), file.size(), {samples.data(), info.shape, pixel * info.shape.width, pixel, size},
      {mask.data(), info.shape}, options));
  return out;
}

}  // namespace testing
