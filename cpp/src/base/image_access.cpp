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

void require_channels_or_one(const Shape& actual, const Shape& wanted, const char* name) {
  require_shape(actual, {wanted.height, wanted.width, actual.channels == 1 ? 1 : wanted.channels},
                name);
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

namespace {

template <class Real, class Sample>
void store_row(const Plane<Real>& plane, Units units, const ImageView<Sample>& view, int y,
               int channel) {
  const Real* from = plane.row(y);
  Sample* to = &view(y, 0, channel);
  const std::ptrdiff_t step = view.column_stride;
  for (int x = 0, width = plane.width(); x < width; ++x) {
    to[x * step] = to_sample<Sample>(units.offset + units.scale * static_cast<double>(from[x]));
  }
}

}  // namespace

template <class Real>
void store_channel(const Plane<Real>& plane, Units units, const OutputImage& image, int channel) {
  const auto store = [&](const auto& view) {
    for_rows(plane.grid(), [&](int y) { store_row(plane, units, view, y, channel); });
  };
  std::visit(store, image);
}

template <class Real>
void store_channels(const Planes<Real>& planes, const std::vector<Units>& units,
                    const OutputImage& image) {
  const auto store = [&](const auto& view) {
    for_rows(planes[0].grid(), [&](int y) {
      for (int c = 0; c < view.shape.channels; ++c) store_row(planes[c], units[c], view, y, c);
    });
  };
  std::visit(store, image);
}

template void store_channels(const Planes<float>&, const std::vector<Units>&, const OutputImage&);
template void store_channels(const Planes<double>&, const std::vector<Units>&, const OutputImage&);
template void load_channel(const InputImage&, int, Units, Plane<float>&);
template void load_channel(const InputImage&, int, Units, Plane<double>&);
template void store_channel(const Plane<float>&, Units, const OutputImage&, int);
template void store_channel(const Plane<double>&, Units, const OutputImage&, int);

}  // namespace detail
}  // namespace featinp
