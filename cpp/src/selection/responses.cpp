#include "selection/responses.hpp"

#include <algorithm>
#include <cmath>

#include "features/feature_rows.hpp"
#include "features/windows.hpp"

namespace featinp::detail {

int StencilResponse::border_class(int index, int before, int after, int size) {
  const int inner = size - before - after;
  if (inner <= 1 || index < before) return index;
  return index < size - after ? before : index - inner + 1;
}

StencilResponse::StencilResponse(Grid grid, const Stencil& stencil)
    : grid_(grid), window_(stencil.window), column_classes_(std::min(window_.width, grid.width)) {
  double largest = std::numeric_limits<double>::min();
  for (const double weight : stencil.weights) largest = std::max(largest, std::abs(weight));
  for (const double weight : stencil.weights)
    weights_.push_back(static_cast<float>(weight / largest));

  // An image no larger than the window has one pixel of each class.
  const Grid classes{std::min(window_.height, grid.height), column_classes_};
  for (std::int64_t position = 0; position < classes.pixels(); ++position) {
    check_interrupt_at(position, 64);
    FeatureRows rows(classes);
    rows.append(window_, stencil.weights.data(), position);
    const double norm = rows.patch(0).norm;
    inverse_norms_.push_back(norm > 0.0 ? static_cast<float>(largest / norm) : 0.0F);
  }
}

void StencilResponse::row(const Plane<float>& plane, int y, float* out) const {
  const int width = grid_.width;
  const int before = window_.origin_x;
  const int after = window_.width - 1 - before;
  const int first = std::min(before, width);
  const int last = std::max(width - after, first);
  const int row_class =
      border_class(y, window_.origin_y, window_.height - 1 - window_.origin_y, grid_.height);
  const float* inverse_norms =
      &inverse_norms_[static_cast<std::size_t>(row_class) * column_classes_];
  const auto line = [&](int i) {
    return plane.row(mirror(y + i - window_.origin_y, grid_.height));
  };

  vectorized([&] {
    float* const target = out;
    const int begin = first;
    const int end = last;
    std::fill_n(target, width, 0.0F);
    const float* weight = weights_.data();
    for (int i = 0; i < window_.height && begin < end; ++i) {
      for (int j = 0; j < window_.width; ++j, ++weight) {
        const float factor = *weight * inverse_norms[before];
        const float* source = line(i) + j - before;
        if (factor == 0.0F) continue;
        FEATINP_SIMD
        for (int x = begin; x < end; ++x) target[x] += factor * source[x];
      }
    }
  });
  const auto at_border = [&](int x) {
    const float* weight = weights_.data();
    float sum = 0.0F;
    for (int i = 0; i < window_.height; ++i) {
      const float* source = line(i);
      for (int j = 0; j < window_.width; ++j)
        sum += *weight++ * source[mirror(x + j - before, width)];
    }
    out[x] = sum * inverse_norms[border_class(x, before, after, width)];
  };
  for (int x = 0; x < first; ++x) at_border(x);
  for (int x = last; x < width; ++x) at_border(x);
}

void add_linearised_scores(const NonlinearFeature& feature, const Plane<double>& image,
                           const Plane<float>& error, Plane<float>& scores) {
  const Grid grid = image.grid();
  const Window window = feature.window();
  const auto batch =
      std::max<std::int64_t>(1, (1 << 16) / static_cast<std::int64_t>(window.size()));
  std::vector<double> patches;
  std::vector<double> gradients;
  for (std::int64_t first = 0; first < grid.pixels(); first += batch) {
    check_interrupt();
    const auto count = static_cast<int>(std::min(batch, grid.pixels() - first));
    patches.resize(count * window.size());
    gradients.resize(patches.size());
    for (int i = 0; i < count; ++i) {
      visit_window(grid, window, first + i, [&](std::size_t entry, int y, int x) {
        patches[i * window.size() + entry] = image.row(y)[x];
      });
    }
    feature.gradients(patches.data(), count, gradients.data());
    FeatureRows rows(grid);
    for (int i = 0; i < count; ++i) {
      rows.append(window, &gradients[i * window.size()], first + i);
      const FeatureRows::Patch& patch = rows.patch(i);
      double product = 0.0;
      for (int y = 0; y < patch.height; ++y) {
        for (int x = 0; x < patch.width; ++x) {
          product += rows.weights()[patch.offset + y * patch.pitch + x] *
                     error.row(rows[i].top + y)[rows[i].left + x];
        }
      }
      if (!std::isfinite(product)) continue;
      scores.row(static_cast<int>((first + i) / grid.width))[(first + i) % grid.width] +=
          static_cast<float>(product * product);
    }
  }
}

}  // namespace featinp::detail
