// Constraints that hold a pixel or a feature within an interval.
#pragma once

#include <limits>
#include <vector>

#include "featinp/image.hpp"

namespace featinp {

/// One number for all samples, or a view with one channel or as many as the image has.
class Bound {
 public:
  Bound(double number) : number_(number) {}             // NOLINT(misc-explicit-constructor)
  Bound(ImageView<const double> view) : view_(view) {}  // NOLINT(misc-explicit-constructor)

  double operator()(int y, int x, int channel) const {
    return view_.data != nullptr ? view_(y, x, view_.shape.channels > 1 ? channel : 0) : number_;
  }

  /// Its data are null for a number.
  [[nodiscard]] const ImageView<const double>& view() const { return view_; }

 private:
  double number_ = 0.0;
  ImageView<const double> view_;
};

struct Bounds {
  Bound lower = -std::numeric_limits<double>::infinity();
  Bound upper = std::numeric_limits<double>::infinity();

  /// Whether they may hold anything back.
  [[nodiscard]] bool any() const;
};

struct Inequalities {
  Bounds bounds;
  /// For each group of points, how far its values may be missed: no number, one for all, or one for
  /// each point. An empty list means that all values are exact.
  std::vector<std::vector<double>> margins;
};

}  // namespace featinp
