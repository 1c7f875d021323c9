#include "operators/fractional_laplacian.hpp"

#include <cmath>

#include "operators/cosine_transform.hpp"

namespace featinp::detail {
namespace {

double second_difference_eigenvalue(int frequency, int length) {
  const double root = 2.0 * std::sin(std::asin(1.0) * frequency / length);
  return root * root;
}

/// Calls body(transform, line) on each of `lines` lines, with a transform of the thread's own.
template <class Body>
void for_lines(std::vector<CosineTransform>& transforms, int lines, const Body& body) {
  const auto tasks = static_cast<std::int64_t>(transforms.size());
  parallel_for(static_cast<int>(tasks), [&](int task) {
    for (std::int64_t line = lines * std::int64_t{task} / tasks;
         line < lines * std::int64_t{task + 1} / tasks; ++line) {
      check_interrupt();
      body(transforms[task], static_cast<int>(line));
    }
  });
}

}  // namespace

FractionalLaplacian::FractionalLaplacian(Grid grid, double alpha, double shift)
    : eigenvalues_({grid.width, grid.height}) {
  for (int task = 0; task < Bands(grid, thread_count()).count(); ++task) {
    across_.emplace_back(grid.width);
    down_.emplace_back(grid.height);
  }
  for_lines(down_, grid.width, [&](CosineTransform& /*unused*/, int x) {
    const double horizontal = shift + second_difference_eigenvalue(x, grid.width);
    for (int y = 0; y < grid.height; ++y) {
      eigenvalues_.row(x)[y] =
          std::pow(horizontal + second_difference_eigenvalue(y, grid.height), alpha);
    }
  });
}

FractionalLaplacian::~FractionalLaplacian() = default;

void FractionalLaplacian::apply(Plane<double>& plane) {
  for_lines(across_, plane.height(),
            [&](CosineTransform& transform, int y) { transform.forward(plane.row(y), 1); });
  for_lines(down_, plane.width(), [&](CosineTransform& transform, int x) {
    transform.forward(plane.row(0) + x, plane.grid().stride());
    for (int y = 0; y < plane.height(); ++y) plane.row(y)[x] *= eigenvalues_.row(x)[y];
    transform.inverse(plane.row(0) + x, plane.grid().stride());
  });
  for_lines(across_, plane.height(),
            [&](CosineTransform& transform, int y) { transform.inverse(plane.row(y), 1); });
}

}  // namespace featinp::detail
