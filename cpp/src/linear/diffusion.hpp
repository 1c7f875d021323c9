// An operator with its preconditioner.
#pragma once

#include "base/plane.hpp"
#include "features/constraints.hpp"

namespace featinp::detail {

/// All that a Krylov method sees: a symmetric positive semidefinite L with L·1 = 0, and a symmetric
/// M, positive definite unless it says otherwise. An object holds workspace, so one thread uses it
/// at a time.
template <class Real>
class Diffusion {
 public:
  /// `penalty` is the one that suits this operator, as measured by iteration counts on photographs.
  explicit Diffusion(Penalty penalty) : penalty_(penalty) {}
  virtual ~Diffusion() = default;

  /// out = L · in. Returns inᵀ out.
  virtual double apply(const Plane<Real>& in, Plane<Real>& out) = 0;

  /// out = M · in. Returns inᵀ out.
  virtual double precondition(const Plane<Real>& in, Plane<Real>& out) = 0;

  /// L = L(u). If L depends on the image, call it before `apply` or `precondition`.
  virtual void freeze(const Planes<Real>& /*u*/) {}

  /// Sets M up as an approximate inverse of L on the null space of the constraints.
  void bind(Constraints& constraints, Plane<Real>& scratch) {
    constraints.screening(penalty_, scratch);
    screen(scratch, constraints.rows());
  }

  /// Sets M up as an approximation of (L + diag(weights))⁻¹. The weights stand for the `rows`,
  /// which are there for an operator that no diagonal serves.
  virtual void screen(const Plane<Real>& weights, const FeatureRows& rows) = 0;

  /// Whether M · weights is about one everywhere, as it would be for the true inverse.
  [[nodiscard]] virtual bool keeps_constants() const { return true; }

  /// If not, M may have a few negative eigenvalues. Each step of CG still lowers the error, but
  /// nothing tells how much of that is left.
  [[nodiscard]] virtual bool is_definite() const { return true; }

  [[nodiscard]] Penalty penalty() const { return penalty_; }

 private:
  Penalty penalty_;
};

}  // namespace featinp::detail
