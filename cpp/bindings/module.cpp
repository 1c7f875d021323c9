#include "base/processor.hpp"
#include "base/simd.hpp"
#include "convert.hpp"

PYBIND11_MODULE(_extension, module) {
  namespace bindings = featinp::bindings;
  namespace detail = featinp::detail;
  module.doc() = "The C++ core of featinp. Private: use the functions of the package.";
  bindings::bind_features(module);
  bindings::bind_operators(module);
  bindings::bind_solve(module);
  bindings::bind_selection(module);
  bindings::bind_codec(module);
  bindings::bind_layers(module);
  bindings::bind_predicted(module);

  // Instruction sets are numbered: 0 is the baseline, 1 AVX2 and 2 AVX-512.
  module.def("instruction_set", [] { return static_cast<int>(detail::active_instruction_set()); });
  module.def("limit_instruction_set", [](int limit) {
    detail::limit_instruction_set(static_cast<detail::InstructionSet>(limit));
  });
  module.def("openmp_threads", [] {
    const auto [usual, limit] = detail::openmp_threads();
    return pybind11::make_tuple(usual, limit);
  });
#ifdef FEATINP_WITH_OPENMP
  module.attr("has_openmp") = true;
#else
  module.attr("has_openmp") = false;
#endif
}
