// Choosing the links to cut.
#pragma once

#include <vector>

#include "codec/links.hpp"

namespace featinp::detail {

/// A link's *jump* is the difference across it, less the slope that its line has there.
class CrackFinder {
 public:
  /// `planes` are packed images, one after the other.
  CrackFinder(Links uncut, const double* planes, int count);

  /// Cuts the chains whose jumps pay for their length, if one of `threshold` just pays for itself.
  [[nodiscard]] Links cut(double threshold) const;

 private:
  Links uncut_;
  std::vector<float> jumps_;  ///< For each pixel, to the east and to the south.
};

}  // namespace featinp::detail
