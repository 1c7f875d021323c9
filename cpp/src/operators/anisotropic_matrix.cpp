#include "operators/anisotropic_matrix.hpp"

#include <algorithm>
#include <cmath>

namespace featinp::detail {
namespace {

template <class Real>
void coarsen_row(const Plane<Real>& fine, int y, Plane<Real>& coarse) {
  const auto line = [&](int at) { return fine.row(std::clamp(at, 0, fine.height() - 1)); };
  const auto column = [above = line(2 * y - 1), centre = line(2 * y), below = line(2 * y + 1)](
                          int x) { return (above[x] + below[x]) + 2 * centre[x]; };
  const auto average = [=](int left, int x, int right) {
    return ((column(left) + column(right)) + 2 * column(x)) / 16;
  };
  Real* out = coarse.row(y);
  const int last = coarse.width() - 1;
  FEATINP_SIMD
  for (int x = 0; x < last; ++x) out[x] = average(2 * x - 1, 2 * x, 2 * x + 1);
  const int end = fine.width() - 1;
  out[0] = average(0, 0, 1);
  out[last] = average(end - 1, end, end);
}

/// One row of cells. The energy of a cell is a sum over its edges, with weight a/2 + q on the two
/// horizontal ones, c/2 + q on the vertical ones, and ±b/2 - q on the diagonals. Across the border
/// only the edge along it is left, and q is zero.
template <class Real>
struct CellRow {
  const Real* a;
  const Real* b;
  const Real* c;
  Real half_horizontal;
  Real half_vertical;
  Real trace_weight;
  Real mixed_weight;

  [[nodiscard]] Real half_a(int x) const { return half_horizontal * a[x]; }
  [[nodiscard]] Real half_c(int x) const { return half_vertical * c[x]; }
  [[nodiscard]] Real q(int x) const {
    return trace_weight * (half_a(x) + half_c(x)) + mixed_weight * std::abs(b[x]);
  }
};

}  // namespace

template <class Real>
void coarsen(const TensorField<Real>& fine, TensorField<Real>& coarse) {
  for_rows(coarse.a.grid(), [&](int y) {
    coarsen_row(fine.a, y, coarse.a);
    coarsen_row(fine.b, y, coarse.b);
    coarsen_row(fine.c, y, coarse.c);
  });
}

template <class Real>
void AnisotropicMatrix<Real>::assemble(const TensorField<Real>& tensor, const Eed& parameters) {
  const int height = east_.height();
  const auto cells = [&](int y) {
    const double inside = y > 0 && y < height ? 1.0 : 0.0;
    return CellRow<Real>{tensor.a.row(y),
                         tensor.b.row(y),
                         tensor.c.row(y),
                         static_cast<Real>(spacing_.horizontal() / 2),
                         static_cast<Real>(spacing_.vertical() / 2),
                         static_cast<Real>(-inside * parameters.alpha),
                         static_cast<Real>(inside * (parameters.alpha - 0.5) * parameters.gamma)};
  };
  for_rows(east_.grid(), [&](int y) {
    const CellRow<Real> above = cells(y);
    const CellRow<Real> below = cells(y + 1);
    const int last = east_.width() - 1;
    Real* east = east_.row(y);
    FEATINP_SIMD
    for (int x = 0; x <= last; ++x) {
      east[x] = (above.half_a(x + 1) + above.q(x + 1)) + (below.half_a(x + 1) + below.q(x + 1));
    }
    east[last] = 0;
    if (y == height - 1) return;

    Real* south = south_.row(y);
    Real* falling = falling_.row(y);
    Real* rising = rising_.row(y);
    FEATINP_SIMD
    for (int x = 0; x <= last; ++x) {
      const Real q = below.q(x + 1);
      const Real half_b = below.b[x + 1] / 2;
      south[x] = (below.half_c(x) + below.q(x)) + (below.half_c(x + 1) + q);
      falling[x] = half_b - q;
      rising[x] = -half_b - q;
    }
    south[0] -= below.q(0);
    south[last] -= below.q(last + 1);
    falling[last] = rising[last] = 0;
  });
}

template <class Real>
template <class Term>
auto AnisotropicMatrix<Real>::neighbour_sum(int y, Term term) const {
  return [term, east = east_.row(y), south = south_.row(y), north = south_.row(y - 1),
          falling = falling_.row(y), falling_above = falling_.row(y - 1), rising = rising_.row(y),
          rising_above = rising_.row(y - 1)](int x) {
    return ((term(east[x], x, 0, 1) + term(east[x - 1], x, 0, -1)) +
            (term(south[x], x, 1, 0) + term(north[x], x, -1, 0))) +
           ((term(falling[x], x, 1, 1) + term(falling_above[x - 1], x, -1, -1)) +
            (term(rising[x - 1], x, 1, -1) + term(rising_above[x], x, -1, 1)));
  };
}

template <class Real>
void AnisotropicMatrix<Real>::apply_rows(const Plane<Real>& in, int first, int last,
                                         Plane<Real>& out) const {
  vectorized([&] {
    for (int y = first; y < last; ++y) {
      const auto flux =
          neighbour_sum(y, [above = in.row(y - 1), u = in.row(y), below = in.row(y + 1)](
                               Real weight, int x, int dy, int dx) {
            const Real* other = dy < 0 ? above : below;
            const Real* line = dy == 0 ? u : other;
            return weight * (u[x] - line[x + dx]);
          });
      Real* const target = out.row(y);
      const int width = in.width();
      FEATINP_SIMD
      for (int x = 0; x < width; ++x) target[x] = flux(x);
    }
  });
}

template <class Real>
void AnisotropicMatrix<Real>::bound_row(int y, int width, Real* out) const {
  vectorized([&] {
    const auto norm =
        neighbour_sum(y, [](Real weight, int, int, int) { return weight + std::abs(weight); });
    Real* const target = out;
    const int count = width;
    FEATINP_SIMD
    for (int x = 0; x < count; ++x) target[x] = norm(x);
  });
}

template void coarsen(const TensorField<float>&, TensorField<float>&);
template void coarsen(const TensorField<double>&, TensorField<double>&);
template class AnisotropicMatrix<float>;
template class AnisotropicMatrix<double>;

}  // namespace featinp::detail
