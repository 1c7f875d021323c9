#include <optional>

#include "base/require.hpp"
#include "codec/crack_finder.hpp"
#include "codec/filter_stream.hpp"
#include "codec/layer_stream.hpp"
#include "codec/sample_streams.hpp"
#include "convert.hpp"

namespace featinp::bindings {
namespace {

using detail::Grid;
using detail::LayerWriter;
using detail::Links;
using detail::Stack;
using Unknown = std::optional<Packed<bool>>;

Grid grid_of_stack(const py::array& stack, int slices = 1) {
  detail::require(stack.ndim() == 3 && stack.size() > 0, "a stack needs three axes");
  detail::require(slices > 0 && stack.shape(1) % slices == 0, "the slices do not fit the stack");
  return {static_cast<int>(stack.shape(1)), static_cast<int>(stack.shape(2))};
}

detail::Flags unknown_of(const Unknown& unknown, const py::array& stack) {
  if (!unknown) return {};
  detail::require(unknown->size() == stack.size(), "a mask has the wrong size");
  return {unknown->data(), unknown->data() + unknown->size()};
}

/// The planes of a tile, for the encoder to try cracks on.
struct LayerSource {
  LayerSource(const Packed<double>& stack, int slices, const Unknown& unknown)
      : uncut(grid_of_stack(stack, slices), slices, unknown_of(unknown, stack)),
        planes(to_vector(stack)) {}

  LayerWriter cut(double threshold, bool joined) {
    if (!std::isfinite(threshold)) return {uncut, uncut, joined, planes};
    if (!finder) finder.emplace(uncut, planes);
    return {uncut, finder->cut(threshold), joined, planes};
  }

  Links uncut;
  Stack planes;
  std::optional<detail::CrackFinder> finder;  ///< Made on first use.
};

void bind_sample_streams(py::module_& module) {
  module.def("write_integers", [](const Packed<std::int64_t>& stack, const Unknown& unknown) {
    return to_bytes(released(1, [grid = grid_of_stack(stack), numbers = to_vector(stack),
                                 flags = unknown_of(unknown, stack)] {
      return detail::write_integers(grid, numbers, flags);
    }));
  });
  module.def("write_filtered", [](const Packed<double>& stack, int slices, const Unknown& unknown) {
    return to_bytes(released(1, [&, grid = grid_of_stack(stack, slices), exact = to_vector(stack),
                                 flags = unknown_of(unknown, stack)] {
      return detail::write_filtered(grid, slices, exact, flags);
    }));
  });
  module.def("write_marks", [](const Packed<std::int64_t>& stack) {
    return to_bytes(released(1, [grid = grid_of_stack(stack), marks = to_vector(stack)] {
      return detail::write_marks(grid, marks);
    }));
  });
  module.def("write_exact", [](const Packed<std::uint64_t>& stack, int type, const Unknown& unknown,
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
  py::class_<LayerWriter>(module, "LayerWriter")
      .def("finest_unit", &LayerWriter::finest_unit)
      .def("write", [](const LayerWriter& self, int unit, double price, double kept) {
        const auto [bytes, planes] = released(1, [&] { return self.write(unit, price, kept); });
        const auto [height, width] = self.grid();
        const auto count = static_cast<py::ssize_t>(planes.size()) / height / width;
        return py::make_tuple(to_bytes(bytes), to_array(planes.data(), {count, height, width}));
      });
  py::class_<LayerSource>(module, "LayerSource")
      .def(py::init<const Packed<double>&, int, const Unknown&>())
      .def("cut", [](LayerSource& self, double threshold, bool joined) {
        return released(1, [&] { return self.cut(threshold, joined); });
      });
  bind_sample_streams(module);
}

}  // namespace featinp::bindings
