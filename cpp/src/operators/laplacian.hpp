// The negated 5-point Laplacian with mirrored borders, and its square.
#pragma once

#include "operators/stencil_operator.hpp"

namespace featinp::detail {

template <class Real>
class Laplacian final : public StencilOperator<Real> {
 public:
  void apply_rows(const Plane<Real>& in, int first, int last, Plane<Real>& out) const override;
  void bound_row(int y, int width, Real* out) const override;
};

template <class Real>
class Bilaplacian final : public StencilOperator<Real> {
 public:
  explicit Bilaplacian(Grid grid, Spacing spacing = {});

  void apply_rows(const Plane<Real>& in, int first, int last, Plane<Real>& out) const override;
  void bound_row(int y, int width, Real* out) const override;

 private:
  Real horizontal_;
  Real vertical_;
};

}  // namespace featinp::detail
