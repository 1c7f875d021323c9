// Planes for the tests of the kernels.
#pragma once

#include <algorithm>

#include "base/plane.hpp"
#include "check.hpp"

namespace testing {

inline featinp::detail::Plane<double> noise(featinp::detail::Grid grid, Random& random) {
  featinp::detail::Plane<double> plane(grid);
  for (int y = 0; y < grid.height; ++y) {
    for (int x = 0; x < grid.width; ++x) plane.row(y)[x] = random.uniform() - 0.5;
  }
  return plane;
}

template <class Real>
bool frame_is_zero(const featinp::detail::Plane<Real>& plane) {
  for (int y = -2; y < plane.height() + 2; ++y) {
    const int first = y >= 0 && y < plane.height() ? plane.width() : 0;
    const Real* row = plane.row(y);
    if (!std::all_of(row + first, row + plane.grid().stride(), [](double v) { return v == 0; })) {
      return false;
    }
  }
  return true;
}

}  // namespace testing
