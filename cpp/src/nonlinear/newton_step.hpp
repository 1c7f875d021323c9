// One linear solve inside the tangent space, for a matrix that may be unsymmetric or singular.
#pragma once

#include "nonlinear/equation.hpp"
#include "nonlinear/tangent_space.hpp"

namespace featinp::detail {

/// The equation's linearisation plus a symmetric term, which may be empty.
struct TangentMatrix {
  Equation& equation;
  TangentSpace& tangent;
  LinearMap curvature;

  /// For v in the tangent space, and projected onto it.
  [[nodiscard]] Vector product(const Vector& v) const {
    return tangent.project(plus_curvature(equation.product(v), v));
  }
  [[nodiscard]] Vector transpose_product(const Vector& v) const {
    return tangent.project(plus_curvature(equation.transpose_product(v), v));
  }
  [[nodiscard]] Vector precondition(const Vector& v) const {
    return tangent.project(equation.precondition(v));
  }
  [[nodiscard]] Vector plus_curvature(Vector image, const Vector& v) const {
    if (curvature) image += curvature(v);
    return image;
  }
};

/// Lowers ‖rhs - matrix · x‖ within the radius. Preconditioned GMRES is tried first, unless
/// `only_cgnr` is set; if it fails or leaves the radius, Steihaug-CGNR gives a least-squares step.
KrylovResult newton_step(const TangentMatrix& matrix, const Vector& rhs, KrylovLimits limits,
                         bool only_cgnr);

}  // namespace featinp::detail
