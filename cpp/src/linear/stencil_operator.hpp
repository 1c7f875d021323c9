// Symmetric operators with a small stencil, which multigrid can smooth.
#pragma once

#include <algorithm>
#include <functional>

#include "base/plane_math.hpp"

namespace featinp::detail {

/// Implementations subtract neighbours before they weight them, so constants give exactly zero and
/// rounding errors go with the image's gradient rather than its values.
template <class Real>
class StencilOperator {
 public:
  virtual ~StencilOperator() = default;

  /// Comes once before `apply_rows` goes over an input.
  virtual void prepare(const Plane<Real>& /*in*/) const {}

  /// Writes the rows [first, last) of L · in.
  virtual void apply_rows(const Plane<Real>& in, int first, int last, Plane<Real>& out) const = 0;

  /// Writes, for each pixel in row y, the entry of a diagonal matrix that is at least L, such as
  /// that of the 1-norms of its rows.
  virtual void bound_row(int y, int width, Real* out) const = 0;

  /// out = L · in. Calls finish(y) on each row while that is in the cache, and returns the sum.
  template <class Finish>
  double apply(const Plane<Real>& in, Plane<Real>& out, const Finish& finish) const {
    prepare(in);
    return fold_bands(
        in.grid(),
        [&](int first, int last) {
          constexpr int group = 8;
          double sum = 0.0;
          for (int y = first; y < last; ++y) {
            if ((y - first) % group == 0) apply_rows(in, y, std::min(y + group, last), out);
            sum += finish(y);
          }
          return sum;
        },
        std::plus<>());
  }

  /// out = L · in. Returns inᵀ out.
  double apply(const Plane<Real>& in, Plane<Real>& out) const {
    return apply(in, out, [&](int y) { return row_dot(in, out, y); });
  }
};

}  // namespace featinp::detail
