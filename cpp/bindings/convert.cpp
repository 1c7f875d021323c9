#include "convert.hpp"

#include <chrono>
#include <cstdint>

#include "base/require.hpp"

namespace featinp::bindings {
namespace {

template <class Sample, class Pointer>
ImageView<Sample> view_of(const py::array& array, Pointer data) {
  detail::require(array.ndim() == 3, "an image needs three axes here");
  const auto extent = [&](int axis) {
    detail::require(array.shape(axis) <= std::numeric_limits<int>::max(), "the image is too large");
    return static_cast<int>(array.shape(axis));
  };
  const auto stride = [&](int axis) { return array.strides(axis) / array.itemsize(); };
  const Shape shape{extent(0), extent(1), extent(2)};
  shape.validate();
  return {static_cast<Sample*>(data), shape, stride(0), stride(1), stride(2)};
}

template <class Sample>
bool holds(const py::array& array) {
  return py::isinstance<py::array_t<Sample>>(array);
}

constexpr const char* wrong_type = "an image must be uint8, uint16, float32 or float64 here";

}  // namespace

InputImage input_view(const py::array& array) {
  if (holds<std::uint8_t>(array)) return view_of<const std::uint8_t>(array, array.data());
  if (holds<std::uint16_t>(array)) return view_of<const std::uint16_t>(array, array.data());
  if (holds<float>(array)) return view_of<const float>(array, array.data());
  if (holds<double>(array)) return view_of<const double>(array, array.data());
  throw py::type_error(wrong_type);
}

OutputImage output_view(py::array& array) {
  if (holds<std::uint8_t>(array)) return view_of<std::uint8_t>(array, array.mutable_data());
  if (holds<std::uint16_t>(array)) return view_of<std::uint16_t>(array, array.mutable_data());
  if (holds<float>(array)) return view_of<float>(array, array.mutable_data());
  if (holds<double>(array)) return view_of<double>(array, array.mutable_data());
  throw py::type_error(wrong_type);
}

ImageView<const std::uint8_t> mask_view(const py::array& array) {
  if (!holds<bool>(array)) throw py::type_error("a mask must be boolean here");
  return view_of<const std::uint8_t>(array, array.data());
}

std::function<void()> signal_poll(py::handle tick) {
  using Clock = std::chrono::steady_clock;
  // Rarely, since another thread may hold the GIL for milliseconds.
  static constexpr std::chrono::milliseconds period{50};
  return [tick, due = Clock::now() + period]() mutable {
    if (Clock::now() < due) return;
    const WithGil gil;
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
    if (tick && !tick.is_none()) call_python(tick);
    due = Clock::now() + period;
  };
}

}  // namespace featinp::bindings
