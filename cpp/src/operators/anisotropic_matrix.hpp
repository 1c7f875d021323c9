// The 9-point matrix of -div(D ∇u), after Weickert, Welk and Wickert (2013). It is the tuned
// form of CellMatrix for images with square pixels.
#pragma once

#include "base/domain.hpp"
#include "featinp/operators.hpp"
#include "linear/stencil_operator.hpp"

namespace featinp::detail {

/// D = [[a, b], [b, c]] at the corners of the pixels: entry (y, x) belongs to the cell of 2×2
/// pixels whose bottom right one is (y, x).
template <class Real>
struct TensorField {
  explicit TensorField(const Domain& image)
      : a({image.rows().size + 1, image.columns().size + 1}), b(a.grid()), c(a.grid()) {}

  Plane<Real> a;
  Plane<Real> b;
  Plane<Real> c;
};

/// Averages a field onto the corners of the next multigrid level.
template <class Real>
void coarsen(const TensorField<Real>& fine, TensorField<Real>& coarse);

/// With gx and gy the means of a cell's two x and two y differences, and m = u00 - u10 - u01 + u11,
///
///     uᵀ L u = Σ a gx² + 2 b gx gy + c gy² + ¼ (1 - 2α) (a + c - 2γ |b|) m²
///
/// over the cells of the mirrored image, where those across the border count half. A periodic axis
/// has whole cells there.
template <class Real>
class AnisotropicMatrix final : public StencilOperator<Real> {
 public:
  using Tensors = TensorField<Real>;

  AnisotropicMatrix(const Domain& domain, const Eed& parameters);

  void assemble(const TensorField<Real>& tensor);

  void apply_rows(const Plane<Real>& in, int first, int last, Plane<Real>& out) const override;
  void bound_row(int y, int width, Real* out) const override;

 private:
  /// Σ term(weight, x, dy, dx) over the eight neighbours of pixel x, as a function of x.
  template <class Term>
  [[nodiscard]] auto neighbour_sum(int y, Term term) const;

  /// Copies the weights of the links across a periodic border to where their other end looks.
  void fill_frame(Plane<Real>& weights) const;

  Domain domain_;
  Eed parameters_;
  // Edge weights, zero for edges that leave the image. Entry (y, x) joins:
  Plane<Real> east_;     // (y, x) and (y, x + 1)
  Plane<Real> south_;    // (y, x) and (y + 1, x)
  Plane<Real> falling_;  // (y, x) and (y + 1, x + 1)
  Plane<Real> rising_;   // (y + 1, x) and (y, x + 1)
};

}  // namespace featinp::detail
