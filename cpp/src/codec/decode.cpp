#include <algorithm>
#include <cmath>
#include <cstring>

#include "base/image_access.hpp"
#include "base/processor.hpp"
#include "base/require.hpp"
#include "codec/point_tile.hpp"
#include "codec/rounder.hpp"
#include "codec/tile_decoder.hpp"
#include "featinp/codec.hpp"

namespace featinp {

using namespace detail;

namespace {

/// Fades each tile in over those to its left and above. Tiles must come in raster order.
class Seams {
 public:
  explicit Seams(const Container& file)
      : file_(file),
        left_(std::size_t{1} * file.down.size(0) * file.across.overlap * file.info.shape.channels),
        above_(std::size_t{1} * file.across.extent * file.down.overlap * file.info.shape.channels) {
  }

  void blend(int row, int column, Stack& values) {
    const Cuts& down = file_.down;
    const Cuts& across = file_.across;
    const int height = down.size(row);
    const int width = across.size(column);
    for (std::int64_t c = 0; c < file_.info.shape.channels; ++c) {
      double* plane = &values[c * height * width];
      for (std::int64_t y = 0; y < height; ++y) {
        fade(across, column, plane + y * width, 1,
             left_.data() + (c * down.size(0) + y) * across.overlap);
      }
      for (int x = 0; x < across.own_size(column); ++x) {
        const std::int64_t line = c * across.extent + std::int64_t{column} * across.pitch + x;
        fade(down, row, plane + x, width, above_.data() + line * down.overlap);
      }
    }
  }

 private:
  /// `carried` holds the end of the line in the tile before, and gets that in this one.
  static void fade(const Cuts& cuts, int tile, double* line, std::int64_t step, double* carried) {
    for (std::int64_t i = 0; i < cuts.overlap; ++i) {
      const double earlier = 1 - static_cast<double>(i + 1) / (cuts.overlap + 1);
      if (tile > 0) line[i * step] += earlier * (carried[i] - line[i * step]);
      if (tile + 1 < cuts.count()) carried[i] = line[(cuts.pitch + i) * step];
    }
  }

  const Container& file_;
  std::vector<double> left_;
  std::vector<double> above_;
};

/// Gives a decoded tile row by row. Each row is valid until the next.
class TileRows {
 public:
  TileRows(const Container& file, const Tile& tile, const TileSamples& samples)
      : samples_(samples),
        grid_(tile.grid),
        low_(SampleFormat(file.info.type).value(file.low)),
        is_exact_(samples.predicted ? samples.predicted->is_exact() : !samples.exact.empty()),
        values_(samples.predicted && !is_exact_ ? grid_.width : 0),
        codes_(samples.predicted && is_exact_ ? grid_.width : 0) {}

  DecodedRow row(int channel, int y) {
    const std::int64_t index = std::int64_t{channel} * grid_.height + y;
    const std::int64_t first = index * grid_.width;
    DecodedRow row{grid_.width, nullptr, nullptr, samples_.marks.row(index)};
    if (is_exact_) {
      if (samples_.predicted) samples_.predicted->codes(channel, y, codes_.data());
      row.codes = samples_.predicted ? codes_.data() : &samples_.exact[first];
    } else if (samples_.predicted && samples_.values.empty()) {
      samples_.predicted->values(channel, y, low_, values_.data());
      row.values = values_.data();
    } else {
      row.values = &samples_.values[first];
    }
    return row;
  }

 private:
  const TileSamples& samples_;
  Grid grid_;
  double low_;
  bool is_exact_;
  Stack values_;
  Codes codes_;
};

/// Gives `values` to a tile that has its samples in another form, for the seams.
void fill_values(const Container& file, const Tile& tile, TileSamples& samples) {
  if (!samples.values.empty()) return;
  const SampleFormat format(file.info.type);
  TileRows rows(file, tile, samples);
  Stack values;
  for (int c = 0; c < file.info.shape.channels; ++c) {
    for (int y = 0; y < tile.grid.height; ++y) {
      const DecodedRow row = rows.row(c, y);
      for (int x = 0; x < row.width; ++x) {
        values.push_back(row.codes != nullptr ? format.value(row.codes[x]) : row.values[x]);
      }
    }
  }
  samples.values = std::move(values);
}

/// Where a row of a tile goes, and what it is.
struct PlacedRow {
  int y;
  int x;
  int channel;
  DecodedRow decoded;
  const Code* codes;  ///< Its samples.
  bool is_bounded;    ///< Whether an error bound counts on their rounding.
};

/// Calls store(rounder, row) for the part of each row of a tile that no later tile covers.
template <class Store>
void place(const Container& file, const Tile& tile, const TileSamples& samples,
           const Store& store) {
  [[maybe_unused]] const KeepSubnormals keep;
  const Rounder rounder(file);
  const auto [slab, row, column] = tile.place;
  const int height = file.down.own_size(row);
  const bool is_bounded = tile.corrections.size > 0 || tile.kind == Tile::Kind::predicted;
  TileRows rows(file, tile, samples);
  Codes codes(file.across.own_size(column));
  for (int y = 0; y < tile.slices * height; ++y) {
    check_interrupt_at(y, 4096);
    // Only the tiles of an image overlap, so in a volume `height` is that of a slice.
    const int slice = slab * file.deep.pitch + y / height;
    const int line = slice * file.down.extent + row * file.down.pitch + y % height;
    for (int c = 0; c < file.info.shape.channels; ++c) {
      DecodedRow decoded = rows.row(c, y);
      decoded.width = static_cast<int>(codes.size());
      rounder.round(decoded, codes.data());
      store(rounder,
            PlacedRow{line, column * file.across.pitch, c, decoded, codes.data(), is_bounded});
    }
  }
}

/// Memory goes with the threads, not with the image. `store` is called on any of them.
template <class Store>
Status decode_tiles(const Container& file, const DecodeOptions& options, const Store& store) {
  const auto count = static_cast<int>(file.tiles.size());
  std::vector<Status> statuses(count);
  const auto decoded = [&](int i) {
    TileSamples samples = decode_tile(file, file.tiles[i], options);
    statuses[i] = samples.status;
    return samples;
  };
  // The only tile stays outside a parallel loop, so that it may start its own.
  const auto for_tiles = [count](int some, const auto& body) {
    count == 1 ? body(0) : parallel_for(some, body);
  };
  if (file.down.overlap + file.across.overlap == 0) {
    for_tiles(count, [&](int i) { place(file, file.tiles[i], decoded(i), store); });
    return *std::max_element(statuses.begin(), statuses.end());
  }
  constexpr int at_once = 4;
  Seams seams(file);
  for (int first = 0; first < count; first += at_once) {
    const Tile* tiles = &file.tiles[first];
    const int size = std::min(at_once, count - first);
    std::vector<TileSamples> batch(size);
    for_tiles(size, [&](int i) { batch[i] = decoded(first + i); });
    for (int i = 0; i < size; ++i) {
      fill_values(file, tiles[i], batch[i]);
      seams.blend(tiles[i].place.row, tiles[i].place.column, batch[i].values);
    }
    for_tiles(size, [&](int i) { place(file, tiles[i], batch[i], store); });
  }
  return *std::max_element(statuses.begin(), statuses.end());
}

/// Calls visit(x, mark) for each sample of a row.
template <class Visit>
void for_marks(const DecodedRow& row, const Visit& visit) {
  int x = 0;
  for (const auto [end, mark] : row.marks) {
    for (; x < std::min(end, row.width); ++x) visit(x, mark);
  }
  for (; x < row.width; ++x) visit(x, 0U);
}

Status decode_version_1(const Container& file, const OutputImage& out) {
  return decode_points(file.tiles[0], static_cast<float>((1 << file.info.bits) - 1), out);
}

/// `stride` counts bytes.
template <class Bits>
void store_codes(const Code* codes, int count, std::byte* out, std::ptrdiff_t stride) {
  const auto store_every = [=](auto step) {
    FEATINP_SIMD
    for (int x = 0; x < count; ++x) {
      const auto bits = static_cast<Bits>(codes[x]);
      std::memcpy(out + x * static_cast<std::ptrdiff_t>(step), &bits, sizeof bits);
    }
  };
  if (stride != sizeof(Bits)) return store_every(stride);
  vectorized([=] { store_every(std::integral_constant<int, sizeof(Bits)>()); });
}

template <class Bits>
Status decode_words(const Container& file, ImageView<std::byte> samples,
                    ImageView<std::uint8_t> mask, const DecodeOptions& options) {
  const auto store = [&](const Rounder& /*rounder*/, const PlacedRow& row) {
    store_codes<Bits>(row.codes, row.decoded.width, &samples(row.y, row.x, row.channel),
                      samples.column_stride);
    if (mask.data == nullptr) return;
    for_marks(row.decoded, [&file, first = &mask(row.y, row.x, row.channel),
                            stride = mask.column_stride](int x, std::uint32_t mark) {
      first[x * stride] = mark > 0 && file.fillers[mark - 1].masked ? 1 : 0;
    });
  };
  if (file.info.version > 1) return decode_tiles(file, options, store);
  const Shape shape = file.info.shape;
  std::vector<std::uint16_t> words(shape.pixels() * shape.channels);
  const ImageView<std::uint16_t> view(words.data(), shape);
  const Status status = decode_version_1(file, view);
  const Rounder rounder(file);
  Codes codes(shape.width);
  for (int y = 0; y < shape.height; ++y) {
    for (int c = 0; c < shape.channels; ++c) {
      for (int x = 0; x < shape.width; ++x) codes[x] = view(y, x, c);
      store(rounder, {y, 0, c, {shape.width, nullptr, codes.data(), {}}, codes.data(), true});
    }
  }
  return status;
}

}  // namespace

FileInfo read_info(const std::uint8_t* bytes, std::size_t size, const DecodeOptions& options) {
  return read_container({bytes, size}, options.max_pixels).info;
}

Status decode(const std::uint8_t* bytes, std::size_t size, const OutputImage& out,
              const DecodeOptions& options) {
  require(options.threads >= 0, "threads must not be negative, got ", options.threads);
  const ExecutionScope scope(options.threads, options.poll);
  const Container file = read_container({bytes, size}, options.max_pixels);
  require_shape(shape_of(out), file.info.shape, "the output");
  if (file.info.version == 1) return decode_version_1(file, out);
  const SampleFormat format(file.info.type);
  const auto into = [&](const auto& view) {
    using Number = std::remove_pointer_t<decltype(view.data)>;
    return decode_tiles(file, options, [&](const Rounder& rounder, const PlacedRow& row) {
      const double* values = row.is_bounded ? nullptr : row.decoded.values;
      for_marks(row.decoded, [&](int x, std::uint32_t mark) {
        const double value = values != nullptr && mark == 0
                                 ? rounder.unrounded(values[x], row.codes[x])
                                 : format.value(row.codes[x]);
        // The format rounds ties to even.
        view(row.y, row.x + x, row.channel) =
            to_sample<Number>(std::is_integral_v<Number> ? std::rint(value) : value);
      });
    });
  };
  return std::visit(into, out);
}

Status decode_samples(const std::uint8_t* bytes, std::size_t size, ImageView<std::byte> samples,
                      ImageView<std::uint8_t> mask, const DecodeOptions& options) {
  require(options.threads >= 0, "threads must not be negative, got ", options.threads);
  const ExecutionScope scope(options.threads, options.poll);
  const Container file = read_container({bytes, size}, options.max_pixels);
  require(samples.data != nullptr, "the output has no data");
  require_shape(samples.shape, file.info.shape, "the output");
  if (mask.data != nullptr) require_shape(mask.shape, file.info.shape, "the mask");
  if (file.info.bits == 8) return decode_words<std::uint8_t>(file, samples, mask, options);
  if (file.info.bits == 16) return decode_words<std::uint16_t>(file, samples, mask, options);
  if (file.info.bits == 32) return decode_words<std::uint32_t>(file, samples, mask, options);
  return decode_words<std::uint64_t>(file, samples, mask, options);
}

}  // namespace featinp
