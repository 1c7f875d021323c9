#include "features/feature_rows.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "base/require.hpp"
#include "features/windows.hpp"

namespace featinp::detail {
namespace {

constexpr std::size_t most_indices = std::numeric_limits<int>::max() / 2;

struct Span {
  int first;
  int count;
};

/// The pixels that `count` consecutive indices cover once they are mirrored.
Span folded_span(int start, int count, int size) {
  int low = size;
  int high = 0;
  for (int i = 0; i < count; ++i) {
    low = std::min(low, mirror(start + i, size));
    high = std::max(high, mirror(start + i, size));
  }
  return {low, high - low + 1};
}

int pitch_for(int width) {
  return width == 1 ? 1 : round_up(width, width <= 4 ? 4 : 8);
}

}  // namespace

void FeatureRows::append(const Stencil& stencil, const std::int64_t* positions, std::size_t count) {
  require(rows_.size() + count < most_indices, "too many points: the limit is ", most_indices);
  const Window& window = stencil.window;
  int interior_patch = -1;
  rows_.reserve(rows_.size() + count);
  // Positions mostly ascend, so the division is needed about once per image row.
  std::int64_t y = 0;
  for (std::size_t i = 0; i < count; ++i) {
    check_interrupt_at(i);
    std::int64_t x = positions[i] - y * grid_.width;
    if (x < 0 || x >= grid_.width) {
      y = positions[i] / grid_.width;
      x = positions[i] % grid_.width;
    }
    const int top = static_cast<int>(y) - window.origin_y;
    const int left = static_cast<int>(x) - window.origin_x;
    const bool interior = top >= 0 && left >= 0 && top + window.height <= grid_.height &&
                          left + window.width <= grid_.width;
    if (interior && interior_patch >= 0) {
      rows_.push_back({top, left, interior_patch});
      continue;
    }
    append(window, stencil.weights.data(), positions[i]);
    if (interior) interior_patch = rows_.back().patch;
  }
}

void FeatureRows::append(const Window& window, const double* weights, std::int64_t position) {
  const Span down = folded_span(static_cast<int>(position / grid_.width) - window.origin_y,
                                window.height, grid_.height);
  const Span across = folded_span(static_cast<int>(position % grid_.width) - window.origin_x,
                                  window.width, grid_.width);
  const int pitch = pitch_for(across.count);
  const std::size_t offset = weights_.size();
  const std::size_t size = static_cast<std::size_t>(down.count) * pitch;
  require(offset + size < most_indices, "the features' windows are too large for so many points");
  weights_.resize(offset + size, 0.0);
  double* folded = &weights_[offset];

  // Dividing by the largest weight keeps the squares below from overflowing.
  double largest = std::numeric_limits<double>::min();
  for (std::size_t i = 0; i < window.size(); ++i) largest = std::max(largest, std::abs(weights[i]));
  visit_window(grid_, window, position, [&](std::size_t entry, int y, int x) {
    folded[(y - down.first) * pitch + x - across.first] += weights[entry] / largest;
  });
  double norm = std::sqrt(std::inner_product(folded, folded + size, folded, 0.0));
  constexpr double cancelled = 1e-12;
  if (norm < cancelled) norm = 0.0;
  for (std::size_t i = 0; i < size; ++i) folded[i] = norm > 0.0 ? folded[i] / norm : 0.0;

  rows_.push_back({down.first, across.first, static_cast<int>(patches_.size())});
  patches_.push_back({down.count, across.count, pitch, static_cast<int>(offset), norm * largest,
                      std::accumulate(folded, folded + size, 0.0)});
  tallest_ = std::max(tallest_, down.count);
  widest_ = std::max(widest_, across.count);
}

std::vector<int> FeatureRows::balanced_bands(int count) const {
  std::vector<std::int64_t> work_above(grid_.height + 1, 0);
  for (const Row& row : rows_) work_above[row.top + 1] += patches_[row.patch].height;
  std::partial_sum(work_above.begin(), work_above.end(), work_above.begin());
  std::vector<int> starts{0};
  for (int band = 1; band < count; ++band) {
    const auto even =
        std::lower_bound(work_above.begin(), work_above.end(), work_above.back() * band / count);
    starts.push_back(std::clamp(static_cast<int>(even - work_above.begin()),
                                starts.back() + tallest_,
                                grid_.height - (count - band) * tallest_));
  }
  starts.push_back(grid_.height);
  return starts;
}

bool FeatureRows::fixes_mean() const {
  // A derivative filter that was typed in decimals or rounded to float sums to about this.
  constexpr double rounding = 1e-6;
  return std::any_of(patches_.begin(), patches_.end(),
                     [](const Patch& patch) { return std::abs(patch.sum) > rounding; });
}

}  // namespace featinp::detail
