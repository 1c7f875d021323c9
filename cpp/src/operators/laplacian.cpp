#include "operators/laplacian.hpp"

#include <algorithm>
#include <cmath>

namespace featinp::detail {
namespace {

/// The Laplacian within a slice, along one line.
template <class Real>
struct Line {
  [[nodiscard]] Real between(int left, int x, int right) const {
    const Real u = centre[x];
    return horizontal * ((u - centre[left]) + (u - centre[right])) +
           vertical * ((u - above[x]) + (u - below[x]));
  }

  /// Writes entries [0, count), and reads one more on either side.
  void write(int count, Real* out) const {
    const Line line = *this;
    FEATINP_SIMD
    for (int x = 0; x < count; ++x) out[x] = line.between(x - 1, x, x + 1);
  }

  /// The same, while it fetches as many from `needed_soon`. The processor cannot foresee the jump
  /// from a piece of one row to that of the next.
  void write(int count, Real* out, const Real* needed_soon) const {
    constexpr int per_cache_line = 64 / sizeof(Real);
    const Line line = *this;
    int start = 0;
    for (; start + lanes <= count; start += lanes) {
      for (int i = 0; i < lanes; i += per_cache_line) prefetch(needed_soon, start + i);
      FEATINP_SIMD
      for (int x = start; x < start + lanes; ++x) out[x] = line.between(x - 1, x, x + 1);
    }
    for (int x = start; x < count; ++x) out[x] = line.between(x - 1, x, x + 1);
  }

  /// At any index of a line that spans the domain.
  [[nodiscard]] Real folded(int index, const Axis& columns) const {
    const int x = columns.fold(index);
    return between(columns.fold(x - 1), x, columns.fold(x + 1));
  }

  const Real* above;
  const Real* centre;
  const Real* below;
  Real horizontal;
  Real vertical;
};

/// Starts at column x.
template <class Real>
Line<Real> line_of(const Plane<Real>& in, const Domain& domain, const std::array<Real, 3>& weights,
                   int line, int x = 0) {
  return {in.row(domain.line_at(line, 0, -1)) + x, in.row(line) + x,
          in.row(domain.line_at(line, 0, 1)) + x, weights[2], weights[1]};
}

template <class Real>
void add_multiple(Real factor, const Real* line, int count, Real* out) {
  if (factor == 0) return;
  FEATINP_SIMD
  for (int x = 0; x < count; ++x) out[x] += factor * line[x];
}

}  // namespace

// On a level whose cells have the volume V, the operator is V (first · Δ + second · Δ²), where Δ
// has the weights 1 / spacing².
template <class Real>
LaplacianPolynomial<Real>::LaplacianPolynomial(const Domain& domain, double first, double second)
    : factored_{domain, {}, second != 0.0, 0} {
  const double volume = domain.cell_volume();
  const double factor = factored_.squared ? std::sqrt(second * volume) : first * volume;
  factored_.linear = static_cast<Real>(first * volume / factor);
  for (int i = 0; i < 3; ++i) {
    const Axis& axis = domain.axes()[i];
    if (axis.size > 1)
      factored_.weights[i] = static_cast<Real>(factor / (axis.spacing * axis.spacing));
  }
}

// The vector loops run over whole rows, which keeps them aligned, and the ends are then redone.
template <class Real>
void LaplacianPolynomial<Real>::apply_once(const Plane<Real>& in, int line, Real* out) const {
  const Domain& domain = factored_.domain;
  const int width = in.width();
  const Line<Real> within = line_of(in, domain, factored_.weights, line);
  within.write(width, out);
  for (const int x : {0, width - 1}) out[x] = within.folded(x, domain.columns());
  if (domain.is_flat()) return;
  const Real* u = in.row(line);
  const Real* before = in.row(domain.line_at(line, -1, 0));
  const Real* behind = in.row(domain.line_at(line, 1, 0));
  const Real weight = factored_.weights[0];
  FEATINP_SIMD
  for (int x = 0; x < width; ++x) out[x] += weight * ((u[x] - before[x]) + (u[x] - behind[x]));
}

template <class Real>
void LaplacianPolynomial<Real>::prepare(const Plane<Real>& in) const {
  if (!factored_.squared) return;
  if (once_.empty()) once_ = Plane<Real>(in.grid());
  for_rows(in.grid(), [&](int line) { apply_once(in, line, once_.row(line)); });
}

template <class Real>
void LaplacianPolynomial<Real>::apply_rows(const Plane<Real>& in, int first, int last,
                                           Plane<Real>& out) const {
  vectorized([&] {
    for (int line = first; line < last; ++line) {
      apply_once(factored_.squared ? once_ : in, line, out.row(line));
      if (factored_.squared)
        add_multiple(factored_.linear, once_.row(line), in.width(), out.row(line));
    }
  });
}

template <class Real>
void LaplacianPolynomial<Real>::bound_row(int /*y*/, int width, Real* out) const {
  const auto [deep, down, across] = factored_.weights;
  const Real once = 4 * (deep + down + across);
  std::fill_n(out, width, factored_.squared ? once * (once + factored_.linear) : once);
}

// In pieces of the rows, with K · in in a ring of lines on the stack.
template <class Real>
void FlatBilaplacian<Real>::apply_rows(const Plane<Real>& in, int first, int last,
                                       Plane<Real>& out) const {
  const Domain& domain = this->factored().domain;
  const std::array<Real, 3> weights = this->factored().weights;
  vectorized([&] {
    constexpr int piece = 1024;
    alignas(64) Real ring[4][lanes + piece + lanes];
    const auto once = [&](int y) { return &ring[y & 3][lanes]; };
    for (int start = 0; start < in.width(); start += piece) {
      const int count = std::min(piece, in.width() - start);
      for (int y = first - 1; y <= last; ++y) {
        const int row = domain.rows().fold(y);
        line_of(in, domain, weights, row, start)
            .write(round_up(count, lanes), once(y), in.row(std::min(row + 2, in.height())) + start);
        const Line<Real> whole = line_of(in, domain, weights, row);
        for (const int x : {-1, 0, count - 1, count}) {
          once(y)[x] = whole.folded(start + x, domain.columns());
        }
        if (y <= first) continue;
        Real* target = out.row(y - 1) + start;
        Line<Real>{once(y - 2), once(y - 1), once(y), weights[2], weights[1]}.write(
            count, target, out.row(y) + start);
        add_multiple(this->factored().linear, once(y - 1), count, target);
      }
    }
  });
}

template class LaplacianPolynomial<float>;
template class LaplacianPolynomial<double>;
template class FlatBilaplacian<float>;
template class FlatBilaplacian<double>;

}  // namespace featinp::detail
