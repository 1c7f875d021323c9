// What each feature would measure at every pixel, with its row scaled to unit norm.
#pragma once

#include <vector>

#include "base/plane.hpp"
#include "featinp/features.hpp"

namespace featinp::detail {

class StencilResponse {
 public:
  StencilResponse(Grid grid, const Stencil& stencil);

  /// Writes the responses in row y; zero where the stencil's row vanishes.
  void row(const Plane<float>& plane, int y, float* out) const;

  [[nodiscard]] float at(const Plane<float>& plane, int y, int x) const;

  /// The response to a constant one, away from the border.
  [[nodiscard]] double sum() const { return sum_; }

 private:
  [[nodiscard]] float inverse_norm(int y, int x) const;

  /// Rows and columns fall into classes by how far the window sticks out of the image.
  [[nodiscard]] static int border_class(int index, int origin, int extent, int size);

  Grid grid_;
  Window window_;
  std::vector<float> weights_;
  double sum_ = 0.0;
  int column_classes_;
  std::vector<float> inverse_norms_;  ///< By class of row, then of column.
};

/// Adds, for each pixel of a packed channel, the squared product of the error with the feature's
/// normalised gradient at the image. A pixel at which that gradient vanishes adds nothing.
void add_linearised_scores(const NonlinearFeature& feature, const Plane<double>& image,
                           const Plane<float>& error, Plane<float>& scores);

}  // namespace featinp::detail
