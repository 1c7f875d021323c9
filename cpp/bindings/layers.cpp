#include <memory>
#include <mutex>
#include <optional>

#include "base/require.hpp"
#include "codec/crack_finder.hpp"
#include "codec/layer_stream.hpp"
#include "codec/sample_streams.hpp"
#include "convert.hpp"

namespace featinp::bindings {
namespace {

using detail::Grid;
using detail::Links;
using detail::Stack;
using Absent = std::optional<Packed<bool>>;

Grid grid_of_stack(const py::array& stack) {
  detail::require(stack.ndim() == 3 && stack.size() > 0, "a stack needs three axes");
  return {static_cast<int>(stack.shape(1)), static_cast<int>(stack.shape(2))};
}

const std::uint8_t* flags_of(const Absent& flags, py::ssize_t size) {
  detail::require(!flags || flags->size() == size, "a mask has the wrong size");
  return flags ? reinterpret_cast<const std::uint8_t*>(flags->data()) : nullptr;
}

/// The planes of a tile, for the encoder to try cracks on. Several threads may do so at once.
struct LayerSource {
  LayerSource(const Packed<double>& stack, const Absent& absent)
      : uncut(grid_of_stack(stack), flags_of(absent, grid_of_stack(stack).pixels())),
        planes(to_vector(stack)),
        count(static_cast<int>(stack.shape(0))) {}

  Links cut(double threshold) {
    if (!std::isfinite(threshold)) return uncut;
    std::call_once(prepared, [&] {
      finder = std::make_unique<detail::CrackFinder>(uncut, planes.data(), count);
    });
    return finder->cut(threshold);
  }

  Links uncut;
  Stack planes;
  int count;
  std::once_flag prepared;
  std::unique_ptr<detail::CrackFinder> finder;
};

struct LayerCodec {
  std::vector<py::ssize_t> shape;
  detail::LayerWriter writer;
};

detail::Flags unknown_of(const Absent& unknown, const py::array& stack) {
  const std::uint8_t* flags = flags_of(unknown, stack.size());
  return flags != nullptr ? detail::Flags(flags, flags + stack.size()) : detail::Flags();
}

void bind_sample_streams(py::module_& module) {
  module.def("write_integers", [](const Packed<std::int64_t>& stack, const Absent& unknown) {
    return to_bytes(released(1, [grid = grid_of_stack(stack), numbers = to_vector(stack),
                                 flags = unknown_of(unknown, stack)] {
      return detail::write_integers(grid, numbers, flags);
    }));
  });
  module.def("write_marks", [](const Packed<std::int64_t>& stack) {
    return to_bytes(released(1, [grid = grid_of_stack(stack), marks = to_vector(stack)] {
      return detail::write_marks(grid, marks);
    }));
  });
  module.def("write_exact", [](const Packed<std::uint64_t>& stack, int type, const Absent& unknown,
                               bool ranked, bool chained) {
    const detail::SampleFormat format(static_cast<SampleType>(type));
    return to_bytes(released(1, [&, grid = grid_of_stack(stack), codes = to_vector(stack),
                                 flags = unknown_of(unknown, stack)] {
      return detail::write_exact(grid, format, codes, flags, {ranked, chained});
    }));
  });
}

}  // namespace

void bind_layers(py::module_& module) {
  py::class_<LayerCodec>(module, "LayerCodec")
      .def("write", [](const LayerCodec& self, int unit, double price) {
        const auto written = released(1, [&] {
          auto result = self.writer.write(unit, price);
          self.writer.synthesise(result.details);
          return result;
        });
        return py::make_tuple(to_bytes(written.bytes),
                              to_array(written.details.data(), self.shape));
      });
  py::class_<LayerSource>(module, "LayerSource")
      .def(py::init<const Packed<double>&, const Absent&>())
      .def("cut", [](LayerSource& self, double threshold) {
        return released(1, [&] {
          return LayerCodec{{self.count, self.uncut.grid.height, self.uncut.grid.width},
                            {self.uncut, self.cut(threshold), self.planes}};
        });
      });
  bind_sample_streams(module);
}

}  // namespace featinp::bindings
