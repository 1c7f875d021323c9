// Edge-enhancing diffusion at one cell of 2×2×2 samples, for whole grids and for holes alike. With
// two equal faces, it is the cell of eed_formulas.hpp.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "base/domain.hpp"
#include "featinp/operators.hpp"

namespace featinp::detail {

/// A symmetric 3×3 matrix. Its entries are numbers, or the lines or planes that hold them.
template <class Entry>
struct Tensor {
  Entry zz, yy, xx, zy, zx, yx;
};

/// The tensor of function(the same entry of each tensor).
template <class Function, class... Tensors>
auto by_entry(const Function& function, Tensors&&... tensors) {
  return Tensor<decltype(function(tensors.zz...))>{
      function(tensors.zz...), function(tensors.yy...), function(tensors.xx...),
      function(tensors.zy...), function(tensors.zx...), function(tensors.yx...)};
}

/// sum + g gᵀ
template <class Real>
Tensor<Real> plus_outer_product(const Tensor<Real>& sum, Real z, Real y, Real x) {
  return {sum.zz + z * z, sum.yy + y * y, sum.xx + x * x,
          sum.zy + z * y, sum.zx + z * x, sum.yx + y * x};
}

template <class Real>
Tensor<Real> squared(const Tensor<Real>& t) {
  return {t.zz * t.zz + t.zy * t.zy + t.zx * t.zx, t.zy * t.zy + t.yy * t.yy + t.yx * t.yx,
          t.zx * t.zx + t.yx * t.yx + t.xx * t.xx, t.zy * (t.zz + t.yy) + t.zx * t.yx,
          t.zx * (t.zz + t.xx) + t.zy * t.yx,      t.yx * (t.yy + t.xx) + t.zy * t.zx};
}

/// t to the power 4^Rounds, with a trace of one. That tends to the projector onto the leading
/// eigenvector, needs no branch, and shares evenly among equal eigenvalues.
template <int Rounds, class Real>
Tensor<Real> leading_projector(const Tensor<Real>& t) {
  const Real factor = 1 / (t.zz + t.yy + t.xx + static_cast<Real>(1e-30));
  const Tensor<Real> unit = by_entry([factor](Real entry) { return factor * entry; }, t);
  if constexpr (Rounds == 0) {
    return unit;
  } else {
    return leading_projector<Rounds - 1>(squared(squared(unit)));
  }
}

/// D, of a structure tensor in units of the contrast. That of one channel has rank one.
template <bool RankOne, class Real>
Tensor<Real> diffusivity(const Tensor<Real>& j) {
  // Eight rounds part eigenvalues that differ by 0.03%, to within 1e-8.
  constexpr int rounds = RankOne ? 0 : 8;
  const Tensor<Real> p = leading_projector<rounds>(j);
  const Real largest =
      (p.zz * j.zz + p.yy * j.yy + p.xx * j.xx) + 2 * (p.zy * j.zy + p.zx * j.zx + p.yx * j.yx);
  const Real drop = 1 - 1 / std::sqrt(1 + largest);
  return {1 - drop * p.zz, 1 - drop * p.yy, 1 - drop * p.xx,
          -drop * p.zy,    -drop * p.zx,    -drop * p.yx};
}

/// The samples of a cell, at 4z + 2y + x. Or its *modes*: the sum of its differences along the axes
/// whose bits the index has.
template <class Real>
using Cube = std::array<Real, 8>;

inline constexpr unsigned along_z = 4;
inline constexpr unsigned along_y = 2;
inline constexpr unsigned along_x = 1;

/// Each call works along the lowest bit, and makes that the highest.
template <class Real>
Cube<Real> sums_and_differences(const Cube<Real>& u) {
  return {u[1] + u[0], u[3] + u[2], u[5] + u[4], u[7] + u[6],
          u[1] - u[0], u[3] - u[2], u[5] - u[4], u[7] - u[6]};
}

template <class Real>
Cube<Real> modes_of(const Cube<Real>& samples) {
  return sums_and_differences(sums_and_differences(sums_and_differences(samples)));
}

/// The transpose of `modes_of`.
template <class Real>
Cube<Real> spread_over_corners(const Cube<Real>& modes) {
  const auto once = [](const Cube<Real>& m) -> Cube<Real> {
    return {m[0] - m[4], m[0] + m[4], m[1] - m[5], m[1] + m[5],
            m[2] - m[6], m[2] + m[6], m[3] - m[7], m[3] + m[7]};
  };
  return once(once(once(modes)));
}

/// With g a cell's mean gradient, m_ij its mean mixed differences and m that along all three axes,
/// its energy is gᵀ D g + Σ w_ij m_ij² + w m². No weight is negative. docs/method.md derives them.
template <class Real>
class CellEnergy {
 public:
  CellEnergy(const Domain& domain, const Eed& parameters) {
    const auto& [slices, rows, columns] = domain.axes();
    const auto conducts = [&](const Axis& axis) {
      return axis.size > 1 ? domain.conductance(axis) : 0.0;
    };
    const double z = conducts(slices);
    const double y = conducts(rows);
    const double x = conducts(columns);
    const auto real = [](double value) { return static_cast<Real>(value); };
    // The modes are 4 g, 2 m_ij and m, so the weights are kept over 16, 4 and 1.
    scale_ =
        by_entry([&](double entry) { return real(entry / 16); },
                 Tensor<double>{z, y, x, std::sqrt(z * y), std::sqrt(z * x), std::sqrt(y * x)});
    const double alpha = parameters.alpha;
    relief_zy_ = real(alpha / 8 * std::min(z, y));
    relief_zx_ = real(alpha / 8 * std::min(z, x));
    relief_yx_ = real(alpha / 8 * std::min(y, x));
    skew_ = real(2 * (1 - 2 * alpha) * parameters.gamma);
    if (z * y * x == 0.0) return;
    share_of_pairs_ = real((1 - 2 * alpha) / 2);
    const auto [finest, coarsest] = std::minmax({slices.spacing, rows.spacing, columns.spacing});
    stiffening_ = real(alpha / (finest * coarsest));
  }

  /// The cell's matrix times its samples.
  [[nodiscard]] Cube<Real> times(const Tensor<Real>& tensor, const Cube<Real>& samples) const {
    const Cube<Real> m = modes_of(samples);
    const Tensor<Real> d = scaled(tensor);
    const Mixed w = mixed_weights(tensor);
    return spread_over_corners<Real>(
        {0, d.xx * m[along_x] + d.yx * m[along_y] + d.zx * m[along_z],
         d.yx * m[along_x] + d.yy * m[along_y] + d.zy * m[along_z], w.yx * m[along_y | along_x],
         d.zx * m[along_x] + d.zy * m[along_y] + d.zz * m[along_z], w.zx * m[along_z | along_x],
         w.zy * m[along_z | along_y], w.all * m.back()});
  }

  /// A cell that lacks a corner keeps only the links along its edges, with these weights.
  [[nodiscard]] std::array<Real, 3> edge_weights(const Tensor<Real>& tensor) const {
    const Tensor<Real> d = scaled(tensor);
    return {4 * d.zz, 4 * d.yy, 4 * d.xx};
  }

  /// Of the eigenvalues of the cell's matrix, for any 0 ≤ D ≤ I. Each mode has the squared norm 8.
  [[nodiscard]] Real bound() const {
    const Real worst = skew_ < 0 ? Real{0.5} : 0;
    const Mixed w = mixed_weights({1, 1, 1, worst, worst, worst});
    return 8 * std::max({scale_.zz, scale_.yy, scale_.xx, w.zy, w.zx, w.yx, w.all});
  }

 private:
  struct Mixed {
    Real zy, zx, yx, all;
  };

  [[nodiscard]] Tensor<Real> scaled(const Tensor<Real>& tensor) const {
    return by_entry([](Real scale, Real entry) { return scale * entry; }, scale_, tensor);
  }

  [[nodiscard]] Mixed mixed_weights(const Tensor<Real>& t) const {
    const Tensor<Real> d = scaled(t);
    const Real zy = (d.zz + d.yy) - relief_zy_ * (t.zz + t.yy) - skew_ * std::abs(d.zy);
    const Real zx = (d.zz + d.xx) - relief_zx_ * (t.zz + t.xx) - skew_ * std::abs(d.zx);
    const Real yx = (d.yy + d.xx) - relief_yx_ * (t.yy + t.xx) - skew_ * std::abs(d.yx);
    return {zy, zx, yx, share_of_pairs_ * (zy + zx + yx) + stiffening_};
  }

  Tensor<Real> scale_;
  Real relief_zy_;
  Real relief_zx_;
  Real relief_yx_;
  Real skew_;
  Real share_of_pairs_ = 0;
  Real stiffening_ = 0;
};

}  // namespace featinp::detail
