#include <algorithm>
#include <array>
#include <memory>
#include <optional>

#include "base/require.hpp"
#include "convert.hpp"
#include "handles.hpp"
#include "selection/cells.hpp"
#include "selection/growing_cells.hpp"
#include "selection/halftone.hpp"
#include "selection/refiner.hpp"
#include "selection/voronoi.hpp"
#include "selection/workbench.hpp"

namespace featinp::bindings {
namespace {

using detail::Domain;
using detail::Grid;
using detail::require;
using detail::Workbench;

using Spacing = std::array<double, 3>;

/// Of a map with two or three axes.
Domain domain_of(const std::vector<py::ssize_t>& shape, const Spacing& spacing = {1, 1, 1}) {
  require(shape.size() == 2 || shape.size() == 3, "a map needs two or three axes");
  const auto slices = static_cast<int>(shape.size() == 3 ? shape[0] : 1);
  const auto rows = static_cast<int>(shape[shape.size() - 2]);
  return detail::domain_of({slices * rows, static_cast<int>(shape.back())}, slices, spacing);
}

std::vector<py::ssize_t> shape_of(const py::array& map) {
  return {map.shape(), map.shape() + map.ndim()};
}

/// Returns the packed map that fill(samples) writes.
template <class Number, class Fill>
py::array_t<Number> filled_map(const std::vector<py::ssize_t>& shape, int threads,
                               const Fill& fill) {
  py::array_t<Number> map(shape);
  released(threads, [&, samples = map.mutable_data()] { fill(samples); });
  return map;
}

void sum_stored(Grid grid, const std::int32_t* labels, const float* values, int cells,
                double* sums) {
  const auto copy = [=](std::int64_t line, float* out) {
    std::copy_n(values + line * grid.width, grid.width, out);
  };
  detail::sum_per_cell(grid, labels, copy, cells, sums);
}

template <class Number, auto Reduce>
py::array_t<Number> per_cell(const Packed<std::int32_t>& labels, const Packed<float>& values,
                             int cells, int threads) {
  require(values.size() == labels.size(), "the values and the cells differ in size");
  const Grid grid = domain_of(shape_of(labels)).grid();
  py::array_t<Number> result(cells);
  released(threads, [&, out = result.mutable_data()] {
    Reduce(grid, labels.data(), values.data(), cells, out);
  });
  return result;
}

/// A workbench with its thread count, and the image that it reads.
struct Bench {
  py::array image;
  std::vector<py::ssize_t> extents;  ///< Of its maps.
  int stride;
  int threads;
  py::object tick;
  Workbench core;
  std::unique_ptr<detail::Refiner> lazy_refiner;

  /// Made on first use, since densification needs none.
  detail::Refiner& refiner() {
    if (!lazy_refiner) lazy_refiner = std::make_unique<detail::Refiner>(core, stride);
    return *lazy_refiner;
  }

  template <class Work>
  auto run(const Work& work) {
    return released(threads, work, tick);
  }

  [[nodiscard]] const std::uint8_t* flags(const Packed<bool>& blocked) const {
    require(blocked.size() == core.kinds() * core.grid().pixels(), "blocked has the wrong size");
    return reinterpret_cast<const std::uint8_t*>(blocked.data());
  }

  /// Returns the maps of gain and kind that fill(maps) writes.
  template <class Fill>
  py::tuple candidates(const Packed<bool>& blocked, const Fill& fill) {
    py::array_t<float> gain(extents);
    py::array_t<std::int32_t> kind(extents);
    const detail::CandidateMaps maps{flags(blocked), gain.mutable_data(), kind.mutable_data()};
    run([&] { fill(maps); });
    return py::make_tuple(gain, kind);
  }

  [[nodiscard]] py::ssize_t points() const {
    return static_cast<py::ssize_t>(core.points().size());
  }

  /// Returns the array, with an entry per point, that fill(entries) writes.
  template <class Fill>
  py::array_t<double> per_point(const Fill& fill) {
    py::array_t<double> result(points());
    run([&, out = result.mutable_data()] { fill(out); });
    return result;
  }
};

Bench make_bench(const py::array& image, const std::vector<py::ssize_t>& extents,
                 const Spacing& spacing, const std::vector<FeatureHandle>& handles,
                 const OperatorHandle& op, double data_range, int stride, int threads,
                 const py::object& tick) {
  std::vector<Feature> features;
  features.reserve(handles.size());
  for (const FeatureHandle& handle : handles) features.push_back(handle.feature);
  const InputImage view = input_view(image);
  const Domain domain = domain_of(extents, spacing);
  require(domain.grid().height == image.shape(0) && domain.grid().width == image.shape(1),
          "the extents do not fit the image");
  return {image,
          extents,
          stride,
          threads,
          tick,
          released(threads, [&] { return Workbench(view, domain, features, op.op, data_range); }),
          nullptr};
}

void bind_reconstruction(py::class_<Bench>& bench) {
  bench.def(py::init(&make_bench))
      .def_property_readonly("scale", [](const Bench& self) { return self.core.units(0).scale; })
      .def("ignore",
           [](Bench& self, const py::array& unknown) {
             self.run([&, view = mask_view(unknown)] { self.core.ignore(view); });
           })
      .def("set_points",
           [](Bench& self, const Packed<std::int64_t>& points) {
             const auto count = static_cast<int>(points.size());
             return to_array(self.run([&] { return self.core.set_points(points.data(), count); }));
           })
      .def("mse", [](Bench& self) { return self.run([&] { return self.core.mse(); }); })
      .def("adopt_defect", [](Bench& self) { self.run([&] { self.core.adopt_defect(); }); })
      .def("inpaint",
           [](Bench& self, int steps, int iterations) {
             self.run([&] { self.core.inpaint(steps, iterations); });
           })
      .def("set_reconstruction",
           [](Bench& self, const py::array& image) {
             self.run([&, view = input_view(image)] { self.core.set_reconstruction(view); });
           })
      .def("store_reconstruction",
           [](Bench& self, py::array out) {
             self.run([&, view = output_view(out)] { self.core.store_reconstruction(view); });
           })
      .def("squared_error",
           [](Bench& self) {
             return filled_map<float>(self.extents, self.threads, [&](float* out) {
               const Grid grid = self.core.grid();
               detail::for_rows(grid, [&, error = self.core.squared_error()](int y) {
                 error(y, out + std::int64_t{y} * grid.width);
               });
             });
           })
      .def("error_per_cell",
           [](Bench& self, const Packed<std::int32_t>& labels, int cells) {
             const Grid grid = self.core.grid();
             require(labels.size() == grid.pixels(), "the image and the cells differ in size");
             py::array_t<double> sums(cells);
             self.run([&, out = sums.mutable_data()] {
               detail::sum_per_cell(grid, labels.data(), self.core.squared_error(), cells, out);
             });
             return sums;
           })
      .def("operator_magnitude",
           [](Bench& self) {
             return filled_map<float>(self.extents, self.threads,
                                      [&](float* out) { self.core.operator_magnitude(out); });
           })
      .def("error_scores",
           [](Bench& self, const Packed<bool>& blocked) {
             return self.candidates(blocked, [&](auto maps) { self.core.error_scores(maps); });
           })
      .def("best_points",
           [](Bench& self, const Packed<bool>& blocked, const Packed<std::int32_t>& labels,
              int count, const Packed<int>& chosen) {
             const detail::ChosenCells cells{labels.data(), count, to_vector(chosen)};
             return to_array(self.run(
                 [&, flags = self.flags(blocked)] { return self.core.best_points(flags, cells); }));
           });
}

void bind_echoes(py::class_<Bench>& bench) {
  bench.def("fit", [](Bench& self, int steps) { self.run([&] { self.refiner().fit(steps); }); })
      .def("has_local_echoes",
           [](Bench& self) { return self.run([&] { return self.refiner().has_local_echoes(); }); })
      .def("calibrate",
           [](Bench& self, int probes, std::uint64_t seed) {
             self.run([&] { self.refiner().calibrate(probes, seed); });
           })
      .def("estimate",
           [](Bench& self, int probes, std::uint64_t seed) {
             self.run([&] { self.refiner().estimate(probes, seed); });
           })
      .def("gains",
           [](Bench& self, const Packed<bool>& blocked, int neighbours) {
             return self.candidates(blocked,
                                    [&](auto maps) { self.refiner().gains(neighbours, maps); });
           })
      .def("costs",
           [](Bench& self, int neighbours) {
             return self.per_point([&](double* out) { self.refiner().costs(neighbours, out); });
           })
      .def("moves", [](Bench& self, const Packed<bool>& blocked,
                       const std::optional<Packed<float>>& point_costs, int radius,
                       double variance_factor, int to_rank, int to_judge, int turn) {
        require(!point_costs || point_costs->size() == self.core.grid().pixels(),
                "point_costs has the wrong size");
        const detail::MoveOptions options{radius,
                                          variance_factor,
                                          to_rank,
                                          to_judge,
                                          turn,
                                          self.flags(blocked),
                                          point_costs ? point_costs->data() : nullptr};
        py::array_t<std::int64_t> targets(self.points());
        const auto fill = [&, to = targets.mutable_data()](double* gains) {
          self.refiner().moves(options, to, gains);
        };
        return py::make_tuple(targets, self.per_point(fill));
      });
}

}  // namespace

void bind_selection(py::module_& module) {
  py::class_<Bench> bench(module, "Workbench");
  bind_reconstruction(bench);
  bind_echoes(bench);
  module.def("spread_out", [](const Packed<std::int32_t>& labels, int cells,
                              const Packed<int>& wanted, int count, int threads) {
    const Domain domain = domain_of(shape_of(labels));
    const std::vector<int> order = to_vector(wanted);
    return to_array(released(
        threads, [&] { return detail::spread_out(domain, labels.data(), cells, order, count); }));
  });
  module.def("voronoi", [](const std::vector<py::ssize_t>& extents, const Spacing& spacing,
                           const Packed<std::int64_t>& sites, int threads) {
    const Domain domain = domain_of(extents, spacing);
    return filled_map<std::int32_t>(extents, threads, [&](std::int32_t* labels) {
      detail::voronoi(domain, sites.data(), static_cast<int>(sites.size()), labels);
    });
  });
  module.def(
      "add_cells",
      [](py::array_t<std::int32_t, py::array::c_style> labels, const Spacing& spacing,
         const Packed<std::int64_t>& sites, const Packed<int>& added, int threads) {
        const Domain domain = domain_of(shape_of(labels), spacing);
        released(threads, [&, listed = to_vector(added), map = labels.mutable_data()] {
          detail::add_cells(domain, sites.data(), static_cast<int>(sites.size()), listed, map);
        });
      },
      py::arg("labels").noconvert(), py::arg("spacing"), py::arg("sites"), py::arg("added"),
      py::arg("threads"));
  module.def("sum_per_cell", &per_cell<double, sum_stored>);
  module.def("best_per_cell", &per_cell<std::int64_t, detail::best_per_cell>);
  module.def("halftone", [](const Packed<float>& weights, double phase) {
    const Grid grid = domain_of(shape_of(weights)).grid();
    return to_array(released(1, [&] { return detail::halftone(grid, weights.data(), phase); }));
  });
}

}  // namespace featinp::bindings
