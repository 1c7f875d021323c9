// One pass over an image for its smallest and largest sample.
#pragma once

#include <cmath>
#include <cstdint>

#include "featinp/image.hpp"

namespace featinp::detail {

struct Extremes {
  double lowest = HUGE_VAL;
  double highest = -HUGE_VAL;
};

/// Leaves out the samples that `skipped` marks, if that has data; one channel may stand for all.
Extremes extremes_of(const InputImage& image, const ImageView<const std::uint8_t>& skipped);

}  // namespace featinp::detail
