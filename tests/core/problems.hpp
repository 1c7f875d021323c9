// Small random problems.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "check.hpp"
#include "featinp/solve.hpp"

namespace testing {

/// Odd, thin, smaller than a stencil, and wide enough for several vectors and bands.
inline std::vector<featinp::Shape> awkward_shapes() {
  return {{1, 1, 1}, {1, 9, 2}, {7, 1, 1}, {2, 3, 3}, {13, 16, 1}, {17, 33, 2}, {131, 67, 1}};
}

inline std::vector<featinp::Feature> five_features() {
  using featinp::Stencil;
  return {Stencil::value(), Stencil::dx(), Stencil::dy(), Stencil::binomial3(),
          Stencil::binomial5()};
}

struct Image {
  explicit Image(featinp::Shape extents)
      : shape(extents), samples(shape.pixels() * shape.channels) {}

  featinp::ImageView<double> view() { return {samples.data(), shape}; }

  featinp::Shape shape;
  std::vector<double> samples;
};

inline Image waves(featinp::Shape shape) {
  Image image(shape);
  for (int y = 0; y < shape.height; ++y) {
    for (int x = 0; x < shape.width; ++x) {
      for (int c = 0; c < shape.channels; ++c) {
        image.view()(y, x, c) = 128 + 60 * std::sin(0.4 * x + c) + 60 * std::cos(0.3 * y + 0.1 * x);
      }
    }
  }
  return image;
}

inline featinp::SparseImage random_data(Image& image, double density) {
  Random random;
  std::vector<featinp::FeaturePoints> points;
  for (const featinp::Feature& feature : five_features()) {
    points.push_back({feature, {}, {}});
    for (std::int64_t position = 0; position < image.shape.pixels(); ++position) {
      const bool first = points.size() == 1 && position == 0;
      if (random.uniform() < density || first) points.back().positions.push_back(position);
    }
  }
  return featinp::sample(image.view(), points);
}

inline double distance(const std::vector<double>& a, const std::vector<double>& b) {
  double largest = 0.0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    CHECK(std::isfinite(a[i] - b[i]));
    largest = std::max(largest, std::abs(a[i] - b[i]));
  }
  return largest;
}

}  // namespace testing
