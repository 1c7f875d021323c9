#include "base/extremes.hpp"

#include <array>

#include "base/image_access.hpp"

namespace featinp::detail {
namespace {

Extremes joined(const Extremes& a, const Extremes& b) {
  return {std::min(a.lowest, b.lowest), std::max(a.highest, b.highest)};
}

template <class Sample>
Extremes of_row(ImageView<Sample> view, ImageView<const std::uint8_t> skipped, int y, int channel) {
  Extremes found;
  for (int x = 0; x < view.shape.width; ++x) {
    if (skipped.data != nullptr && skipped(y, x, channel) != 0) continue;
    const double value = view(y, x, channel);
    if (value < found.lowest || value > found.highest) found = joined(found, {value, value});
  }
  return found;
}

}  // namespace

Extremes extremes_of(const InputImage& image, const ImageView<const std::uint8_t>& skipped) {
  const Shape shape = shape_of(image);
  ImageView<const std::uint8_t> flags = skipped;
  if (flags.data != nullptr) require_channels_or_one(flags.shape, shape, "the mask");
  if (flags.shape.channels == 1) flags.channel_stride = 0;
  const Bands bands(grid_of(shape));
  std::array<Extremes, Bands::most> partial;
  parallel_for(bands.count(), [&](int band) {
    for (int y = bands.start(band); y < bands.start(band + 1); ++y) {
      for (int c = 0; c < shape.channels; ++c) {
        const auto row = [&](const auto& view) { return of_row(view, flags, y, c); };
        partial[band] = joined(partial[band], std::visit(row, image));
      }
    }
  });
  return std::accumulate(partial.begin(), partial.end(), Extremes{}, joined);
}

}  // namespace featinp::detail
