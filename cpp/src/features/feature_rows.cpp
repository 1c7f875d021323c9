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

/// Of the indices [first, first + count), once they are folded.
Span span_of(const Axis& axis, int first, int count) {
  int low = axis.size;
  int high = 0;
  for (int i = first; i < first + count; ++i) {
    low = std::min(low, axis.fold(i));
    high = std::max(high, axis.fold(i));
  }
  return {low, high - low + 1};
}

int pitch_for(int width) {
  return width == 1 ? 1 : round_up(width, width <= 4 ? 4 : 8);
}

}  // namespace

void FeatureRows::append(const Stencil& stencil, const std::int64_t* positions, std::size_t count) {
  require(rows_.size() + count < most_indices, "too many points: the limit is ", most_indices);
  rows_.reserve(rows_.size() + count);
  const BorderClasses class_of(domain_, stencil.window);
  // For each class, its row's corner as seen from the row's own sample.
  std::vector<Row> relative(class_of.counts().product(), Row{0, 0, -1});
  PlaceFinder place_of(domain_);
  for (std::size_t i = 0; i < count; ++i) {
    check_interrupt_at(i);
    const Place at = place_of(positions[i]);
    const int line = domain_.line_of(at);
    Row& known = relative[class_of(at)];
    if (known.patch >= 0) {
      rows_.push_back({line + known.top, at.x + known.left, known.patch});
    } else {
      append(stencil.window, stencil.weights.data(), positions[i]);
      known = {rows_.back().top - line, rows_.back().left - at.x, rows_.back().patch};
    }
  }
}

void FeatureRows::append(const Window& window, const double* weights, std::int64_t position) {
  const Place at = domain_.place_of(position);
  const Span deep = span_of(domain_.slices(), at.z - window.origin_z, window.depth);
  const Span down = span_of(domain_.rows(), at.y - window.origin_y, window.height);
  const Span across = span_of(domain_.columns(), at.x - window.origin_x, window.width);
  const int pitch = pitch_for(across.count);
  rows_.push_back({domain_.line_of({deep.first, down.first, 0}), across.first,
                   add_patch({deep.count, down.count, across.count, pitch, 0, 0, 0})});
  Patch& patch = patches_.back();
  double* folded = &weights_[patch.offset];
  const std::size_t size = weights_.size() - patch.offset;

  // Dividing by the largest weight keeps the squares below from overflowing.
  double largest = std::numeric_limits<double>::min();
  for (std::size_t i = 0; i < window.size(); ++i) largest = std::max(largest, std::abs(weights[i]));
  for_offsets(window, [&](std::size_t entry, Place offset) {
    const Place to = domain_.fold({at.z + offset.z, at.y + offset.y, at.x + offset.x});
    const int line = (to.z - deep.first) * down.count + to.y - down.first;
    folded[line * pitch + to.x - across.first] += weights[entry] / largest;
  });
  double norm = std::sqrt(std::inner_product(folded, folded + size, folded, 0.0));
  constexpr double cancelled = 1e-12;
  if (norm < cancelled) norm = 0.0;
  for (std::size_t i = 0; i < size; ++i) folded[i] = norm > 0.0 ? folded[i] / norm : 0.0;
  patch.norm = norm * largest;
  patch.sum = std::accumulate(folded, folded + size, 0.0);
}

void FeatureRows::append(const FeatureRows& other, const std::vector<int>& indices) {
  std::vector<int> copies(other.patches_.size(), -1);
  for (const int index : indices) {
    const auto [top, left, original] = other[index];
    if (copies[original] < 0) {
      const Patch& patch = other.patches_[original];
      copies[original] = add_patch(patch);
      std::copy_n(&other.weights_[patch.offset], patch.lines() * patch.pitch,
                  &weights_[patches_.back().offset]);
    }
    rows_.push_back({top, left, copies[original]});
  }
}

int FeatureRows::add_patch(Patch patch) {
  const std::size_t end = weights_.size() + static_cast<std::size_t>(patch.lines()) * patch.pitch;
  require(end < most_indices, "the features' windows are too large for so many points");
  patch.offset = static_cast<int>(weights_.size());
  weights_.resize(end, 0.0);
  patches_.push_back(patch);
  largest_ = {std::max(largest_.z, patch.depth), std::max(largest_.y, patch.height),
              std::max(largest_.x, patch.width)};
  return static_cast<int>(patches_.size()) - 1;
}

bool FeatureRows::pulls_against_sum() const {
  return std::any_of(patches_.begin(), patches_.end(), [&](const Patch& patch) {
    const double* const first = &weights_[patch.offset];
    return std::any_of(first, first + std::ptrdiff_t{patch.lines()} * patch.pitch,
                       [&](double weight) { return weight * patch.sum < 0.0; });
  });
}

bool FeatureRows::fixes_mean() const {
  // A derivative filter that was typed in decimals or rounded to float sums to about this.
  constexpr double rounding = 1e-6;
  return std::any_of(patches_.begin(), patches_.end(),
                     [](const Patch& patch) { return std::abs(patch.sum) > rounding; });
}

}  // namespace featinp::detail
