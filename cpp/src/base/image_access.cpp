#include "base/image_access.hpp"

#include "base/require.hpp"

namespace featinp {

void Shape::validate() const {
  constexpr int longest = 1 << 29;  // Leaves room for mirrored and padded indices in an int.
  detail::require(height > 0 && width > 0 && channels > 0 && std::max(height, width) <= longest,
                  "an image needs from 1 to ", longest, " rows and columns, and a channel; got ",
                  height, "x", width, "x", channels);
}

namespace detail {

void require_shape(const Shape& actual, const Shape& wanted, const char* name) {
  require(actual.height == wanted.height && actual.width == wanted.width &&
              actual.channels == wanted.channels,
          name, " has shape ", actual.height, "x", actual.width, "x", actual.channels, ", not ",
          wanted.height, "x", wanted.width, "x", wanted.channels);
}

template <class Real>
void load_channel(const InputImage& image, int channel, Units units, Plane<Real>& plane) {
  const auto load = [&](const auto& view) {
    for_rows(plane.grid(), [&](int y) {
      const auto* from = &view(y, 0, channel);
      Real* to = plane.row(y);
      const std::ptrdiff_t step = view.column_stride;
      const double offset = units.offset;
      const double factor = 1.0 / units.scale;
      for (int x = 0, width = plane.width(); x < width; ++x) {
        to[x] = static_cast<Real>((static_cast<double>(from[x * step]) - offset) * factor);
      }
    });
  };
  std::visit(load, image);
}

template <class Real>
void store_channel(const Plane<Real>& plane, Units units, const OutputImage& image, int channel) {
  const auto store = [&](const auto& view) {
    using Sample = std::remove_pointer_t<decltype(view.data)>;
    for_rows(plane.grid(), [&](int y) {
      const Real* from = plane.row(y);
      Sample* to = &view(y, 0, channel);
      const std::ptrdiff_t step = view.column_stride;
      const auto [offset, scale] = units;
      for (int x = 0, width = plane.width(); x < width; ++x) {
        to[x * step] = to_sample<Sample>(offset + scale * static_cast<double>(from[x]));
      }
    });
  };
  std::visit(store, image);
}

template void load_channel(const InputImage&, int, Units, Plane<float>&);
template void load_channel(const InputImage&, int, Units, Plane<double>&);
template void store_channel(const Plane<float>&, Units, const OutputImage&, int);
template void store_channel(const Plane<double>&, Units, const OutputImage&, int);

}  // namespace detail
}  // namespace featinp
