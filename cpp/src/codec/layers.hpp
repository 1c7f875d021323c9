// Inpainting from coarse to fine, by a second-order interpolation that crosses no crack.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "codec/links.hpp"

namespace featinp::detail {

/// Each *layer* doubles the pixels that are known, by interpolating between the old ones. A pixel's
/// *detail* is what the interpolation misses there. It is spread to the old pixels too, so that
/// those stand for local means and the details' effects are nearly orthogonal (Sweldens's lifting).
/// Details are scaled so that an error in one is about the same squared error in the image.
class Layers {
 public:
  explicit Layers(const Links& links);

  [[nodiscard]] Grid grid() const { return grid_; }
  /// How often the spacing of the pixels halves.
  [[nodiscard]] int depth() const { return static_cast<int>(passes_.size() / 3); }
  [[nodiscard]] bool is_present(std::int64_t pixel) const { return scales_[pixel] > 0; }
  /// Whether a crack, an absent pixel or the border is next to it in its layer.
  [[nodiscard]] bool is_irregular(std::int64_t pixel) const { return reach_[pixel][0] == 0; }

  /// From pixels to details and back, in a packed image. Absent pixels become zero.
  void analyse(double* plane) const;
  void synthesise(double* plane) const;

 private:
  struct Tap {
    std::int64_t pixel;
    double weight;
  };

  /// A pixel that is not interpolated along its line.
  struct Fit {
    std::int64_t pixel;
    std::vector<Tap> taps;
    double feedback;  ///< Times its weight, the share of its detail that a tap gets.
  };

  /// Along the rows of a level; down its old columns; and down its new ones, which hold details.
  enum class Way : std::uint8_t { across, down, down_details };

  struct Pass {
    Way way;
    int spacing;
    std::vector<Fit> fits;
  };

  class Planner;

  /// Calls visit(pixel, step, reach) on a pass's new pixels that are interpolated along a line.
  template <class Visit>
  void for_regular(const Pass& pass, const Visit& visit) const;
  void predict(const Pass& pass, double sign, double* plane) const;
  void update(const Pass& pass, double sign, double* plane) const;
  void weigh(const Pass& pass);

  Grid grid_;
  std::vector<Pass> passes_;  ///< From fine to coarse.
  /// How many neighbours on each side a pixel has in its own pass, and in one over details.
  std::vector<std::array<std::uint8_t, 2>> reach_;
  std::vector<double> scales_;
};

}  // namespace featinp::detail
