#include "codec/point_tile.hpp"

#include <algorithm>

#include "base/image_access.hpp"
#include "base/plane_math.hpp"
#include "codec/plane_decoder.hpp"

namespace featinp::detail {

Status decode_points(const Tile& tile, float white, const OutputImage& out) {
  const Grid grid = tile.grid;
  const auto channels = static_cast<int>(tile.streams.size());
  // All are parsed first, so that a damaged one is found before anything is written.
  std::vector<PlaneData> parsed(channels);
  parallel_for(channels, [&](int c) { parsed[c] = read_plane(tile.streams[c], grid); });
  Status status = Status::converged;
  Planes<float> planes = make_planes<float>(grid, channels);
  for (int c = 0; c < channels; ++c) {
    if (parsed[c].positions.empty()) continue;
    const ImageView<float> view(planes[c].row(0), {grid.height, grid.width, 1}, grid.stride(), 1,
                                1);
    PlaneDecoder decoder(grid, parsed[c].parameters, parsed[c].positions, white);
    status = std::max(status, decoder.decode(parsed[c].values, /*draft=*/false, view));
  }

  Plane<float> channel(grid);
  for (int c = 0; c < channels; ++c) {
    const auto finish = [white, mean = static_cast<float>(tile.means[c])](float centred) {
      return std::min(std::max(mean + centred, 0.0F), white);
    };
    if (tile.has_colours() && c < 3) {
      const auto weight = [&](int plane) {
        return static_cast<float>(tile.colours[3 * c + plane]) / 64;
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

}  // namespace featinp::detail
