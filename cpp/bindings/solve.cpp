#include "featinp/solve.hpp"

#include <array>
#include <optional>
#include <string>
#include <tuple>

#include "base/extremes.hpp"
#include "base/image_access.hpp"
#include "codec/given_stream.hpp"
#include "convert.hpp"
#include "featinp/gradients.hpp"
#include "featinp/measurements.hpp"
#include "handles.hpp"

namespace featinp::bindings {
namespace {

using Group = std::tuple<FeatureHandle, Packed<std::int64_t>, Packed<double>>;

std::vector<FeaturePoints> to_points(const std::vector<Group>& groups) {
  std::vector<FeaturePoints> points;
  points.reserve(groups.size());
  for (const auto& [handle, positions, values] : groups) {
    points.push_back({handle.feature, to_vector(positions), to_vector(values)});
  }
  return points;
}

py::dict to_dict(const Report& report) {
  using namespace py::literals;
  return py::dict("status"_a = static_cast<int>(report.status), "iterations"_a = report.iterations,
                  "steps"_a = report.steps, "residual"_a = report.residual,
                  "constraint_violation"_a = report.constraint_violation,
                  "stationarity"_a = report.stationarity, "seconds"_a = report.seconds);
}

py::tuple sample_image(const py::array& image, int slices, const std::vector<Group>& groups,
                       int threads) {
  const InputImage view = input_view(image);
  std::vector<FeaturePoints> points = to_points(groups);
  const SparseImage data =
      released(threads, [&] { return sample_volume(view, std::move(points), slices); });
  py::list values;
  for (const FeaturePoints& group : data.points) values.append(to_array(group.values));
  return py::make_tuple(values, to_array(data.mean));
}

py::bytes write_given(const std::array<int, 3>& shape, const std::vector<Group>& groups,
                      const OperatorHandle& op, double data_range, const Packed<double>& mean,
                      const std::vector<double>& steps) {
  const SparseImage data{
      {shape[0], shape[1], shape[2]}, to_points(groups), op.op, data_range, to_vector(mean)};
  return to_bytes(released(1, [&] { return detail::write_given(data, steps); }));
}

/// Each is a float, or an (H, W, C) array of float64 that outlives the result.
Bounds to_bounds(const py::tuple& pair) {
  const auto convert = [](py::handle bound) -> Bound {
    if (!py::isinstance<py::array>(bound)) return bound.cast<double>();
    return std::get<ImageView<const double>>(input_view(bound.cast<py::array>()));
  };
  return {convert(pair[0]), convert(pair[1])};
}

py::dict reconstruct_image(const std::vector<Group>& groups, const Packed<double>& mean,
                           const std::vector<Packed<double>>& margins, int slices,
                           const std::array<double, 3>& spacing, const py::tuple& bounds,
                           const OperatorHandle& op, double data_range, SolveOptions options,
                           const py::object& tick, py::array out) {
  const OutputImage view = output_view(out);
  const Shape shape = std::visit([](const auto& image) { return image.shape; }, view);
  const SparseImage data{shape,  to_points(groups), op.op, data_range, to_vector(mean), slices,
                         spacing};
  options.poll = signal_poll(tick);
  Inequalities inequalities{to_bounds(bounds), {}};
  for (const Packed<double>& some : margins) inequalities.margins.push_back(to_vector(some));
  return to_dict(released(1, [&] { return reconstruct(data, view, options, inequalities); }));
}

py::dict inpaint_image(const py::array& image, const py::array& missing,
                       const std::optional<py::array>& ignored, int slices,
                       const std::array<double, 3>& spacing, const std::array<bool, 3>& wrap,
                       const py::tuple& bounds, const OperatorHandle& op, double data_range,
                       SolveOptions options, const py::object& tick, py::array out) {
  const InputImage source = input_view(image);
  const auto marked = mask_view(missing);
  HoleOptions holes{{}, slices, spacing, to_bounds(bounds), wrap};
  if (ignored) holes.ignored = mask_view(*ignored);
  const OutputImage target = output_view(out);
  options.poll = signal_poll(tick);
  return to_dict(released(
      1, [&] { return inpaint(source, marked, target, op.op, data_range, options, holes); }));
}

/// Of a packed array of this very type, which outlives the view.
template <class Number>
ListView<Number> list_view(py::handle array) {
  if (!py::isinstance<py::array_t<Number, py::array::c_style>>(array)) {
    throw py::type_error("measurements must be packed arrays of float64 or int64 here");
  }
  const auto numbers = py::reinterpret_borrow<py::array>(array);
  return {static_cast<const Number*>(numbers.data()), static_cast<std::size_t>(numbers.size())};
}

/// The kind of rows, their arrays, the values and the weights.
using MeasuredGroup = std::tuple<std::string, py::tuple, py::array, py::array>;

Measurements to_measurements(const MeasuredGroup& group, int axes) {
  const auto& [kind, arrays, values, weights] = group;
  Measurements result{{}, list_view<double>(values), list_view<double>(weights)};
  if (kind == "points") {
    result.rows = PointRows{list_view<double>(arrays[0]), axes};
  } else if (kind == "means") {
    result.rows = MeanRows{list_view<std::int64_t>(arrays[0])};
  } else {
    result.rows = MatrixRows{list_view<std::int64_t>(arrays[0]), list_view<std::int64_t>(arrays[1]),
                             list_view<double>(arrays[2])};
  }
  return result;
}

/// Without a `smoothing`, one is chosen.
py::tuple interpolate_grid(const std::vector<MeasuredGroup>& groups, const std::vector<int>& grid,
                           std::optional<double> smoothing, const std::array<double, 3>& spacing,
                           const std::array<bool, 3>& wrap, const py::tuple& bounds,
                           const OperatorHandle& op, double data_range, SolveOptions options,
                           const py::object& tick, py::array out) {
  const auto axes = static_cast<int>(grid.size());
  std::vector<Measurements> all;
  all.reserve(groups.size());
  for (const MeasuredGroup& group : groups) all.push_back(to_measurements(group, axes));
  const InterpolationOptions how{smoothing.value_or(0.0), !smoothing, data_range,
                                 axes == 3 ? grid[0] : 1, spacing,    wrap,
                                 to_bounds(bounds)};
  const OutputImage target = output_view(out);
  options.poll = signal_poll(tick);
  const Interpolation result =
      released(1, [&] { return interpolate(all, target, op.op, how, options); });
  return py::make_tuple(result.smoothing, result.held_out_error, to_dict(result.report));
}

py::dict soft_forward(const py::array& image, const py::array& confidence, const OperatorHandle& op,
                      SolveOptions options, py::array out) {
  const SoftImage soft{input_view(image), input_view(confidence), op.op};
  const OutputImage target = output_view(out);
  options.poll = signal_poll();
  return to_dict(released(1, [&] { return inpaint_soft(soft, target, options); }));
}

py::dict soft_backward(const py::array& image, const py::array& confidence,
                       const OperatorHandle& op, SolveOptions options, const py::array& result,
                       const py::array& cotangent, py::array image_gradient,
                       py::array confidence_gradient) {
  const SoftImage soft{input_view(image), input_view(confidence), op.op};
  const std::array in{input_view(result), input_view(cotangent)};
  const std::array out{output_view(image_gradient), output_view(confidence_gradient)};
  options.poll = signal_poll();
  return to_dict(
      released(1, [&] { return inpaint_soft_vjp(soft, in[0], in[1], out[0], out[1], options); }));
}

py::tuple values_backward(const std::vector<Group>& groups, int slices,
                          const std::array<double, 3>& spacing, const OperatorHandle& op,
                          SolveOptions options, const py::array& cotangent) {
  const InputImage view = input_view(cotangent);
  const SparseImage data{
      detail::shape_of(view), to_points(groups), op.op, 1.0, {}, slices, spacing};
  std::vector<std::vector<double>> gradients;
  options.poll = signal_poll();
  const Report report =
      released(1, [&] { return reconstruct_vjp(data, view, gradients, options); });
  py::list arrays;
  for (const std::vector<double>& some : gradients) arrays.append(to_array(some));
  return py::make_tuple(arrays, to_dict(report));
}

}  // namespace

void bind_solve(py::module_& module) {
  module.def("write_given", &write_given);
  py::class_<SolveOptions>(module, "SolveOptions")
      .def(py::init([](double tolerance, int max_iterations, int solver, int threads) {
        return SolveOptions{tolerance, max_iterations, static_cast<Solver>(solver), threads, {}};
      }));
  module.def("extremes", [](const py::array& image, const std::optional<py::array>& skipped) {
    const InputImage view = input_view(image);
    const auto flags = skipped ? mask_view(*skipped) : ImageView<const std::uint8_t>();
    const detail::Extremes found = released(1, [&] { return detail::extremes_of(view, flags); });
    return py::make_tuple(found.lowest, found.highest);
  });
  module.def("sample", &sample_image);
  module.def("reconstruct", &reconstruct_image);
  module.def("inpaint", &inpaint_image);
  module.def("interpolate", &interpolate_grid);
  module.def("inpaint_soft", &soft_forward);
  module.def("inpaint_soft_vjp", &soft_backward);
  module.def("reconstruct_vjp", &values_backward);
}

}  // namespace featinp::bindings
