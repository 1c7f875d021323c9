#include "codec/tile_decoder.hpp"

#include "codec/filter_stream.hpp"
#include "codec/given_stream.hpp"
#include "codec/layer_stream.hpp"
#include "codec/point_tile.hpp"
#include "codec/solve_limits.hpp"

namespace featinp::detail {
namespace {

ImageView<double> view_of(Stack& stack, Shape shape) {
  stack.resize(shape.pixels() * shape.channels);
  return {stack.data(), shape, shape.width, 1, static_cast<std::ptrdiff_t>(shape.pixels())};
}

Stack grey_levels_of_planes(const Tile& tile, Stack planes) {
  const std::int64_t pixels = tile.grid.pixels();
  for (std::int64_t i = 0; tile.has_colours() && i < pixels; ++i) {
    const std::array<double, 3> mixed{planes[i], planes[pixels + i], planes[2 * pixels + i]};
    for (std::int64_t c = 0; c < 3; ++c) {
      const int* weights = &tile.colours[3 * c];
      planes[c * pixels + i] =
          (weights[0] * mixed[0] + weights[1] * mixed[1] + weights[2] * mixed[2]) / 64;
    }
  }
  auto sample = planes.begin();
  for (const double mean : tile.means) {
    for (std::int64_t i = 0; i < pixels; ++i) *sample++ += mean;
  }
  return planes;
}

Status decode_given(const Tile& tile, const DecodeOptions& options, ImageView<double> out) {
  const SparseImage data = read_given(tile.streams[0], out.shape);
  const bool eed = std::holds_alternative<Eed>(data.op);
  SolveOptions solving;
  solving.tolerance = eed ? fip::given_eed_tolerance : fip::given_linear_tolerance;
  solving.max_iterations = eed ? fip::most_given_eed_steps : fip::most_given_iterations;
  solving.threads = options.threads;
  solving.poll = options.poll;
  return reconstruct(data, out, solving).status;
}

Marks marks_of(const Tile& tile, int channels) {
  if (tile.unknown.size == 0) return {};
  if (tile.has_runs) return {tile.unknown, tile.grid, tile.slices, channels};
  return {read_marks(tile.unknown, tile.grid, channels).data(),
          std::int64_t{channels} * tile.grid.height, tile.grid.width};
}

}  // namespace

TileSamples decode_tile(const Container& file, const Tile& tile, const DecodeOptions& options) {
  const Shape shape{tile.grid.height, tile.grid.width, file.info.shape.channels};
  const SampleFormat format(file.info.type);
  TileSamples samples;
  samples.marks = marks_of(tile, shape.channels);
  expect(samples.marks.largest() <= file.fillers.size());
  const Flags unknown = samples.marks.unknown();

  Stack& values = samples.values;
  switch (tile.kind) {
    case Tile::Kind::exact:
      samples.exact = read_exact(tile.streams[0], tile.grid, shape.channels, format, unknown);
      return samples;
    case Tile::Kind::predicted:
      samples.predicted.emplace(tile.streams[0], tile.streams[1],
                                Triple{tile.slices, shape.height / tile.slices, shape.width},
                                shape.channels, format, unknown);
      return samples;
    case Tile::Kind::given:
      samples.status = decode_given(tile, options, view_of(values, shape));
      return samples;
    case Tile::Kind::points:
      samples.status = decode_points(tile, 255, view_of(values, shape));
      break;
    case Tile::Kind::layers:
      values = grey_levels_of_planes(
          tile,
          read_layers(tile.streams[0], Links(tile.grid, tile.slices, unknown), shape.channels));
      break;
    case Tile::Kind::flat:
      values = grey_levels_of_planes(tile, Stack(shape.pixels() * shape.channels));
  }
  const double low = format.value(file.low);
  const double per_level = format.value(file.high) / 255 - low / 255;
  for (double& value : values) value = low + per_level * value;
  if (tile.corrections.size == 0) return samples;
  if (tile.has_filter) {
    add_filtered(tile.corrections, tile.grid, tile.slices, tile.correction_step, unknown, values);
  } else {
    const Integers levels = read_integers(tile.corrections, tile.grid, shape.channels, unknown);
    for (std::size_t i = 0; i < levels.size(); ++i) {
      values[i] += tile.correction_step * static_cast<double>(levels[i]);
    }
  }
  return samples;
}

}  // namespace featinp::detail
