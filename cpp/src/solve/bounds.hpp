// Checking inequalities, and saying where they fail.
#pragma once

#include <algorithm>
#include <string>

#include "featinp/inequalities.hpp"
#include "featinp/sparse_image.hpp"

namespace featinp::detail {

/// The nearest value that a sample may have.
inline double within(const Bounds& bounds, double value, int y, int x, int channel) {
  return std::min(std::max(value, bounds.lower(y, x, channel)), bounds.upper(y, x, channel));
}

/// For messages. `rows` are those of all slices together.
std::string place_name(int y, int x, int channel, int rows = 1, int slices = 1);

/// Throws std::invalid_argument unless each sample of such an image has room between the bounds.
void validate_bounds(const Bounds& bounds, const Shape& shape, int slices = 1);

/// Whether there are any, after validating them.
bool any_of(const Inequalities& inequalities, const SparseImage& data);

}  // namespace featinp::detail
