#include "solve/bounds.hpp"

#include <cmath>

#include "base/image_access.hpp"
#include "base/require.hpp"

namespace featinp {

bool Bounds::any() const {
  return lower.view().data != nullptr || upper.view().data != nullptr ||
         lower(0, 0, 0) != -HUGE_VAL || upper(0, 0, 0) != HUGE_VAL;
}

namespace detail {

std::string place_name(int y, int x, int channel, int rows, int slices) {
  const int height = rows / slices;
  const std::string slice = slices > 1 ? "slice " + std::to_string(y / height) + ", " : "";
  return slice + "row " + std::to_string(slices > 1 ? y % height : y) + ", column " +
         std::to_string(x) + ", channel " + std::to_string(channel);
}

void validate_bounds(const Bounds& bounds, const Shape& shape, int slices) {
  Shape varied{1, 1, 1};
  for (const Bound& bound : {bounds.lower, bounds.upper}) {
    if (bound.view().data == nullptr) continue;
    require_channels_or_one(bound.view().shape, shape, "a bound");
    varied = shape;
  }
  for (int y = 0; y < varied.height; ++y) {
    for (int x = 0; x < varied.width; ++x) {
      for (int c = 0; c < varied.channels; ++c) {
        const double lower = bounds.lower(y, x, c);
        const double upper = bounds.upper(y, x, c);
        if (lower <= upper && lower < HUGE_VAL && upper > -HUGE_VAL) continue;
        refuse("the bounds ", lower, " and ", upper, " leave no value at ",
               place_name(y, x, c, shape.height, slices));
      }
    }
  }
}

bool any_of(const Inequalities& inequalities, const SparseImage& data) {
  validate_bounds(inequalities.bounds, data.shape, data.slices);
  const auto& margins = inequalities.margins;
  require(margins.empty() || margins.size() == data.points.size(),
          "margins must be empty or have an entry for each group of points");
  bool any = inequalities.bounds.any();
  for (std::size_t group = 0; group < margins.size(); ++group) {
    const std::size_t count = data.points[group].positions.size();
    require(margins[group].size() <= 1 || margins[group].size() == count, margins[group].size(),
            " margins do not fit ", count, " points");
    for (const double margin : margins[group]) {
      require(margin >= 0.0 && std::isfinite(margin),
              "a margin must be finite and not negative, got ", margin);
      any |= margin > 0.0 && count > 0;
    }
  }
  return any;
}

}  // namespace detail
}  // namespace featinp
