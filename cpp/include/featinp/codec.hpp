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

/// The numbers are those of the format. A boolean takes a byte.
enum class SampleType : std::uint8_t {
  uint8,
  uint16,
  uint32,
  uint64,
  int8,
  int16,
  int32,
  int64,
  boolean,
  float16,
  float32,
  float64
};

struct FileInfo {
  int version = 0;
  Shape shape;   ///< A volume is one tall image, with its slices below each other.
  int bits = 8;  ///< Per sample.
  /// Where the encoder's array had its channels: from 0, or -1 if it had no such axis.
  int channel_axis = -1;
  std::vector<std::uint8_t> compressed_profile;  ///< An ICC profile as a zlib stream, or empty.
  SampleType type = SampleType::uint8;
  bool has_mask = false;  ///< Whether some samples are unknown though their values do not show it.
  std::vector<std::uint8_t> compressed_metadata;  ///< JSON as a zlib stream, or empty.
  bool is_volume = false;
  int slices = 1;  ///< Of a volume. Each has `shape.height / slices` rows.
};

/// Checks the whole file's checksum and reads its header. Throws FormatError.
FileInfo read_info(const std::uint8_t* bytes, std::size_t size, const DecodeOptions& options = {});

/// Writes the image, which must have the shape that `read_info` gives. Samples are clipped to the
/// file's range, and rounded if the output holds integers. Unknown samples keep their value, such
/// as NaN or nodata. Throws FormatError.
[[nodiscard]] Status decode(const std::uint8_t* bytes, std::size_t size, const OutputImage& out,
                            const DecodeOptions& options = {});

/// Writes the image in the file's own type, bit for bit and in the machine's byte order. Each
/// element of `samples` is the first byte of one, so the strides count bytes. `mask` may be without
/// data; otherwise it gets 1 for each masked sample and 0 for the others.
[[nodiscard]] Status decode_samples(const std::uint8_t* bytes, std::size_t size,
                                    ImageView<std::byte> samples, ImageView<std::uint8_t> mask = {},
                                    const DecodeOptions& options = {});

}  // namespace featinp
