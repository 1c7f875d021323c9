// Conversions between Python objects and the core's types.
#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <algorithm>
#include <functional>
#include <vector>

#include "base/execution.hpp"
#include "featinp/image.hpp"
#include "gil.hpp"

namespace featinp::bindings {

namespace py = pybind11;

template <class Number>
using Packed = py::array_t<Number, py::array::c_style | py::array::forcecast>;

/// Views of an aligned, native (H, W, C) array of uint8, uint16, float32 or float64.
InputImage input_view(const py::array& array);
OutputImage output_view(py::array& array);

/// Of such an array of bool.
ImageView<const std::uint8_t> mask_view(const py::array& array);

/// A hook that raises pending signals, such as Ctrl-C, from inside a call without the GIL. It
/// also calls `tick`, if that is given, which must outlive the hook.
std::function<void()> signal_poll(py::handle tick = {});

/// Runs work() without the GIL, on `threads` threads, and interruptibly. `tick` is as above.
template <class Work>
auto released(int threads, const Work& work, py::handle tick = {}) {
  const detail::ExecutionScope scope(threads, signal_poll(tick));
  const WithoutGil meanwhile;
  return work();
}

/// A copy of packed numbers. NumPy's own copy would give up the GIL; see `unless_python_ends`.
template <class Number>
py::array_t<Number> to_array(const Number* numbers, const std::vector<py::ssize_t>& shape) {
  py::array_t<Number> array(shape);
  std::copy_n(numbers, array.size(), array.mutable_data());
  return array;
}

template <class Number>
py::array_t<Number> to_array(const std::vector<Number>& numbers) {
  return to_array(numbers.data(), {static_cast<py::ssize_t>(numbers.size())});
}

template <class Number>
std::vector<Number> to_vector(const Packed<Number>& array) {
  return {array.data(), array.data() + array.size()};
}

inline py::bytes to_bytes(const std::vector<std::uint8_t>& bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

void bind_features(py::module_& module);
void bind_operators(py::module_& module);
void bind_solve(py::module_& module);
void bind_selection(py::module_& module);
void bind_codec(py::module_& module);
void bind_layers(py::module_& module);
void bind_predicted(py::module_& module);

}  // namespace featinp::bindings
