#include "operators/fractional_laplacian.hpp"

#include <cmath>
#include <functional>

#include "base/plane_math.hpp"
#include "operators/axis_transform.hpp"

namespace featinp::detail {

template <class Body>
void FractionalLaplacian::for_lines(int axis, Plane<double>& plane, const Body& body) {
  std::vector<AxisTransform>& transforms = transforms_[axis];
  const Domain starts =
      domain_.with_sizes(Place::of([&](int i) { return i == axis ? 1 : domain_.sizes()[i]; }));
  const std::ptrdiff_t row = plane.grid().stride();
  const std::ptrdiff_t step =
      std::array<std::ptrdiff_t, 3>{row * domain_.rows().size, row, 1}[axis];
  const std::int64_t lines = starts.grid().pixels();
  const auto tasks = static_cast<int>(transforms.size());
  parallel_for(tasks, [&](int task) {
    for (std::int64_t line = lines * task / tasks; line < lines * (task + 1) / tasks; ++line) {
      check_interrupt();
      const Place first = starts.place_of(line);
      body(transforms[task], plane.row(domain_.line_of(first)) + first.x, step);
    }
  });
}

FractionalLaplacian::FractionalLaplacian(const Domain& domain, double alpha, double shift)
    : domain_(domain), eigenvalues_(domain.grid()) {
  std::array<std::vector<double>, 3> along;
  for (int i = 0; i < 3; ++i) {
    const Axis& axis = domain.axes()[i];
    const int tasks = axis.size > 1 ? Bands(domain.grid(), thread_count()).count() : 0;
    for (int task = 0; task < tasks; ++task) transforms_[i].emplace_back(axis);
    along[i].assign(axis.size, 0.0);
    for (int k = 1; k < axis.size; ++k)
      along[i][k] = transforms_[i][0].eigenvalue(k) / (axis.spacing * axis.spacing);
  }
  for_rows(domain.grid(), [&](int line) {
    check_interrupt();
    const Place at = domain.place_of(Site{line, 0});
    for (int x = 0; x < domain.columns().size; ++x) {
      eigenvalues_.row(line)[x] =
          std::pow(shift + along[2][x] + along[1][at.y] + along[0][at.z], alpha);
    }
  });
}

FractionalLaplacian::~FractionalLaplacian() = default;

void FractionalLaplacian::apply(Plane<double>& plane) {
  for (const int axis : {2, 1, 0}) for_lines(axis, plane, std::mem_fn(&AxisTransform::forward));
  assign(plane, std::multiplies<>(), plane, eigenvalues_);
  for (const int axis : {0, 1, 2}) for_lines(axis, plane, std::mem_fn(&AxisTransform::inverse));
}

}  // namespace featinp::detail
