#include "featinp/codec.hpp"

#include <array>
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
using detail::Grid;
using detail::PlaneParameters;
using Extents = std::array<int, 2>;

/// They cross the binding by these names: as attributes on the way in, and as a dict on the way
/// out.
constexpr std::pair<const char*, int PlaneParameters::*> parameter_names[] = {
    {"stride", &PlaneParameters::stride}, {"kernel", &PlaneParameters::kernel},
    {"blur", &PlaneParameters::blur},     {"slope", &PlaneParameters::slope},
    {"steps", &PlaneParameters::steps},   {"contrast", &PlaneParameters::contrast},
    {"sigma", &PlaneParameters::sigma},   {"unit", &PlaneParameters::unit}};

PlaneParameters to_parameters(py::handle record) {
  PlaneParameters parameters;
  for (const auto& [name, field] : parameter_names)
    parameters.*field = record.attr(name).cast<int>();
  parameters.validate();
  return parameters;
}

py::dict to_dict(const PlaneParameters& parameters) {
  py::dict record;
  for (const auto& [name, field] : parameter_names) record[name] = parameters.*field;
  return record;
}

ByteSpan span_of(const py::bytes& bytes) {
  const std::string_view view = bytes;
  return {reinterpret_cast<const std::uint8_t*>(view.data()), view.size()};
}

/// One plane's points, with all that the encoder asks about them.
struct PlaneCodec {
  PlaneCodec(const Extents& extents, const PlaneParameters& parameters,
             const std::vector<std::int64_t>& where, double white, int thread_count)
      : grid{extents[0], extents[1]},
        threads(thread_count),
        positions(where),
        stride(parameters.stride),
        decoder(grid, parameters, where, white) {}

  template <class Fill>
  py::array_t<float> image(const Fill& fill) {
    py::array_t<float> result({grid.height, grid.width});
    const ImageView<float> view(result.mutable_data(), {grid.height, grid.width, 1});
    released(threads, [&] { fill(view); });
    return result;
  }

  /// Made on first use, since that codes the positions.
  const detail::PlaneWriter& writer() {
    if (!lazy_writer) lazy_writer.emplace(grid, stride, positions);
    return *lazy_writer;
  }

  Grid grid;
  int threads;
  std::vector<std::int64_t> positions;
  int stride;
  detail::PlaneDecoder decoder;
  std::optional<detail::PlaneWriter> lazy_writer;
};

void bind_plane(py::module_& module) {
  py::class_<PlaneCodec>(module, "PlaneCodec")
      .def(py::init([](const Extents& extents, py::handle fields,
                       const Packed<std::int64_t>& positions, double white, int threads) {
        const std::vector<std::int64_t> where = to_vector(positions);
        return released(threads, [&, parameters = to_parameters(fields)] {
          return std::make_unique<PlaneCodec>(extents, parameters, where, white, threads);
        });
      }))
      .def("decode",
           [](PlaneCodec& self, const Packed<double>& values, bool draft) {
             return self.image([&, numbers = to_vector(values)](auto out) {
               self.decoder.decode(numbers, draft, out);
             });
           })
      .def("apply",
           [](PlaneCodec& self, const Packed<double>& values) {
             return self.image(
                 [&, numbers = to_vector(values)](auto out) { self.decoder.apply(numbers, out); });
           })
      .def("apply_transpose",
           [](PlaneCodec& self, const Packed<float>& image) {
             detail::require(image.size() == self.grid.pixels(), "the image has the wrong size");
             const ImageView<const float> view(image.data(),
                                               {self.grid.height, self.grid.width, 1});
             return to_array(
                 released(self.threads, [&] { return self.decoder.apply_transpose(view); }));
           })
      .def("steps",
           [](PlaneCodec& self, py::handle fields) {
             return to_array(released(1, [&, parameters = to_parameters(fields)] {
               return self.writer().steps(parameters);
             }));
           })
      .def("write", [](PlaneCodec& self, py::handle fields, const Packed<std::int64_t>& levels) {
        const auto written =
            released(1, [&, parameters = to_parameters(fields), numbers = to_vector(levels)] {
              return self.writer().write(parameters, numbers);
            });
        return py::make_tuple(to_bytes(written.bytes), to_array(written.means),
                              to_array(written.spreads));
      });
  module.def("codec_kernel", [](int sixteenths) {
    const Stencil stencil = detail::codec_kernel(sixteenths);
    return py::array_t<double>({stencil.window.height, stencil.window.width},
                               stencil.weights.data());
  });
  module.def("codec_eed", [](py::handle fields) {
    const Eed eed = detail::codec_eed(to_parameters(fields));
    return py::make_tuple(eed.contrast, eed.sigma, eed.alpha, eed.gamma);
  });
}

py::tuple read_header(const py::bytes& file, std::int64_t max_pixels) {
  const detail::Container container =
      released(1, [&, bytes = span_of(file)] { return detail::read_container(bytes, max_pixels); });
  const FileInfo& info = container.info;
  const Shape& shape = info.shape;
  return py::make_tuple(info.version, py::make_tuple(shape.height, shape.width, shape.channels),
                        static_cast<int>(info.type), info.channel_axis, info.has_mask,
                        to_bytes(info.compressed_profile), to_bytes(info.compressed_metadata));
}

/// The kind of each tile; and for each plane of points, its parameters, points and bytes.
py::tuple read_contents(const py::bytes& file, std::int64_t max_pixels) {
  std::vector<int> kinds;
  std::vector<std::tuple<PlaneParameters, std::size_t, std::size_t>> planes;
  released(1, [&, bytes = span_of(file)] {
    for (const detail::Tile& tile : detail::read_container(bytes, max_pixels).tiles) {
      kinds.push_back(static_cast<int>(tile.kind));
      if (tile.kind != detail::Tile::Kind::points) continue;
      for (const ByteSpan stream : tile.streams) {
        const detail::PlaneData plane = detail::read_plane(stream, tile.grid);
        planes.emplace_back(plane.parameters, plane.positions.size(), stream.size);
      }
    }
  });
  py::list described;
  for (const auto& [parameters, points, bytes] : planes) {
    described.append(py::make_tuple(to_dict(parameters), points, bytes));
  }
  return py::make_tuple(kinds, described);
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
bool decode_file(const py::bytes& file, std::int64_t max_pixels, int threads,
                 const py::object& tick, py::array out, std::optional<py::array> mask) {
  const DecodeOptions options{max_pixels, threads, signal_poll(tick)};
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
