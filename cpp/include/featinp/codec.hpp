// Decoding .fip files, which docs/fip-format.md specifies.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <stdexcept>
#include <vector>

#include "featinp/image.hpp"
#include "featinp/solve.hpp"

namespace featinp {

/// The bytes are no .fip file, or one that is truncated, damaged, too new or over the size limit.
class FormatError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

struct DecodeOptions {
  /// A file that claims more pixels, or more than four times as many samples, is refused.
  std::int64_t max_pixels = std::int64_t{1} << 28U;
  int threads = 0;             ///< As in SolveOptions.
  std::function<void()> poll;  ///< As in SolveOptions.
};

struct FileInfo {
  int version = 0;
  Shape shape;
  int bits = 8;  ///< Per sample: 8 or 16.
  /// Where the encoder's array had its channels: 0, 1 or 2, or -1 if it had two axes.
  int channel_axis = -1;
  std::vector<std::uint8_t> compressed_profile;  ///< An ICC profile as a zlib stream, or empty.
};

/// Checks the whole file's checksum and reads its header. Throws FormatError.
FileInfo read_info(const std::uint8_t* bytes, std::size_t size, const DecodeOptions& options = {});

/// Writes the image, which must have the shape that `read_info` gives. Samples are clipped to the
/// file's range, and rounded if they are integers. Throws FormatError.
[[nodiscard]] Status decode(const std::uint8_t* bytes, std::size_t size, const OutputImage& out,
                            const DecodeOptions& options = {});

}  // namespace featinp
