// EED's Gaussian, for the missing pixels and their rim alone.
#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "holes/hole_graph.hpp"

namespace featinp::detail {

/// It averages over the pixels that are not ignored.
class HoleSmoothing {
 public:
  HoleSmoothing(const Filling& job, const HoleGraph& graph);

  /// Smooths the graph's present values.
  void update();

  [[nodiscard]] int channels() const { return depth_ - 1; }

  /// At a node of the graph, in units of the contrast.
  [[nodiscard]] double at(int node, int channel) const {
    return smoothed_[std::ptrdiff_t{node} * depth_ + channel];
  }

 private:
  /// Each node of the region has its channels, and then a weight that is zero if it is ignored.
  struct Stage {
    Region region;
    Numbers values;
  };

  [[nodiscard]] int radius(int axis) const { return static_cast<int>(taps_[axis].size()) - 1; }

  /// Along the slices or the rows.
  void convolve_lines(int axis, const Stage& from, Stage& to) const;
  void convolve_columns(const Stage& from);

  const HoleGraph& graph_;
  double inverse_contrast_;
  std::array<std::vector<double>, 3> taps_;
  int depth_;
  /// What the pass along each axis reads, from the last axis on. The last stage is the image.
  std::vector<Stage> stages_;
  std::vector<int> unknowns_in_image_;
  Numbers smoothed_;
};

}  // namespace featinp::detail
