#include "selection/responses.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numeric>

#include "base/require.hpp"
#include "features/feature_rows.hpp"

namespace featinp::detail {

StencilResponse::StencilResponse(const Domain& domain, const Stencil& stencil)
    : domain_(domain),
      window_(stencil.window),
      last_inside_(Place::of([&](int i) {
        const int span = sizes_of(window_)[i] + (i == 2 ? segment_width - 1 : 0);
        return domain.sizes()[i] - span + origin_of(window_)[i];
      })),
      class_of_(domain, window_) {
  require(window_.width <= longest_side, "selection takes stencils up to ", longest_side, " wide");
  double largest = std::numeric_limits<double>::min();
  for (const double weight : stencil.weights) largest = std::max(largest, std::abs(weight));
  for (const double weight : stencil.weights)
    weights_.push_back(static_cast<float>(weight / largest));

  const double squares =
      std::inner_product(weights_.begin(), weights_.end(), weights_.begin(), 0.0);
  sum_ = std::accumulate(weights_.begin(), weights_.end(), 0.0) / std::sqrt(squares);
  for_offsets(window_, [&](std::size_t entry, Place offset) {
    if (weights_[entry] == 0.0F) return;
    taps_.push_back({std::ptrdiff_t{domain.line_of(offset)} * domain.grid().stride() + offset.x,
                     static_cast<float>(weights_[entry] / std::sqrt(squares))});
  });
  if (taps_.empty()) taps_.push_back({0, 0.0F});
  double mass = 0.0;
  for (const float weight : weights_) mass += std::abs(weight);
  area_ = mass * mass / squares;

  for (std::int64_t position = 0; position < class_of_.counts().product(); ++position) {
    check_interrupt_at(position, 64);
    FeatureRows rows(domain.with_sizes(class_of_.counts()));
    rows.append(window_, stencil.weights.data(), position);
    const double norm = rows.patch(0).norm;
    inverse_norms_.push_back(norm > 0.0 ? static_cast<float>(largest / norm) : 0.0F);
  }
}

void StencilResponse::measure_folded(const Plane<float>& plane, Place start, float* out) const {
  const int span = segment_width + window_.width - 1;
  int columns[segment_width + longest_side];
  float pixels[segment_width + longest_side];
  for (int j = 0; j < span; ++j)
    columns[j] = domain_.columns().fold(start.x + j - window_.origin_x);
  float sums[segment_width] = {};
  const float* weight = weights_.data();
  for (int k = 0; k < window_.depth; ++k) {
    for (int i = 0; i < window_.height; ++i) {
      const float* line = plane.row(domain_.line_of(
          domain_.fold({start.z + k - window_.origin_z, start.y + i - window_.origin_y, 0})));
      for (int j = 0; j < span; ++j) pixels[j] = line[columns[j]];
      for (int j = 0; j < window_.width; ++j, ++weight) {
        if (*weight == 0.0F) continue;
        FEATINP_SIMD
        for (int x = 0; x < segment_width; ++x) sums[x] += *weight * pixels[x + j];
      }
    }
  }
  const Place at = domain_.fold(start);
  for (int x = 0; x < segment_width; ++x)
    out[x] = sums[x] * inverse_norms_[class_of_({at.z, at.y, columns[x + window_.origin_x]})];
}

void StencilResponse::row(const Plane<float>& plane, int line, float* out) const {
  const Place at = domain_.place_of(Site{line, 0});
  vectorized([&] {
    constexpr int step = segment_width;
    for (int x = 0; x < plane.width(); x += 2 * step) {
      float found[2 * step];
      measure<2>(plane, {{{at.z, at.y, x}, {at.z, at.y, x + step}}}, found);
      std::copy_n(found, std::min(2 * step, plane.width() - x), out + x);
    }
  });
}

namespace {

/// Multiplies each factor by the product of the error with the feature's normalised gradient at
/// its patch. The patches are those of the pixels from `first` on.
void multiply_by_responses(const NonlinearFeature& feature, const std::vector<double>& patches,
                           std::int64_t first, const Plane<float>& error,
                           std::vector<double>& factors) {
  const Window window = feature.window();
  std::vector<double> gradients(patches.size());
  feature.gradients(patches.data(), factors.size(), gradients.data());
  FeatureRows rows{Domain(error.grid())};
  for (int i = 0; i < static_cast<int>(factors.size()); ++i) {
    rows.append(window, &gradients[i * window.size()], first + i);
    double product = 0.0;
    rows.for_weights(i, [&](int y, int x, double weight) { product += weight * error.row(y)[x]; });
    factors[i] *= product;
  }
}

}  // namespace

void add_linearised_scores(const NonlinearFeature& feature, const Plane<double>& image,
                           const Plane<float>& error, double unit, Plane<float>& scores) {
  const Grid grid = image.grid();
  const Window window = feature.window();
  const auto batch =
      std::max<std::int64_t>(1, (1 << 16) / static_cast<std::int64_t>(window.size()));
  std::vector<double> patches;
  for (std::int64_t first = 0; first < grid.pixels(); first += batch) {
    check_interrupt();
    const auto count = static_cast<int>(std::min(batch, grid.pixels() - first));
    patches.resize(count * window.size());
    std::vector<double> products(count, 1.0);
    const auto multiply_at = [&](double share) {
      for (int i = 0; i < count; ++i) {
        visit_window(Domain(grid), window, first + i, [&](std::size_t entry, int y, int x) {
          patches[i * window.size() + entry] = image.row(y)[x] + share * error.row(y)[x];
        });
      }
      multiply_by_responses(feature, patches, first, error, products);
    };
    multiply_at(0.0);
    if (unit != 0.0) multiply_at(unit);
    for (int i = 0; i < count; ++i) {
      if (!std::isfinite(products[i])) continue;
      scores.row(static_cast<int>((first + i) / grid.width))[(first + i) % grid.width] +=
          static_cast<float>(std::abs(products[i] * (unit != 0.0 ? 1.0 : products[i])));
    }
  }
}

}  // namespace featinp::detail
