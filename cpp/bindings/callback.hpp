// Calling Python from the core, which runs without the GIL.
#pragma once

#include <utility>

#include "convert.hpp"

namespace featinp::bindings {

/// A Python callable, or None. The Python layer has wrapped it so that it returns packed arrays
/// of the right size.
class Callback {
 public:
  explicit Callback(py::object callable)
      : defined_(!callable.is_none()), callable_(callable.release()) {}
  Callback(const Callback&) = delete;
  Callback& operator=(const Callback&) = delete;

  ~Callback() {  // NOLINT(bugprone-exception-escape): dec_ref throws only without the GIL.
    const WithGil gil;
    unless_python_ends([&] { callable_.dec_ref(); });
  }

  [[nodiscard]] bool defined() const { return defined_; }

  /// Needs the GIL.
  template <class... Arguments>
  [[nodiscard]] py::object call(const Arguments&... arguments) const {
    return call_python(callable_, arguments...);
  }

  /// Needs the GIL. The result must have `size` entries.
  template <class... Arguments>
  [[nodiscard]] Packed<double> array(std::size_t size, const Arguments&... arguments) const {
    auto result = call(arguments...).template cast<Packed<double>>();
    if (static_cast<std::size_t>(result.size()) != size) {
      throw py::value_error("a callback returned an array of the wrong size");
    }
    return result;
  }

  /// Copies that result to `out`.
  template <class... Arguments>
  void write(double* out, std::size_t size, const Arguments&... arguments) const {
    std::copy_n(array(size, arguments...).data(), size, out);
  }

 private:
  bool defined_;
  py::handle callable_;
};

}  // namespace featinp::bindings
