// What each feature would measure at every pixel, with its row scaled to unit norm.
#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "base/domain.hpp"
#include "base/plane.hpp"
#include "features/windows.hpp"

namespace featinp::detail {

/// Responses are found in segments of so many pixels along a row.
inline constexpr int segment_width = 8;

class StencilResponse {
 public:
  StencilResponse(const Domain& domain, const Stencil& stencil);

  /// Writes the responses in the segments with these first pixels, one after the other: zero where
  /// the stencil's row vanishes, and any finite number outside the image. Several segments keep
  /// the processor busy while each waits for its sum. Call it from a vectorised kernel.
  template <std::size_t Count>
  void measure(const Plane<float>& plane, const std::array<Place, Count>& starts,
               float* out) const {
    if (!std::all_of(starts.begin(), starts.end(), [&](Place at) { return is_inside(at); })) {
      for (std::size_t k = 0; k < Count; ++k)
        measure_folded(plane, starts[k], out + k * segment_width);
      return;
    }
    std::array<const float*, Count> pixels{};
    for (std::size_t k = 0; k < Count; ++k)
      pixels[k] = plane.row(domain_.line_of(starts[k])) + starts[k].x;
    float sums[Count][segment_width];
    const auto for_lanes = [&](const auto& body) {
      for (std::size_t k = 0; k < Count; ++k) {
        FEATINP_SIMD
        for (int x = 0; x < segment_width; ++x) body(k, x);
      }
    };
    // Clearing the sums first, or copying them out whole, would keep them out of the registers.
    for_lanes([&, tap = taps_[0]](auto k, int x) {
      sums[k][x] = tap.weight * pixels[k][tap.offset + x];
    });
    for (std::size_t i = 1; i < taps_.size(); ++i) {
      for_lanes([&, tap = taps_[i]](auto k, int x) {
        sums[k][x] += tap.weight * pixels[k][tap.offset + x];
      });
    }
    for_lanes([&](auto k, int x) { out[k * segment_width + x] = sums[k][x]; });
  }

  /// Writes the responses in a line.
  void row(const Plane<float>& plane, int line, float* out) const;

  /// The response to a constant one, away from the border.
  [[nodiscard]] double sum() const { return sum_; }

  /// How many pixels of equal weight would have the same ratio of 1-norm to 2-norm.
  [[nodiscard]] double area() const { return area_; }

 private:
  static constexpr int longest_side = 255;

  /// A weight that is not zero, of the normalised row away from the border.
  struct Tap {
    std::ptrdiff_t offset;
    float weight;
  };

  /// Whether all windows of a segment lie inside the image.
  [[nodiscard]] bool is_inside(Place start) const {
    return start.x >= window_.origin_x && start.x <= last_inside_.x &&
           start.y >= window_.origin_y && start.y <= last_inside_.y &&
           start.z >= window_.origin_z && start.z <= last_inside_.z;
  }

  void measure_folded(const Plane<float>& plane, Place start, float* out) const;

  Domain domain_;
  Window window_;
  Place last_inside_;
  std::vector<float> weights_;
  std::vector<Tap> taps_;
  double sum_ = 0.0;
  double area_ = 0.0;
  BorderClasses class_of_;
  std::vector<float> inverse_norms_;  ///< By class.
};

/// A nonlinear feature's row turns on the way from the reconstruction, `image` + `unit` · `error`,
/// to the image, and a point helps only if its row meets the error at both ends. So where a stencil
/// has the square of one response, this adds the product of those two. With a `unit` of zero both
/// are at the image, as in the paper.
void add_linearised_scores(const NonlinearFeature& feature, const Plane<double>& image,
                           const Plane<float>& error, double unit, Plane<float>& scores);

}  // namespace featinp::detail
