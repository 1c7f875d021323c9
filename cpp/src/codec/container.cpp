// Flags, fields and limits are those of docs/fip-format.md.
#include "codec/container.hpp"

#include <cmath>
#include <string>

#include "base/execution.hpp"
#include "codec/byte_reader.hpp"
#include "codec/checksum.hpp"

namespace featinp::detail {
namespace {

constexpr std::array<std::uint8_t, 4> magic{0x8F, 'F', 'I', 'P'};
constexpr int newest_version = 4;
constexpr int most_tile_samples = 1 << 23U;  // This bounds the decoder's memory.

Bytes copy_of(ByteSpan span) {
  return {span.data, span.data + span.size};
}

Code read_sample(ByteReader& reader, const FileInfo& info) {
  const Code code = reader.fixed(info.bits / 8);
  expect(info.type != SampleType::boolean || code < 2);
  return code;
}

void read_axes(ByteReader& reader, int flags, FileInfo& info) {
  info.channel_axis = flags % 4 - 1;
  if (info.version < 4) return;
  const int axes = reader.byte();
  info.channel_axis = axes % 8 - 1;
  info.is_volume = axes >= 8;
  expect(flags % 4 == 0 && axes < 16 && info.channel_axis < (info.is_volume ? 4 : 3),
         "it has unknown flags");
}

void read_extents(ByteReader& reader, std::int64_t max_pixels, FileInfo& info) {
  const std::int64_t slices = info.is_volume ? reader.varying() + 1 : 1;
  const std::int64_t height = reader.varying() + 1;
  const std::int64_t width = reader.varying() + 1;
  const std::int64_t channels = info.channel_axis >= 0 ? reader.byte() + 1 : 1;
  // Points are counted in an int, so no limit that a caller sets goes beyond this.
  const std::int64_t limit = std::min<std::int64_t>(max_pixels, (1 << 30) - 1);
  if (slices > limit / width / height || slices * height * width * channels > 4 * limit ||
      std::max(slices * height, width) > 1 << 29) {
    throw FormatError(
        "the file claims a size of " + (info.is_volume ? std::to_string(slices) + " x " : "") +
        std::to_string(height) + " x " + std::to_string(width) + " x " + std::to_string(channels) +
        ", over the limit of " + std::to_string(limit) + " pixels");
  }
  info.slices = static_cast<int>(slices);
  info.shape = {static_cast<int>(slices * height), static_cast<int>(width),
                static_cast<int>(channels)};
  info.bits = 8 * SampleFormat(info.type).bytes();
}

/// Means, colours and streams.
void read_body(ByteReader& reader, const FileInfo& info, Tile& tile) {
  if (tile.kind <= Tile::Kind::layers) {
    const bool narrow = info.type == SampleType::uint8;
    for (int c = 0; c < info.shape.channels; ++c) {
      const auto mean = static_cast<double>(reader.fixed(narrow ? 1 : 2));
      tile.means.push_back(narrow || info.version == 1 ? mean : mean / 257);
    }
  }
  if (tile.has_colours()) {
    for (int& weight : tile.colours) weight = reader.byte() - 128;
  }
  if (tile.kind == Tile::Kind::flat) return;
  const int streams = tile.kind == Tile::Kind::predicted ? 2 : 1;
  tile.streams.resize(tile.kind == Tile::Kind::points ? info.shape.channels : streams);
  for (ByteSpan& stream : tile.streams) stream = reader.block();
}

void read_version_1(ByteReader& reader, std::int64_t max_pixels, Container& file) {
  FileInfo& info = file.info;
  const int flags = reader.byte();
  expect(flags < 16, "it has unknown flags");
  info.type = (flags & 4) != 0 ? SampleType::uint16 : SampleType::uint8;
  info.channel_axis = flags % 4 - 1;
  read_extents(reader, max_pixels, info);
  if ((flags & 8) != 0) info.compressed_profile = copy_of(reader.block());
  Tile& tile = file.tiles.emplace_back();
  tile.kind = Tile::Kind::points;
  tile.grid = {info.shape.height, info.shape.width};
  read_body(reader, info, tile);
}

void read_extras(ByteReader& reader, Container& file) {
  FileInfo& info = file.info;
  const int flags = reader.byte();
  expect(flags < 8, "it has unknown flags");
  if ((flags & 1) != 0) info.compressed_profile = copy_of(reader.block());
  if ((flags & 2) != 0) info.compressed_metadata = copy_of(reader.block());
  for (std::int64_t left = (flags & 4) != 0 ? reader.varying() : 0; left > 0; --left) {
    const int kind = reader.byte();
    expect(kind < (info.version < 4 ? 2 : 3), "it has unknown flags");
    file.fillers.push_back({read_sample(reader, info), kind == 1, kind == 2});
    info.has_mask = info.has_mask || kind == 1;
  }
}

void read_cuts(ByteReader& reader, Container& file) {
  const auto read = [&](Cuts& cuts) {
    const std::int64_t pitch = reader.varying();
    const int overlap = file.info.is_volume ? 0 : reader.byte();
    expect(pitch > overlap && pitch <= cuts.extent, "its tiles do not fit");
    cuts = {cuts.extent, static_cast<int>(pitch), overlap};
  };
  if (file.info.is_volume) read(file.deep);
  read(file.down);
  read(file.across);
}

bool may_hold(const FileInfo& info, Tile::Kind kind) {
  if (kind == Tile::Kind::points || kind == Tile::Kind::given) return !info.is_volume;
  return kind <= (info.version < 4 ? Tile::Kind::given : Tile::last_kind);
}

Tile read_tile(ByteReader& reader, const Container& file, TilePlace place) {
  const FileInfo& info = file.info;
  int flags = reader.byte();
  Tile tile;
  tile.has_runs = info.version >= 4 && (flags & 72) == 72;
  if (tile.has_runs) flags -= 64;
  tile.kind = static_cast<Tile::Kind>(flags % 8);
  tile.has_filter = info.version >= 4 && flags / 16 == 3;
  expect((flags < 32 || tile.has_filter) && may_hold(info, tile.kind), "it has unknown flags");
  tile.place = place;
  tile.slices = file.deep.size(place.slab);
  tile.grid = {tile.slices * file.down.size(place.row), file.across.size(place.column)};
  expect(tile.kind == Tile::Kind::given ||
             tile.grid.pixels() * info.shape.channels <= most_tile_samples,
         "a tile is too large");
  if ((flags & 8) != 0) tile.unknown = reader.block();
  read_body(reader, info, tile);
  if ((flags & 16) != 0) {
    tile.correction_step = SampleFormat(SampleType::float64).value(reader.fixed(8));
    tile.corrections = reader.block();
    expect(std::isfinite(tile.correction_step));
  }
  return tile;
}

void read_version_2(ByteReader& reader, std::int64_t max_pixels, Container& file) {
  FileInfo& info = file.info;
  const int flags = reader.byte();
  expect(flags / 4 % 16 <= static_cast<int>(SampleType::float64), "its sample type is unknown");
  info.type = static_cast<SampleType>(flags / 4 % 16);
  read_axes(reader, flags, info);
  read_extents(reader, max_pixels, info);
  if (info.type != SampleType::uint8) {
    const SampleFormat format(info.type);
    file.low = read_sample(reader, info);
    file.high = read_sample(reader, info);
    const double low = format.value(file.low);
    const double high = format.value(file.high);
    expect(std::isfinite(low) && std::isfinite(high) && low <= high, "its range is empty");
  }
  if ((flags & 64) != 0) read_extras(reader, file);
  const int height = info.shape.height / info.slices;
  file.deep = {info.slices, info.slices, 0};
  file.down = {height, height, 0};
  file.across = {info.shape.width, info.shape.width, 0};
  if ((flags & 128) != 0) read_cuts(reader, file);
  const int rows = file.down.count();
  const int columns = file.across.count();
  for (int i = 0; i < file.deep.count() * rows * columns; ++i) {
    check_interrupt_at(i);
    file.tiles.push_back(
        read_tile(reader, file, {i / columns / rows, i / columns % rows, i % columns}));
    expect(file.tiles.back().kind != Tile::Kind::given || (flags & 128) == 0,
           "its tiles do not fit");
  }
}

}  // namespace

std::optional<Code> Container::nodata() const {
  const SampleFormat format(info.type);
  for (auto filler = fillers.rbegin(); filler != fillers.rend(); ++filler) {
    if (!filler->masked && !filler->is_outlier && std::isfinite(format.value(filler->code)))
      return filler->code;
  }
  return std::nullopt;
}

Container read_container(ByteSpan file, std::int64_t max_pixels) {
  if (file.size == 0 ||
      !std::equal(file.data, file.data + std::min(file.size, magic.size()), magic.begin())) {
    throw FormatError("this is not a .fip file");
  }
  ByteReader reader(file);
  reader.take(magic.size());
  Container container;
  const int version = container.info.version = reader.byte();
  if (version < 1 || version > newest_version) {
    throw FormatError("the file has format version " + std::to_string(version) +
                      ", and this featinp reads up to " + std::to_string(newest_version) +
                      "; it is damaged, or needs a newer featinp");
  }
  (version == 1 ? read_version_1 : read_version_2)(reader, max_pixels, container);
  const std::uint32_t expected = crc32({file.data, file.size - reader.left()});
  expect(reader.fixed(4) == expected, "its checksum is wrong");
  expect(reader.left() == 0, "it goes on after its checksum");
  return container;
}

}  // namespace featinp::detail
