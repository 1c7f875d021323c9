#include "operators/laplacian.hpp"

#include <algorithm>
#include <cmath>

namespace featinp::detail {
namespace {

/// The Laplacian along one row, with weights for the two directions.
template <class Real>
struct LaplacianRow {
  LaplacianRow(const Plane<Real>& in, int y, Real horizontal_weight, Real vertical_weight)
      : above(in.row(std::max(y - 1, 0))),
        centre(in.row(y)),
        below(in.row(std::min(y + 1, in.height() - 1))),
        last(in.width() - 1),
        horizontal(horizontal_weight),
        vertical(vertical_weight) {}

  [[nodiscard]] Real between(int left, int x, int right) const {
    const Real u = centre[x];
    return horizontal * ((u - centre[left]) + (u - centre[right])) +
           vertical * ((u - above[x]) + (u - below[x]));
  }
  [[nodiscard]] Real inside(int x) const { return between(x - 1, x, x + 1); }
  [[nodiscard]] Real anywhere(int x) const {
    x = std::clamp(x, 0, last);
    return between(std::max(x - 1, 0), x, std::min(x + 1, last));
  }

  const Real* above;
  const Real* centre;
  const Real* below;
  int last;
  Real horizontal;
  Real vertical;
};

}  // namespace

// The vector loops run over whole rows, which keeps them aligned, and the ends are then redone.

template <class Real>
void Laplacian<Real>::apply_row(const Plane<Real>& in, int y, Real* out) const {
  vectorized([&] {
    const LaplacianRow<Real> row(in, y, 1, 1);
    Real* const target = out;
    FEATINP_SIMD
    for (int x = 0; x <= row.last; ++x) target[x] = row.inside(x);
    for (const int x : {0, row.last}) target[x] = row.anywhere(x);
  });
}

template <class Real>
void Laplacian<Real>::bound_row(int /*y*/, int width, Real* out) const {
  std::fill_n(out, width, Real{8});
}

template <class Real>
Bilaplacian<Real>::Bilaplacian(Grid grid, Spacing spacing) {
  const double root_area = std::sqrt(spacing.x * spacing.y);
  horizontal_ = static_cast<Real>(grid.width > 1 ? spacing.horizontal() / root_area : 0.0);
  vertical_ = static_cast<Real>(grid.height > 1 ? spacing.vertical() / root_area : 0.0);
}

template <class Real>
void Bilaplacian<Real>::apply_row(const Plane<Real>& in, int y, Real* out) const {
  vectorized([&] {
    const Real horizontal = horizontal_;
    const Real vertical = vertical_;
    const LaplacianRow<Real> above(in, std::max(y - 1, 0), horizontal, vertical);
    const LaplacianRow<Real> row(in, y, horizontal, vertical);
    const LaplacianRow<Real> below(in, std::min(y + 1, in.height() - 1), horizontal, vertical);
    const auto combine = [=](Real centre, Real left, Real right, Real up, Real down) {
      return horizontal * ((centre - left) + (centre - right)) +
             vertical * ((centre - up) + (centre - down));
    };
    Real* const target = out;
    FEATINP_SIMD
    for (int x = 0; x <= row.last; ++x) {
      target[x] = combine(row.inside(x), row.inside(x - 1), row.inside(x + 1), above.inside(x),
                          below.inside(x));
    }
    for (const int x : {0, std::min(1, row.last), std::max(row.last - 1, 0), row.last}) {
      target[x] = combine(row.anywhere(x), row.anywhere(x - 1), row.anywhere(x + 1),
                          above.anywhere(x), below.anywhere(x));
    }
  });
}

template <class Real>
void Bilaplacian<Real>::bound_row(int /*y*/, int width, Real* out) const {
  const Real single = 4 * (horizontal_ + vertical_);
  std::fill_n(out, width, single * single);
}

template class Laplacian<float>;
template class Laplacian<double>;
template class Bilaplacian<float>;
template class Bilaplacian<double>;

}  // namespace featinp::detail
