#include "featinp/features.hpp"

#include <array>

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

Window to_window(const std::array<int, 2>& shape, const std::array<int, 2>& origin) {
  const Window window{shape[0], shape[1], origin[0], origin[1]};
  window.validate();
  return window;
}

/// Calls method(feature, count, out) on a stack of patches.
template <class Method>
py::array_t<double> on_patches(const FeatureHandle& handle, const Packed<double>& patches,
                               bool per_pixel, const Method& method) {
  const auto& feature = *std::get<std::shared_ptr<const NonlinearFeature>>(handle.feature);
  const std::size_t count = patches.size() / feature.window().size();
  py::array_t<double> out(static_cast<py::ssize_t>(per_pixel ? patches.size() : count));
  method(feature, count, out.mutable_data());
  return out;
}

}  // namespace

void bind_features(py::module_& module) {
  py::class_<FeatureHandle>(module, "Feature")
      .def_static("stencil",
                  [](const std::array<int, 2>& shape, const std::array<int, 2>& origin,
                     const Packed<double>& weights) {
                    const Stencil stencil{to_window(shape, origin), to_vector(weights)};
                    stencil.validate();
                    return FeatureHandle{stencil};
                  })
      .def_static("curvature", [] { return FeatureHandle{curvature()}; })
      .def_static("nonlinear",
                  [](const std::array<int, 2>& shape, const std::array<int, 2>& origin,
                     py::object values, py::object gradients, py::object hessian_products) {
                    return FeatureHandle{std::make_shared<const PythonFeature>(
                        to_window(shape, origin), std::move(values), std::move(gradients),
                        std::move(hessian_products))};
                  })
      .def("values",
           [](const FeatureHandle& self, const Packed<double>& patches) {
             return on_patches(self, patches, false, [&](const auto& f, auto count, double* out) {
               f.values(patches.data(), count, out);
             });
           })
      .def("gradients",
           [](const FeatureHandle& self, const Packed<double>& patches) {
             return on_patches(self, patches, true, [&](const auto& f, auto count, double* out) {
               f.gradients(patches.data(), count, out);
             });
           })
      .def("hessian_products", [](const FeatureHandle& self, const Packed<double>& patches,
                                  const Packed<double>& directions) {
        if (directions.size() != patches.size()) throw py::value_error("the sizes differ");
        return on_patches(self, patches, true, [&](const auto& f, auto count, double* out) {
          f.hessian_products(patches.data(), directions.data(), count, out);
        });
      });
}

}  // namespace featinp::bindings
