#include "base/domain.hpp"

#include <algorithm>
#include <cmath>

#include "base/require.hpp"

namespace featinp::detail {

Domain::Domain(const std::array<Axis, 3>& axes) : axes_(axes) {
  const auto [finest, coarsest] =
      std::minmax({slices().spacing, rows().spacing, columns().spacing});
  constexpr double most_unequal = 1e4;  // Its fourth power is within the precision of a double.
  require(finest > 0.0 && coarsest / finest <= most_unequal &&
              std::isfinite(slices().spacing + rows().spacing + columns().spacing),
          "spacing must be positive, with ratios of at most ", most_unequal);
  const double unit = is_flat() ? std::min(rows().spacing, columns().spacing) : finest;
  for (Axis& axis : axes_) axis.spacing /= unit;
}

Domain Domain::resized(Grid grid) const {
  return with_sizes({slices().size, grid.height / slices().size, grid.width});
}

Domain Domain::with_sizes(Place sizes) const {
  Domain other = *this;
  for (int i = 0; i < 3; ++i) other.axes_[i].size = sizes[i];
  return other;
}

// A pointwise smoother works only along the strong links, so only the axes with about the finest
// spacing are halved. That goes by nominal spacings, in which an odd size rounds nothing.
std::vector<Domain> Domain::multigrid_levels() const {
  std::vector<Domain> levels{*this};
  std::array<double, 3> nominal{slices().spacing, rows().spacing, columns().spacing};
  while (levels.back().grid().pixels() > 1) {
    Domain coarse = levels.back();
    double finest = HUGE_VAL;
    for (int i = 0; i < 3; ++i) {
      if (coarse.axes_[i].size > 1) finest = std::min(finest, nominal[i]);
    }
    coarse.cell_volume_ = 1.0;
    for (int i = 0; i < 3; ++i) {
      Axis& axis = coarse.axes_[i];
      if (nominal[i] < std::sqrt(2.0) * finest) {
        axis.size = (axis.size + 1) / 2;
        nominal[i] *= 2;
      }
      const double samples = static_cast<double>(axes_[i].size) / axis.size;
      axis.spacing = samples * axes_[i].spacing;
      coarse.cell_volume_ *= samples;
    }
    levels.push_back(coarse);
  }
  return levels;
}

Domain domain_of(const Shape& shape, int slices, const std::array<double, 3>& spacing,
                 const std::array<bool, 3>& wrap) {
  shape.validate();
  require(slices > 0 && shape.height % slices == 0, shape.height, " rows do not make ", slices,
          " slices");
  const auto axis = [&](int i, int size) {
    return Axis{size, spacing[i], wrap[i] ? Border::periodic : Border::mirrored};
  };
  return Domain({axis(0, slices), axis(1, shape.height / slices), axis(2, shape.width)});
}

}  // namespace featinp::detail
