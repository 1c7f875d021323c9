#include <optional>

#include "base/require.hpp"
#include "codec/marks.hpp"
#include "codec/predicted_writer.hpp"
#include "convert.hpp"

namespace featinp::bindings {
namespace {

using UnknownSamples = std::optional<Packed<bool>>;

/// Of a (C, D, H, W) array.
detail::PredictedTile predicted_tile(const py::array& samples, const UnknownSamples& unknown,
                                     bool thorough) {
  detail::require(samples.ndim() == 4 && samples.size() > 0, "a tile needs four axes");
  detail::require(!unknown || unknown->size() == samples.size(), "a mask has the wrong size");
  const auto extent = [&](int axis) { return static_cast<int>(samples.shape(axis)); };
  const auto* flags = unknown ? reinterpret_cast<const std::uint8_t*>(unknown->data()) : nullptr;
  return {{extent(1), extent(2), extent(3)}, extent(0), flags, thorough};
}

py::tuple to_tuple(const detail::PredictedStreams& streams) {
  return py::make_tuple(to_bytes(streams[0]), to_bytes(streams[1]));
}

template <class Real>
py::tuple write_values(const py::array_t<Real, 0>& values, const UnknownSamples& unknown,
                       double low, double high, double step, bool thorough) {
  const detail::PredictedTile tile = predicted_tile(values, unknown, thorough);
  detail::TileStrides strides{};
  for (int axis = 0; axis < 4; ++axis) {
    detail::require(values.strides(axis) % values.itemsize() == 0 || values.shape(axis) == 1,
                    "the values are not aligned");
    strides[axis] = values.strides(axis) / values.itemsize();
  }
  return to_tuple(released(1, [&, data = values.data()] {
    return detail::write_predicted(tile, data, strides, low, high, step);
  }));
}

py::tuple write_codes(const Packed<std::uint64_t>& codes, const UnknownSamples& unknown, int type,
                      bool thorough) {
  const detail::SampleFormat format(static_cast<SampleType>(type));
  return to_tuple(
      released(1, [&, tile = predicted_tile(codes, unknown, thorough), data = codes.data()] {
        return detail::write_predicted_exactly(tile, format, data);
      }));
}

py::bytes write_runs(const Packed<std::uint32_t>& marks) {
  return to_bytes(released(1, [tile = predicted_tile(marks, {}, false), data = marks.data()] {
    const auto [depth, height, width] = tile.box;
    return detail::Marks(data, std::int64_t{tile.channels} * depth * height, width).written(height);
  }));
}

}  // namespace

void bind_predicted(py::module_& module) {
  module.def("write_predicted", &write_values<float>);
  module.def("write_predicted", &write_values<double>);
  module.def("write_predicted_exactly", &write_codes);
  module.def("write_runs", &write_runs);
}

}  // namespace featinp::bindings
