#include <algorithm>

#include "base/image_access.hpp"
#include "base/plane_math.hpp"
#include "base/require.hpp"
#include "codec/container.hpp"
#include "codec/plane_decoder.hpp"
#include "featinp/codec.hpp"

namespace featinp {

using namespace detail;

FileInfo read_info(const std::uint8_t* bytes, std::size_t size, const DecodeOptions& options) {
  return read_container({bytes, size}, options.max_pixels).info;
}

Status decode(const std::uint8_t* bytes, std::size_t size, const OutputImage& out,
              const DecodeOptions& options) {
  require(options.threads >= 0, "threads must not be negative, got ", options.threads);
  const ExecutionScope scope(options.threads, options.poll);
  const Container file = read_container({bytes, size}, options.max_pixels);
  const Shape shape = file.info.shape;
  require_shape(shape_of(out), shape, "the output");
  const Grid grid = grid_of(shape);
  const auto white = static_cast<float>((1 << file.info.bits) - 1);

  // All are parsed first, so that a damaged one is found before anything is written.
  std::vector<PlaneData> parsed(shape.channels);
  parallel_for(shape.channels, [&](int c) { parsed[c] = read_plane(file.planes[c], grid); });
  Status status = Status::converged;
  Planes<float> planes = make_planes<float>(grid, shape.channels);
  for (int c = 0; c < shape.channels; ++c) {
    if (parsed[c].positions.empty()) continue;
    const ImageView<float> view(planes[c].row(0), {grid.height, grid.width, 1}, grid.stride(), 1,
                                1);
    PlaneDecoder decoder(grid, parsed[c].parameters, parsed[c].positions, white);
    status = std::max(status, decoder.decode(parsed[c].values, /*draft=*/false, view));
  }

  Plane<float> channel(grid);
  for (int c = 0; c < shape.channels; ++c) {
    const auto finish = [white, mean = static_cast<float>(file.means[c])](float centred) {
      return std::min(std::max(mean + centred, 0.0F), white);
    };
    if (file.has_colours() && c < 3) {
      const auto weight = [&](int plane) {
        return static_cast<float>(file.colours[3 * c + plane]) / 64;
      };
      const auto mix = [finish, first = weight(0), second = weight(1), third = weight(2)](
                           float p, float q, float r) {
        return finish(first * p + second * q + third * r);
      };
      assign(channel, mix, planes[0], planes[1], planes[2]);
    } else {
      assign(channel, finish, planes[c]);
    }
    store_channel(channel, {}, out, c);
  }
  return status;
}

}  // namespace featinp
