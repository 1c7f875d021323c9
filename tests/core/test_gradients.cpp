// The vector-Jacobian products against differences, on awkward shapes.
#include <numeric>

#include "featinp/gradients.hpp"
#include "problems.hpp"

namespace {

using namespace featinp;
using testing::Image;

Image noise(Shape shape, testing::Random& random) {
  Image image(shape);
  for (double& sample : image.samples) sample = 0.1 + 0.8 * random.uniform();
  return image;
}

double inner(const std::vector<double>& a, const std::vector<double>& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

SolveOptions tight() {
  SolveOptions options;
  options.tolerance = 1e-11;
  return options;
}

void soft_gradients_predict_a_small_step() {
  testing::Random random;
  for (const Shape shape : testing::awkward_shapes()) {
    Image image = noise(shape, random);
    Image cotangent = noise(shape, random);
    Image confidence = noise({shape.height, shape.width}, random);
    const SoftImage soft{image.view(), confidence.view(), Polyharmonic{}};
    Image result(shape);
    Image for_image(shape);
    Image for_confidence(confidence.shape);
    CHECK(inpaint_soft(soft, result.view(), tight()).converged());
    CHECK(inpaint_soft_vjp(soft, result.view(), cotangent.view(), for_image.view(),
                           for_confidence.view(), tight())
              .converged());

    constexpr double step = 1e-5;
    const double before = inner(cotangent.samples, result.samples);
    image.samples.front() += step;
    confidence.samples.back() += step;
    CHECK(inpaint_soft(soft, result.view(), tight()).converged());
    const double slope = (inner(cotangent.samples, result.samples) - before) / step;
    CHECK(std::abs(slope - for_image.samples.front() - for_confidence.samples.back()) < 1e-2);
  }
}

void value_gradients_are_the_transpose() {
  testing::Random random;
  for (const Shape shape : testing::awkward_shapes()) {
    Image image = testing::waves(shape);
    Image cotangent = noise(shape, random);
    const SparseImage data = testing::random_data(image, 0.05);
    std::vector<std::vector<double>> gradients;
    CHECK(reconstruct(data, image.view()).converged());
    CHECK(reconstruct_vjp(data, cotangent.view(), gradients).converged());
    double product = 0.0;
    for (std::size_t i = 0; i < gradients.size(); ++i)
      product += inner(gradients[i], data.points[i].values);
    CHECK(std::abs(product / inner(cotangent.samples, image.samples) - 1) < 1e-3);
  }
}

void bad_input_is_refused() {
  Image image = testing::waves({4, 5, 2});
  const auto refused = [&](Shape shape, double value, const Operator& op) {
    Image confidence(shape);
    confidence.samples[0] = value;
    Image out(image.shape);
    return testing::throws<std::invalid_argument>(
        [&] { return inpaint_soft({image.view(), confidence.view(), op}, out.view()); });
  };
  CHECK(!refused({4, 5}, 1.0, Harmonic{}));
  CHECK(refused({4, 5}, 1.0, Eed{}));
  CHECK(refused({4, 5}, 0.0, Harmonic{}));
  CHECK(refused({5, 4}, 1.0, Harmonic{}));
}

}  // namespace

int main() {
  return testing::run({{"soft", soft_gradients_predict_a_small_step},
                       {"values", value_gradients_are_the_transpose},
                       {"bad input", bad_input_is_refused}});
}
