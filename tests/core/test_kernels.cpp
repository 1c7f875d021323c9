// Properties that the solvers rely on.
#include "base/plane_math.hpp"
#include "linear/projected_cg.hpp"
#include "operators/kernels.hpp"
#include "operators/laplacian.hpp"
#include "planes.hpp"
#include "problems.hpp"
#include "selection/voronoi.hpp"
#include "solve/linear_data.hpp"

namespace {

using namespace featinp;
using namespace featinp::detail;
using testing::frame_is_zero;
using testing::noise;
using testing::Random;

void operators_and_cycles_are_symmetric_and_positive() {
  Random random;
  const ExecutionScope scope(3, {});
  for (const Shape shape : testing::awkward_shapes()) {
    const Grid grid = grid_of(shape);
    testing::Image image = testing::waves(shape);
    Constraints constraints(linear_rows(testing::random_data(image, 0.02), Domain(grid)));
    for (const Operator& op :
         {Operator(Harmonic{}), {Polyharmonic{2}}, {Polyharmonic{1.3}}, {Eed{}}}) {
      const auto diffusion = make_diffusion<double>(describe(op, Domain(grid)));
      Planes<double> outputs = make_planes<double>(grid, 2);
      diffusion->bind(constraints, outputs[0]);
      diffusion->freeze(outputs);
      const Plane<double> x = noise(grid, random);
      const Plane<double> y = noise(grid, random);
      for (const auto map : {&Diffusion<double>::apply, &Diffusion<double>::precondition}) {
        const double xx = ((*diffusion).*map)(x, outputs[0]);
        const double yy = ((*diffusion).*map)(y, outputs[1]);
        CHECK(grid.pixels() == 1 || (xx > 0 && yy > 0));
        CHECK(std::abs(xx - dot(x, outputs[0])) <= 1e-12 * xx);
        CHECK(std::abs(dot(y, outputs[0]) - dot(x, outputs[1])) <= 1e-12 * (xx + yy));
        CHECK(frame_is_zero(outputs[0]));
      }
    }
  }
}

// Each iteration halves the error's energy on average, also where the cycle is not definite, and
// the bands that threads take change no bit.
void the_rough_biharmonic_cycle_converges() {
  Random random;
  std::vector<Shape> shapes = testing::awkward_shapes();
  shapes.insert(shapes.end(), {{1, 129, 1}, {5, 33, 1}, {259, 301, 1}});
  for (const Shape shape : shapes) {
    const Grid grid = grid_of(shape);
    testing::Image image = testing::waves(shape);
    Constraints constraints(linear_rows(testing::random_data(image, 0.02), Domain(grid)));
    Plane<float> exact(grid);
    copy(noise(grid, random), exact);
    constraints.project(exact);
    Planes<float> errors = make_planes<float>(grid, 2);
    for (const int index : {0, 1}) {
      const ExecutionScope scope(1 + 3 * index, {});
      const auto squared = make_rough_biharmonic(Domain(grid));
      Plane<float> source(grid);
      const double before = squared->apply(exact, source);
      ProjectedCg<float> cg;
      cg.bind(*squared, constraints);
      cg.iterate({{&errors[index], nullptr, &source}}, 10);
      CHECK(frame_is_zero(errors[index]));
      add_scaled(errors[index], -1.0, exact);
      CHECK(squared->apply(errors[index], source) <= 1e-3 * before + 1e-9);
    }
    CHECK(squared_distance(errors[0], errors[1]) == 0.0);
  }
}

// The wide ones cross the pieces that the kernel works in.
void the_bilaplacian_is_the_laplacian_twice() {
  Random random;
  for (const Grid grid : {Grid{2, 2}, {19, 5}, {3, 1024}, {11, 1025}, {2, 2100}}) {
    const Plane<double> image = noise(grid, random);
    Planes<double> planes = make_planes<double>(grid, 2);
    LaplacianPolynomial<double>(Domain(grid), 1, 0).apply(image, planes[0]);
    LaplacianPolynomial<double>(Domain(grid), 1, 0).apply(planes[0], planes[1]);
    FlatBilaplacian<double>(Domain(grid), 0, 1).apply(image, planes[0]);
    CHECK(frame_is_zero(planes[0]));
    add_scaled(planes[0], -1.0, planes[1]);
    CHECK(max_norm(planes[0]) < 1e-13);
  }
}

void projection_is_orthogonal_whatever_the_overlap() {
  Random random;
  const ExecutionScope scope(2, {});
  for (const auto& [shape, density] : {std::pair<Shape, double>{{300, 40}, 0.04},
                                       {{30, 31}, 0.15},
                                       {{9, 8}, 0.6},
                                       {{250, 90}, 0.12}}) {
    testing::Image image = testing::waves(shape);
    Constraints constraints(
        linear_rows(testing::random_data(image, density), Domain(grid_of(shape))));
    const Plane<double> original = noise(constraints.grid(), random);
    Plane<double> plane(constraints.grid());
    copy(original, plane);
    std::vector<double> multipliers(constraints.size());
    std::vector<double> values(constraints.size());
    constraints.project(plane, nullptr, multipliers.data());
    constraints.measure(plane, values.data());
    CHECK(testing::distance(values, std::vector<double>(values.size())) < 1e-10);
    CHECK(frame_is_zero(plane));
    constraints.add_transpose(multipliers.data(), plane);
    add_scaled(plane, -1.0, original);
    CHECK(max_norm(plane) < 1e-10);
  }
}

// The systems differ in size, so they leave their batch at different times.
template <class Real>
void a_batch_gives_what_each_system_gives_alone() {
  constexpr int count = most_in_batch + 2;
  Random random;
  const ExecutionScope scope(2, {});
  testing::Image image = testing::waves({131, 67, count});
  for (const double density : {0.01, 0.15}) {
    LinearData data(testing::random_data(image, density), Domain(grid_of(image.shape)));
    const Grid grid = data.constraints.grid();
    for (int c = 0; c < count; ++c) {
      for (double& value : data.values[c]) value *= c == 1 ? 0.0 : std::pow(0.1, c % 4);
    }
    Plane<Real> source(grid);
    copy(noise(grid, random), source);
    const auto diffusion = make_diffusion<Real>(describe(Harmonic{}, Domain(grid)));
    ProjectedCg<Real> cg;
    cg.bind(*diffusion, data.constraints);

    Planes<Real> together = make_planes<Real>(grid, count);
    Systems<Real> systems = inpainting_systems(together, data.values);
    systems[2].g = &source;
    const Outcome outcome = cg.solve(systems, 1e-4, 40);
    CHECK(outcome.status == Status::converged);
    int fewest = outcome.iterations;
    for (System<Real> system : systems) {
      Plane<Real> alone(grid);
      const Plane<Real>& expected = *std::exchange(system.u, &alone);
      fewest = std::min(fewest, cg.solve({system}, 1e-4, 40).iterations);
      add_scaled(alone, -1.0, expected);
      CHECK(dot(alone, alone) == 0.0);
    }
    CHECK(fewest < outcome.iterations);
  }
}

void voronoi_finds_a_nearest_site() {
  Random random;
  for (const Grid grid : {Grid{1, 1}, {3, 200}, {150, 2}, {70, 160}}) {
    for (const int count : {1, 4, 90}) {
      std::vector<std::int64_t> sites(count);
      for (std::int64_t& site : sites) site = random.below(grid.pixels());
      std::vector<std::int32_t> labels(grid.pixels());
      voronoi(Domain(grid), sites.data(), count, labels.data());
      for (std::int64_t pixel = 0; pixel < grid.pixels(); ++pixel) {
        const auto square = [&](std::int64_t site) {
          const std::int64_t down = site / grid.width - pixel / grid.width;
          const std::int64_t right = site % grid.width - pixel % grid.width;
          return down * down + right * right;
        };
        for (const std::int64_t site : sites) CHECK(square(sites[labels[pixel]]) <= square(site));
      }
    }
  }
}

void an_exception_leaves_a_parallel_loop() {
  const ExecutionScope scope(2, {});
  for (const int failing : {0, 7}) {
    CHECK(testing::throws<std::bad_alloc>([&] {
      parallel_for(8, [&](int task) {
        if (task == failing) throw std::bad_alloc();
      });
    }));
  }
}

}  // namespace

int main() {
  return testing::run({{"symmetry", operators_and_cycles_are_symmetric_and_positive},
                       {"rough cycle", the_rough_biharmonic_cycle_converges},
                       {"bilaplacian", the_bilaplacian_is_the_laplacian_twice},
                       {"projection", projection_is_orthogonal_whatever_the_overlap},
                       {"float batch", a_batch_gives_what_each_system_gives_alone<float>},
                       {"double batch", a_batch_gives_what_each_system_gives_alone<double>},
                       {"voronoi", voronoi_finds_a_nearest_site},
                       {"exceptions", an_exception_leaves_a_parallel_loop}});
}
