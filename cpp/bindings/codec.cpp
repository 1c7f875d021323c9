#include "featinp/codec.hpp"

#include <array>
#include <limits>
#include <optional>
#include <string_view>
#include <tuple>

#include "base/require.hpp"
#include "codec/container.hpp"
#include "codec/plane_decoder.hpp"
#include "convert.hpp"

namespace featinp::bindings {
namespace {

using detail::ByteSpan;
using detail::PlaneParameters;
using detail::PlaneWriter;
using Extents = std::array<int, 2>;
using Fields = std::array<int, 8>;  ///< Those of PlaneParameters, in their order.

/// The package applies the size limit, since its message can say how to raise that.
constexpr std::int64_t no_limit = std::numeric_limits<std::int64_t>::max();

PlaneParameters to_parameters(const Fields& f) {
  const PlaneParameters parameters{f[0], f[1], f[2], f[3], f[4], f[5], f[6], f[7]};
  parameters.validate();
  return parameters;
}

Fields to_fields(const PlaneParameters& p) {
  return {p.stride, p.kernel, p.blur, p.slope, p.steps, p.contrast, p.sigma, p.unit};
}

ByteSpan span_of(const py::bytes& bytes) {
  const std::string_view view = bytes;
  return {reinterpret_cast<const std::uint8_t*>(view.data()), view.size()};
}

/// A PlaneDecoder that takes and returns arrays, and runs without the GIL.
struct ArrayDecoder {
  Shape shape;
  int threads;
  detail::PlaneDecoder decoder;

  ArrayDecoder(const Extents& extents, const Fields& fields, const Packed<std::int64_t>& positions,
               double white, int thread_count)
      : shape{extents[0], extents[1], 1},
        threads(thread_count),
        decoder(released(threads, [&, where = to_vector(positions)] {
          return detail::PlaneDecoder(detail::grid_of(shape), to_parameters(fields), where, white);
        })) {}

  py::array_t<float> draft(const Packed<double>& values) {
    py::array_t<float> image({shape.height, shape.width});
    const ImageView<float> out(image.mutable_data(), shape);
    released(threads, [&, numbers = to_vector(values)] { decoder.decode(numbers, true, out); });
    return image;
  }

  py::array_t<float> apply(const Packed<double>& values) {
    py::array_t<float> image({shape.height, shape.width});
    const ImageView<float> out(image.mutable_data(), shape);
    released(threads, [&, numbers = to_vector(values)] { decoder.apply(numbers, out); });
    return image;
  }

  py::array_t<double> apply_transpose(const Packed<float>& image) {
    detail::require(image.size() == shape.pixels(), "the image has the wrong size");
    const ImageView<const float> view(image.data(), shape);
    return to_array(released(threads, [&] { return decoder.apply_transpose(view); }));
  }
};

void bind_plane(py::module_& module) {
  py::class_<ArrayDecoder>(module, "PlaneDecoder")
      .def(py::init<const Extents&, const Fields&, const Packed<std::int64_t>&, double, int>())
      .def("draft", &ArrayDecoder::draft)
      .def("apply", &ArrayDecoder::apply)
      .def("apply_transpose", &ArrayDecoder::apply_transpose);
  py::class_<PlaneWriter>(module, "PlaneWriter")
      .def(py::init([](const Extents& extents, int stride, const Packed<std::int64_t>& positions) {
        return released(1, [&, where = to_vector(positions)] {
          return PlaneWriter({extents[0], extents[1]}, stride, where);
        });
      }))
      .def("steps",
           [](const PlaneWriter& self, const Fields& fields) {
             return to_array(released(1, [&] { return self.steps(to_parameters(fields)); }));
           })
      .def("write",
           [](const PlaneWriter& self, const Fields& fields, const Packed<std::int64_t>& levels) {
             const auto [bytes, means, spreads] = released(1, [&, numbers = to_vector(levels)] {
               return self.write(to_parameters(fields), numbers);
             });
             return py::make_tuple(to_bytes(bytes), to_array(means), to_array(spreads));
           });
  module.def("codec_kernel", [](int sixteenths) {
    const Stencil stencil = detail::codec_kernel(sixteenths);
    return py::array_t<double>({stencil.window.height, stencil.window.width},
                               stencil.weights.data());
  });
  module.def("codec_eed", [](const Fields& fields) {
    const Eed eed = detail::codec_eed(to_parameters(fields));
    return py::make_tuple(eed.contrast, eed.sigma, eed.alpha, eed.gamma);
  });
}

py::tuple read_header(const py::bytes& file) {
  const detail::Container container =
      released(1, [&, bytes = span_of(file)] { return detail::read_container(bytes, no_limit); });
  const FileInfo& info = container.info;
  const Shape& shape = info.shape;
  return py::make_tuple(info.version, py::make_tuple(shape.height, shape.width, shape.channels),
                        info.is_volume ? info.slices : 0, static_cast<int>(info.type),
                        info.channel_axis, info.has_mask, container.nodata(),
                        to_bytes(info.compressed_profile), to_bytes(info.compressed_metadata));
}

/// The kind of each tile; and for each plane of points, its parameters, points and bytes.
py::tuple read_contents(const py::bytes& file) {
  std::vector<int> kinds;
  std::vector<std::tuple<Fields, std::size_t, std::size_t>> planes;
  released(1, [&, bytes = span_of(file)] {
    for (const detail::Tile& tile : detail::read_container(bytes, no_limit).tiles) {
      kinds.push_back(static_cast<int>(tile.kind));
      if (tile.kind != detail::Tile::Kind::points) continue;
      for (const ByteSpan stream : tile.streams) {
        const detail::PlaneData plane = detail::read_plane(stream, tile.grid);
        planes.emplace_back(to_fields(plane.parameters), plane.positions.size(), stream.size);
      }
    }
  });
  return py::make_tuple(kinds, planes);
}

template <class Byte>
ImageView<Byte> bytes_of(py::array& array) {
  const auto extent = [&](int axis) { return static_cast<int>(array.shape(axis)); };
  return {static_cast<Byte*>(array.mutable_data()),
          {extent(0), extent(1), extent(2)},
          array.strides(0),
          array.strides(1),
          array.strides(2)};
}

/// The arrays are (H, W, C), and `out` has the file's type.
bool decode_file(const py::bytes& file, int threads, const py::object& tick, py::array out,
                 std::optional<py::array> mask) {
  const DecodeOptions options{no_limit, threads, signal_poll(tick)};
  const auto masked = mask ? bytes_of<std::uint8_t>(*mask) : ImageView<std::uint8_t>();
  return released(1, [&, bytes = span_of(file), view = bytes_of<std::byte>(out)] {
    return decode_samples(bytes.data, bytes.size, view, masked, options) == Status::converged;
  });
}

}  // namespace

void bind_codec(py::module_& module) {
  py::register_local_exception_translator([](std::exception_ptr error) {  // NOLINT(performance-*)
    try {
      if (error) std::rethrow_exception(error);
    } catch (const FormatError& damage) {
      py::set_error(PyExc_ValueError, damage.what());
    }
  });
  bind_plane(module);
  module.def("read_header", &read_header);
  module.def("read_contents", &read_contents);
  module.def("decode", &decode_file);
}

}  // namespace featinp::bindings
