#include <algorithm>
#include <cmath>
#include <cstring>

#include "base/image_access.hpp"
#include "base/require.hpp"
#include "codec/point_tile.hpp"
#include "codec/tile_decoder.hpp"
#include "featinp/codec.hpp"

namespace featinp {

using namespace detail;

namespace {

struct Sample {
  Code code;
  double value;  ///< Not rounded to an integer, unless the file's error bound needs that.
  bool masked;
};

/// Holds a value to the file's range and type, and keeps it from becoming the nodata value.
class Rounder {
 public:
  explicit Rounder(const Container& file)
      : file_(file),
        format_(file.info.type),
        low_(format_.value(file.low)),
        high_(format_.value(file.high)) {
    if (const auto nodata = file.nodata()) nodata_ = format_.value(*nodata);
  }

  [[nodiscard]] Sample of_code(Code code, bool masked = false) const {
    return {code, format_.value(code), masked};
  }

  [[nodiscard]] Sample of_value(double value, bool rounded) const {
    const bool inside = value > low_ && value < high_;
    const Code bound = value >= high_ ? file_.high : file_.low;
    Sample sample = of_code(inside ? format_.nearest(value) : bound);
    if (sample.value == nodata_ && low_ < high_) {
      const bool up = nodata_ == low_ || (nodata_ < high_ && value > nodata_);
      const auto next = [&] {
        return of_code(format_.code(format_.key(sample.code) + (up ? 1 : ~Code{0})));
      };
      sample = next();
      return sample.value == 0 && nodata_ == 0 ? next() : sample;  // Floats have two zeros.
    }
    if (!rounded && !format_.is_float() && inside) sample.value = value;
    return sample;
  }

 private:
  const Container& file_;
  SampleFormat format_;
  double low_;
  double high_;
  double nodata_ = std::nan("");
};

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

/// Calls store(y, x, channel, sample) once for each sample of a tile that no later tile covers.
template <class Store>
void place(const Container& file, const Tile& tile, const TileSamples& samples,
           const Store& store) {
  const Rounder rounder(file);
  const auto [slab, row, column] = tile.place;
  const int height = file.down.own_size(row);
  const int width = file.across.own_size(column);
  const auto sample = [&](std::int64_t i) {
    if (!samples.marks.empty() && samples.marks[i] > 0) {
      const Filler filler = file.fillers[samples.marks[i] - 1];
      return rounder.of_code(filler.code, filler.masked);
    }
    if (!samples.exact.empty()) return rounder.of_code(samples.exact[i]);
    return rounder.of_value(samples.values[i], tile.corrections.size > 0);
  };
  for (int y = 0; y < tile.slices * height; ++y) {
    check_interrupt_at(y, 64);
    // Only the tiles of an image overlap, so in a volume `height` is that of a slice.
    const int slice = slab * file.deep.pitch + y / height;
    const int line = slice * file.down.extent + row * file.down.pitch + y % height;
    for (int c = 0; c < file.info.shape.channels; ++c) {
      const std::int64_t first = (std::int64_t{c} * tile.grid.height + y) * tile.grid.width;
      for (int x = 0; x < width; ++x) {
        store(line, column * file.across.pitch + x, c, sample(first + x));
      }
    }
  }
}

template <class Store>
Status decode_tiles(const Container& file, const DecodeOptions& options, const Store& store) {
  constexpr int at_once = 4;  // This bounds the memory.
  const auto count = static_cast<int>(file.tiles.size());
  const SampleFormat format(file.info.type);
  Seams seams(file);
  Status status = Status::converged;
  for (int first = 0; first < count; first += at_once) {
    std::vector<TileSamples> batch(std::min(at_once, count - first));
    const auto decode_one = [&](int i) {
      batch[i] = decode_tile(file, file.tiles[first + i], options);
    };
    if (count == 1) {
      decode_one(0);
    } else {
      parallel_for(static_cast<int>(batch.size()), decode_one);
    }
    int index = first;
    for (TileSamples& samples : batch) {
      const Tile& tile = file.tiles[index++];
      if (file.down.overlap + file.across.overlap > 0) {
        for (const Code code : samples.exact) samples.values.push_back(format.value(code));
        seams.blend(tile.place.row, tile.place.column, samples.values);
      }
      place(file, tile, samples, store);
      status = std::max(status, samples.status);
    }
  }
  return status;
}

Status decode_version_1(const Container& file, const OutputImage& out) {
  return decode_points(file.tiles[0], static_cast<float>((1 << file.info.bits) - 1), out);
}

template <class Word>
Status decode_words(const Container& file, ImageView<std::byte> samples,
                    ImageView<std::uint8_t> mask, const DecodeOptions& options) {
  const auto store = [&](int y, int x, int c, const Sample& sample) {
    const auto word = static_cast<Word>(sample.code);
    std::memcpy(&samples(y, x, c), &word, sizeof word);
    if (mask.data != nullptr) mask(y, x, c) = sample.masked ? 1 : 0;
  };
  if (file.info.version > 1) return decode_tiles(file, options, store);
  const Shape shape = file.info.shape;
  std::vector<std::uint16_t> words(shape.pixels() * shape.channels);
  const Status status = decode_version_1(file, ImageView<std::uint16_t>(words.data(), shape));
  auto word = words.begin();
  for (int y = 0; y < shape.height; ++y) {
    for (int x = 0; x < shape.width; ++x) {
      for (int c = 0; c < shape.channels; ++c) store(y, x, c, {*word++, 0.0, false});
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
  const auto into = [&](const auto& view) {
    using Number = std::remove_pointer_t<decltype(view.data)>;
    return decode_tiles(file, options, [&](int y, int x, int c, const Sample& sample) {
      // The format rounds ties to even.
      view(y, x, c) =
          to_sample<Number>(std::is_integral_v<Number> ? std::rint(sample.value) : sample.value);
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
