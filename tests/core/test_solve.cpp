// The public interface, as an embedder uses it.
#include "base/simd.hpp"
#include "problems.hpp"

namespace {

using namespace featinp;
using testing::distance;
using testing::Image;

/// The Laplacian, written again, plus `drift` times a forward difference.
class Drift final : public LinearOperator {
 public:
  Drift(Shape shape, double drift) : shape_(shape), drift_(drift) {}

  void apply(const double* channel, double* out) const override {
    const auto at = [&](int y, int x) {
      return channel[std::clamp(y, 0, shape_.height - 1) * shape_.width +
                     std::clamp(x, 0, shape_.width - 1)];
    };
    for (int y = 0; y < shape_.height; ++y) {
      for (int x = 0; x < shape_.width; ++x) {
        *out++ = 4 * at(y, x) - at(y - 1, x) - at(y + 1, x) - at(y, x - 1) - at(y, x + 1) +
                 drift_ * (at(y, x) - at(y, x + 1));
      }
    }
  }

 private:
  Shape shape_;
  double drift_;
};

class ConstantDrift final : public QuasiLinearOperator {
 public:
  [[nodiscard]] std::shared_ptr<const LinearOperator> matrix_at(
      ImageView<const double> u) const override {
    return std::make_shared<Drift>(u.shape, 0.5);
  }
};

class OpaqueDrift final : public NonlinearOperator {
 public:
  void apply(ImageView<const double> u, ImageView<double> out) const override {
    Drift(u.shape, 0.5).apply(u.data, out.data);
  }
};

std::vector<double> rebuilt(SparseImage data, const Operator& op,
                            const SolveOptions& options = {}) {
  data.op = op;
  Image out(data.shape);
  CHECK(reconstruct(data, out.view(), options).converged());
  const SparseImage again = sample(out.view(), data.points);
  for (std::size_t i = 0; i < data.points.size(); ++i) {
    // Curvature is cubic in the grey values, and here in the thousands.
    const bool linear = std::holds_alternative<Stencil>(data.points[i].feature);
    CHECK(distance(again.points[i].values, data.points[i].values) < (linear ? 0.01 : 0.1));
  }
  return out.samples;
}

void multigrid_agrees_with_the_papers_solvers() {
  for (const Shape shape : testing::awkward_shapes()) {
    Image image = testing::waves(shape);
    const SparseImage data = testing::random_data(image, 0.05);
    const std::vector<double> fast = rebuilt(data, Harmonic{});
    for (const Solver solver : {Solver::minres, Solver::bicgstab, Solver::cgnr}) {
      if (shape.pixels() > 1000 && solver != Solver::minres) continue;
      SolveOptions options;
      options.solver = solver;
      CHECK(distance(fast, rebuilt(data, std::make_shared<Drift>(shape, 0.0), options)) < 0.01);
    }
  }
}

void check_same_bits(const SparseImage& data, const Operator& op) {
  using detail::InstructionSet;
  const std::vector<double> expected = rebuilt(data, op);
  SolveOptions options;
  for (const auto set : {InstructionSet::baseline, InstructionSet::avx2, InstructionSet::avx512}) {
    detail::limit_instruction_set(set);
    ++options.threads;
    CHECK(rebuilt(data, op, options) == expected);
  }
}

void every_path_gives_the_same_bits() {
  for (const Shape shape : testing::awkward_shapes()) {
    Image image = testing::waves(shape);
    const SparseImage data = testing::random_data(image, 0.03);
    for (const Operator& op : {Operator(Harmonic{}), {Polyharmonic{}}, {Eed{}}}) {
      check_same_bits(data, op);
    }
  }
  // Two strips, and fronts that are large enough for several threads.
  Image image = testing::waves({250, 90, 2});
  check_same_bits(testing::random_data(image, 0.12), Harmonic{});
}

void the_three_kinds_of_operator_agree() {
  Image image = testing::waves({14, 15});
  SparseImage data = testing::random_data(image, 0.03);
  for (const bool curved : {false, true}) {
    if (curved)
      data.points.push_back(sample(image.view(), {{curvature(), {50, 170}, {}}}).points[0]);
    const std::vector<double> linear = rebuilt(data, std::make_shared<Drift>(data.shape, 0.5));
    CHECK(distance(linear, rebuilt(data, std::make_shared<ConstantDrift>())) < 0.05);
    CHECK(distance(linear, rebuilt(data, std::make_shared<OpaqueDrift>())) < 0.05);
    CHECK(distance(linear, rebuilt(data, Harmonic{})) > 1);
  }
}

void inpaint_works_in_place_on_a_bottom_up_buffer() {
  std::vector<std::uint8_t> pixels{10, 99, 30, 77, 10, 99, 30, 77};
  const std::vector<std::uint8_t> missing{0, 1, 0, 0, 1, 0};
  const ImageView<std::uint8_t> view(&pixels[4], {2, 3}, -4, 1, 1);
  CHECK(inpaint(view, {missing.data(), {2, 3}}, view).converged());
  CHECK((pixels == std::vector<std::uint8_t>{10, 20, 30, 77, 10, 20, 30, 77}));
}

void integer_output_is_rounded_and_clipped() {
  const SparseImage data{
      {1, 3}, {{Stencil::value(), {0, 1, 2}, {-7.0, 99.6, 300.0}}}, {}, 255.0, {}};
  std::vector<std::uint8_t> pixels(3);
  CHECK(reconstruct(data, ImageView<std::uint8_t>(pixels.data(), data.shape)).converged());
  CHECK((pixels == std::vector<std::uint8_t>{0, 100, 255}));
}

void poll_can_cancel() {
  Image image = testing::waves({131, 67});
  const SparseImage data = testing::random_data(image, 0.05);
  for (const int polls : {1, 5, 12, 40, 200}) {
    SolveOptions options;
    options.poll = [left = polls]() mutable {
      if (--left == 0) throw std::out_of_range("cancelled");
    };
    CHECK(testing::throws<std::out_of_range>([&] { rebuilt(data, Eed{}, options); }));
  }
}

/// Equal slices that have the same points give the image's solution in each, whatever their
/// distance.
void a_volume_of_equal_slices_is_the_image() {
  constexpr int slices = 3;
  for (const Shape shape : testing::awkward_shapes()) {
    Image image = testing::waves(shape);
    const SparseImage flat = testing::random_data(image, 0.04);
    Image volume({slices * shape.height, shape.width, shape.channels});
    for (std::size_t i = 0; i < volume.samples.size(); ++i)
      volume.samples[i] = image.samples[i % image.samples.size()];

    std::vector<FeaturePoints> points{{Stencil::dz(), {0}, {}}};
    const std::vector<Feature> features{Stencil::value(), Stencil::dx(), Stencil::dy(),
                                        Stencil::binomial3_3d(), Stencil::binomial5_3d()};
    for (std::size_t kind = 0; kind < features.size(); ++kind) {
      points.push_back({features[kind], {}, {}});
      for (const std::int64_t position : flat.points[kind].positions) {
        for (int z = 0; z < slices; ++z)
          points.back().positions.push_back(z * shape.pixels() + position);
      }
    }
    SparseImage data = sample_volume(volume.view(), points, slices);
    data.spacing = {2.0, 1.0, 1.0};
    CHECK(reconstruct(data, volume.view()).converged());
    CHECK(reconstruct(flat, image.view()).converged());
    for (std::size_t i = 0; i < volume.samples.size(); ++i)
      CHECK(std::abs(volume.samples[i] - image.samples[i % image.samples.size()]) <= 0.02);
  }
}

void bad_data_are_refused() {
  Image image = testing::waves({5, 6});
  const auto refused = [&](void (*damage)(SparseImage&)) {
    SparseImage data = testing::random_data(image, 0.1);
    damage(data);
    return testing::throws<std::invalid_argument>([&] { return reconstruct(data, image.view()); });
  };
  CHECK(refused([](SparseImage& data) { data.points.clear(); }));
  CHECK(refused([](SparseImage& data) { data.points[0].positions[0] = 30; }));
  CHECK(refused([](SparseImage& data) { data.points[0].values.pop_back(); }));
  CHECK(refused([](SparseImage& data) { data.points[0].values[0] = std::nan(""); }));
  CHECK(refused([](SparseImage& data) { data.points[0].feature = Stencil{{2, 2, 0, 0}, {1.0}}; }));
  CHECK(refused([](SparseImage& data) { data.op = std::shared_ptr<const LinearOperator>(); }));
  CHECK(refused([](SparseImage& data) { data.shape.width = 7; }));
  CHECK(refused([](SparseImage& data) { data.slices = 0; }));
  CHECK(refused([](SparseImage& data) { data.spacing[1] = -1.0; }));
}

}  // namespace

int main() {
  return testing::run({{"solvers", multigrid_agrees_with_the_papers_solvers},
                       {"paths", every_path_gives_the_same_bits},
                       {"operators", the_three_kinds_of_operator_agree},
                       {"in place", inpaint_works_in_place_on_a_bottom_up_buffer},
                       {"integers", integer_output_is_rounded_and_clipped},
                       {"poll", poll_can_cancel},
                       {"volume", a_volume_of_equal_slices_is_the_image},
                       {"bad data", bad_data_are_refused}});
}
