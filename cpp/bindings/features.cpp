#include "featinp/features.hpp"

#include <vector>

#include "callback.hpp"
#include "handles.hpp"

namespace featinp::bindings {
namespace {

class PythonFeature final : public NonlinearFeature {
 public:
  PythonFeature(Window window, py::object values, py::object gradients, py::object hessian_products)
      : window_(window),
        values_(std::move(values)),
        gradients_(std::move(gradients)),
        hessian_products_(std::move(hessian_products)) {}

  [[nodiscard]] Window window() const override { return window_; }

  void values(const double* patches, std::size_t count, double* out) const override {
    const WithGil gil;
    values_.write(out, count, stack(patches, count));
  }

  void gradients(const double* patches, std::size_t count, double* out) const override {
    const WithGil gil;
    gradients_.write(out, count * window_.size(), stack(patches, count));
  }

  void hessian_products(const double* patches, const double* directions, std::size_t count,
                        double* out) const override {
    if (!hessian_products_.defined()) {
      NonlinearFeature::hessian_products(patches, directions, count, out);
      return;
    }
    const WithGil gil;
    hessian_products_.write(out, count * window_.size(), stack(patches, count),
                            stack(directions, count));
  }

 private:
  /// A copy, so that the callback may keep or change it.
  [[nodiscard]] py::array_t<double> stack(const double* patches, std::size_t count) const {
    return to_array(patches, {static_cast<py::ssize_t>(count), window_.height, window_.width});
  }

  Window window_;
  Callback values_;
  Callback gradients_;
  Callback hessian_products_;
};

/// Of two or three axes.
Window to_window(const std::vector<int>& shape, const std::vector<int>& origin) {
  const std::size_t y = shape.size() == 3 ? 1 : 0;
  const Window window{shape.at(y),      shape.at(y + 1),      origin.at(y),
                      origin.at(y + 1), y > 0 ? shape[0] : 1, y > 0 ? origin[0] : 0};
  window.validate();
  return window;
}

/// The arrays are stacks of 3×3 patches.
void bind_curvature(py::module_& module) {
  module.def("curvature_values", [](const Packed<double>& patches) {
    py::array_t<double> out(patches.shape(0));
    curvature()->values(patches.data(), patches.shape(0), out.mutable_data());
    return out;
  });
  module.def("curvature_gradients", [](const Packed<double>& patches) {
    py::array_t<double> out(patches.request().shape);
    curvature()->gradients(patches.data(), patches.shape(0), out.mutable_data());
    return out;
  });
  module.def("curvature_hessian_products",
             [](const Packed<double>& patches, const Packed<double>& directions) {
               if (directions.size() != patches.size()) throw py::value_error("the sizes differ");
               py::array_t<double> out(patches.request().shape);
               curvature()->hessian_products(patches.data(), directions.data(), patches.shape(0),
                                             out.mutable_data());
               return out;
             });
}

}  // namespace

void bind_features(py::module_& module) {
  py::class_<FeatureHandle>(module, "Feature")
      .def_static("stencil",
                  [](const std::vector<int>& shape, const std::vector<int>& origin,
                     const Packed<double>& weights) {
                    const Stencil stencil{to_window(shape, origin), to_vector(weights)};
                    stencil.validate();
                    return FeatureHandle{stencil};
                  })
      .def_static("curvature", [] { return FeatureHandle{curvature()}; })
      .def_static("nonlinear",
                  [](const std::vector<int>& shape, const std::vector<int>& origin,
                     py::object values, py::object gradients, py::object hessian_products) {
                    return FeatureHandle{std::make_shared<const PythonFeature>(
                        to_window(shape, origin), std::move(values), std::move(gradients),
                        std::move(hessian_products))};
                  });
  bind_curvature(module);
}

}  // namespace featinp::bindings
