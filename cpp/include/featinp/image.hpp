// Views of images in the caller's own memory.
#pragma once

#include <cstddef>
#include <cstdint>
#include <type_traits>
#include <variant>

namespace featinp {

struct Shape {
  int height = 0;
  int width = 0;
  int channels = 1;

  [[nodiscard]] std::int64_t pixels() const { return std::int64_t{height} * width; }

  /// Throws std::invalid_argument unless every extent is positive, and no side is over 2²⁹.
  void validate() const;
};

/// A view that owns nothing. Strides count elements, not bytes, and may be negative.
template <class Sample>
struct ImageView {
  Sample* data = nullptr;
  Shape shape;
  std::ptrdiff_t row_stride = 0;
  std::ptrdiff_t column_stride = 0;
  std::ptrdiff_t channel_stride = 0;

  ImageView() = default;

  /// Packed rows of interleaved channels.
  ImageView(Sample* first, Shape extents)
      : ImageView(first, extents, std::ptrdiff_t{extents.width} * extents.channels,
                  extents.channels, 1) {}

  ImageView(Sample* first, Shape extents, std::ptrdiff_t per_row, std::ptrdiff_t per_column,
            std::ptrdiff_t per_channel)
      : data(first),
        shape(extents),
        row_stride(per_row),
        column_stride(per_column),
        channel_stride(per_channel) {}

  /// A writable view converts to a read-only one.
  template <class Writable, class = std::enable_if_t<std::is_same_v<const Writable, Sample>>>
  ImageView(const ImageView<Writable>& view)  // NOLINT(misc-explicit-constructor)
      : ImageView(view.data, view.shape, view.row_stride, view.column_stride, view.channel_stride) {
  }

  Sample& operator()(int y, int x, int channel = 0) const {
    return data[y * row_stride + x * column_stride + channel * channel_stride];
  }
};

using InputImage = std::variant<ImageView<const std::uint8_t>, ImageView<const std::uint16_t>,
                                ImageView<const float>, ImageView<const double>>;

/// Integer samples are rounded and clipped.
using OutputImage = std::variant<ImageView<std::uint8_t>, ImageView<std::uint16_t>,
                                 ImageView<float>, ImageView<double>>;

}  // namespace featinp
