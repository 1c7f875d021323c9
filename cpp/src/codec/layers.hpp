// Inpainting from coarse to fine, by a second-order interpolation that crosses no crack.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

#include "codec/links.hpp"

namespace featinp::detail {

/// Each *layer* doubles the pixels that are known, by interpolating between the old ones. A pixel's
/// *detail* is what the interpolation misses there. It is spread to the old pixels too, so that
/// those stand for local means and the details' effects are nearly orthogonal (Sweldens's lifting).
/// Details are scaled so that an error in one is about the same squared error in the image.
///
/// Each slice of a volume has its own layers. If the slices are *joined*, their details then go
/// through layers once more, which double the slices that are known.
class Layers {
 public:
  Layers(const Links& links, bool joined);

  /// Of one slice.
  [[nodiscard]] Grid grid() const { return grid_; }
  [[nodiscard]] int slices() const { return slices_; }
  [[nodiscard]] std::int64_t pixels() const { return slices_ * grid_.pixels(); }
  /// The spacing of the coarsest layer within a slice, and of that through the slices.
  [[nodiscard]] int top() const { return 1 << runs_[0].passes.size() / 3; }
  [[nodiscard]] int top_of_slices() const { return 1 << through_.size(); }
  [[nodiscard]] bool is_present(std::int64_t pixel) const { return scales_[pixel] > 0; }
  /// Whether a crack, an absent pixel or the border is next to it in its layer.
  [[nodiscard]] bool is_irregular(std::int64_t pixel) const {
    return reach_[pixel][0] == Reach::none;
  }

  /// From pixels to details and back, in a packed image or volume. Absent pixels become zero.
  void analyse(double* plane) const;
  void synthesise(double* plane) const;

 private:
  struct Tap {
    std::int64_t pixel;  ///< Here and in a Fit, it counts from the start of the slice.
    double weight;
  };

  /// A pixel that is not interpolated along its line.
  struct Fit {
    std::int64_t pixel;
    std::vector<Tap> taps;
    double feedback;  ///< Times its weight, the share of its detail that a tap gets.
  };

  /// Along the rows of a level; down its old columns; down its new ones, which hold details; and
  /// through the slices.
  enum class Way : std::uint8_t { across, down, down_details, through };

  /// The old pixels along its line from which a new one is interpolated: none, one on each side,
  /// two on each side, or only the one before or after it.
  enum class Reach : std::uint8_t { none, one, two, before, after };

  struct Pass {
    Way way;
    int spacing;
    std::vector<Fit> fits;
  };

  /// Consecutive slices with the same links, which share their passes.
  struct Run {
    int first;
    int last;
    std::vector<Pass> passes;  ///< From fine to coarse.
  };

  class Planner;

  static int slot_of(Way way) { return std::max(static_cast<int>(way) - 1, 0); }

  void plan_run(Links links, int first, int last);
  void plan_through(int spacing);

  // A pass starts at `origin`, which is its slice's first pixel, or 0 if it goes through them.
  /// Calls visit(pixel, before, after, cubic) on a pass's new pixels that are interpolated along a
  /// line, with the offsets of the two nearest old ones.
  template <class Visit>
  void for_regular(const Pass& pass, std::int64_t origin, const Visit& visit) const;
  void predict(const Pass& pass, std::int64_t origin, double sign, double* plane) const;
  void update(const Pass& pass, std::int64_t origin, double sign, double* plane) const;
  void weigh(const Pass& pass, std::int64_t origin);

  Grid grid_;
  int slices_;
  std::vector<Run> runs_;
  std::vector<Pass> through_;  ///< From fine to coarse.
  /// For each pixel: in its own pass, in one over details, and through the slices.
  std::vector<std::array<Reach, 3>> reach_;
  std::vector<double> scales_;
};

}  // namespace featinp::detail
