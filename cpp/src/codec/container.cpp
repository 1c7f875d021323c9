#include "codec/container.hpp"

#include <algorithm>
#include <string>

#include "base/execution.hpp"
#include "base/require.hpp"

namespace featinp::detail {
namespace {

constexpr std::array<std::uint8_t, 4> magic{0x8F, 'F', 'I', 'P'};
constexpr int version = 1;
constexpr std::size_t checksum_bytes = 4;
constexpr unsigned sixteen_bits = 4;  // The two flags below these hold the channel axis, plus one.
constexpr unsigned has_profile = 8;

class Reader {
 public:
  explicit Reader(ByteSpan bytes) : rest_(bytes) {}

  [[nodiscard]] std::size_t left() const { return rest_.size; }

  ByteSpan take(std::uint64_t count) {
    if (count > rest_.size) throw FormatError("the file is truncated");
    const ByteSpan taken{rest_.data, static_cast<std::size_t>(count)};
    rest_ = {rest_.data + taken.size, rest_.size - taken.size};
    return taken;
  }

  /// Little-endian.
  std::uint32_t fixed(std::size_t size) {
    const ByteSpan bytes = take(size);
    std::uint32_t number = 0;
    while (size-- > 0) number = number << 8U | bytes.data[size];
    return number;
  }

  /// Seven bits a byte, lowest first; the top bit says that more follow.
  std::int64_t varying() {
    std::int64_t number = 0;
    for (int shift = 0; shift < 35; shift += 7) {
      const std::int64_t byte = fixed(1);
      number += byte % 128 << shift;
      if (byte < 128) return number;
    }
    throw FormatError("the file is damaged: a number is too long");
  }

 private:
  ByteSpan rest_;
};

Shape read_shape(Reader& reader, bool has_channels, std::int64_t max_pixels) {
  const std::int64_t height = reader.varying() + 1;
  const std::int64_t width = reader.varying() + 1;
  const std::int64_t channels = has_channels ? reader.fixed(1) + 1 : 1;
  // Points are counted in an int, so no limit that a caller sets goes beyond this.
  const std::int64_t limit = std::min<std::int64_t>(max_pixels, (1 << 30) - 1);
  if (height > limit / width || height * width * channels > 4 * limit ||
      std::max(height, width) > 1 << 29) {
    throw FormatError("the file claims a size of " + std::to_string(height) + " x " +
                      std::to_string(width) + " x " + std::to_string(channels) +
                      ", over the limit of " + std::to_string(limit) + " pixels");
  }
  return {static_cast<int>(height), static_cast<int>(width), static_cast<int>(channels)};
}

}  // namespace

std::uint32_t crc32(ByteSpan bytes) {
  std::uint32_t crc = 0xFFFFFFFFU;
  for (std::size_t i = 0; i < bytes.size; ++i) {
    check_interrupt_at(i);
    crc ^= bytes.data[i];
    for (int bit = 0; bit < 8; ++bit) crc = crc >> 1U ^ (crc & 1U) * 0xEDB88320U;
  }
  return ~crc;
}

Container read_container(ByteSpan file, std::int64_t max_pixels) {
  if (file.size == 0 ||
      !std::equal(file.data, file.data + std::min(file.size, magic.size()), magic.begin())) {
    throw FormatError("this is not a .fip file");
  }
  Reader reader(file);
  reader.take(magic.size());
  Container container;
  FileInfo& info = container.info;
  info.version = static_cast<int>(reader.fixed(1));
  if (info.version != version) {
    throw FormatError("the file has format version " + std::to_string(info.version) +
                      ", and this featinp reads up to " + std::to_string(version) +
                      "; it is damaged, or needs a newer featinp");
  }
  const unsigned flags = reader.fixed(1);
  if (flags >= 2 * has_profile) throw FormatError("the file is damaged: it has unknown flags");
  info.channel_axis = static_cast<int>(flags % sixteen_bits) - 1;
  info.bits = (flags & sixteen_bits) != 0 ? 16 : 8;
  info.shape = read_shape(reader, info.channel_axis >= 0, max_pixels);
  if ((flags & has_profile) != 0) {
    const ByteSpan profile = reader.take(reader.varying());
    info.compressed_profile.assign(profile.data, profile.data + profile.size);
  }
  for (int c = 0; c < info.shape.channels; ++c) {
    container.means.push_back(static_cast<int>(reader.fixed(info.bits / 8)));
  }
  if (container.has_colours()) {
    for (int& weight : container.colours) weight = static_cast<int>(reader.fixed(1)) - 128;
  }
  for (int c = 0; c < info.shape.channels; ++c)
    container.planes.push_back(reader.take(reader.varying()));

  const std::uint32_t expected = crc32({file.data, file.size - reader.left()});
  if (reader.fixed(checksum_bytes) != expected)
    throw FormatError("the file is damaged: its checksum is wrong");
  if (reader.left() > 0) throw FormatError("the file is damaged: it goes on after its checksum");
  return container;
}

Bytes write_container(const Container& container) {
  const FileInfo& info = container.info;
  info.shape.validate();
  const auto channels = static_cast<std::size_t>(info.shape.channels);
  require(
      channels <= 256 && container.means.size() == channels && container.planes.size() == channels,
      "a file holds up to 256 channels, each with a mean and a plane");
  Bytes bytes(magic.begin(), magic.end());
  const auto fixed = [&](std::uint32_t number, std::size_t size) {
    for (; size-- > 0; number >>= 8U) bytes.push_back(number & 0xFFU);
  };
  const auto varying = [&](std::size_t number) {
    for (; number >= 128; number /= 128) bytes.push_back(128 + number % 128);
    bytes.push_back(static_cast<std::uint8_t>(number));
  };
  const auto block = [&](ByteSpan span) {
    varying(span.size);
    bytes.insert(bytes.end(), span.data, span.data + span.size);
  };
  fixed(version, 1);
  const Bytes& profile = info.compressed_profile;
  fixed((info.channel_axis + 1) | (info.bits == 16 ? sixteen_bits : 0) |
            (profile.empty() ? 0 : has_profile),
        1);
  varying(info.shape.height - 1);
  varying(info.shape.width - 1);
  if (info.channel_axis >= 0) fixed(info.shape.channels - 1, 1);
  if (!profile.empty()) block({profile.data(), profile.size()});
  for (const int mean : container.means) fixed(mean, info.bits / 8);
  if (container.has_colours()) {
    for (const int weight : container.colours) fixed(weight + 128, 1);
  }
  for (const ByteSpan plane : container.planes) block(plane);
  fixed(crc32({bytes.data(), bytes.size()}), checksum_bytes);
  return bytes;
}

}  // namespace featinp::detail
