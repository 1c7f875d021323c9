// The built-in operators, each with its preconditioner.
#pragma once

#include <memory>

#include "base/plane.hpp"
#include "featinp/operators.hpp"
#include "features/constraints.hpp"

namespace featinp::detail {

/// All that a Krylov method sees: a symmetric positive semidefinite L with L·1 = 0, and a symmetric
/// positive definite M. An object holds workspace, so one thread uses it at a time.
template <class Real>
class Diffusion {
 public:
  virtual ~Diffusion() = default;

  /// out = L · in. Returns inᵀ out.
  virtual double apply(const Plane<Real>& in, Plane<Real>& out) = 0;

  /// out = M · in, where M approximates (L + diag(weights))⁻¹. Returns inᵀ out.
  virtual double precondition(const Plane<Real>& in, Plane<Real>& out) = 0;

  /// The penalty that suits this operator, as measured by iteration counts on photographs.
  [[nodiscard]] virtual Penalty penalty() const = 0;

  /// Sets the weights that stand in for the constraints. Call it before `precondition`.
  virtual void screen(const Plane<Real>& weights) = 0;

  /// Offers the rows themselves, before `screen`, to an operator that their weights do not serve.
  virtual void inspect(const FeatureRows& /*rows*/) {}

  /// Whether L depends on the image. If so, call `freeze` before `apply` or `precondition`.
  [[nodiscard]] virtual bool quasi_linear() const { return false; }

  /// L = L(u)
  virtual void freeze(const Planes<Real>& /*u*/) {}
};

bool is_built_in(const Operator& op);

/// The power of the Laplacian that the operator is, or zero.
double power_of(const Operator& op);

/// Whether it is about as stiff as the biharmonic one, or more.
bool is_fourth_order(const Operator& op);

/// Null unless the operator is a LinearOperator of this class.
template <class Known>
const Known* as(const Operator& op) {
  const auto* linear = std::get_if<std::shared_ptr<const LinearOperator>>(&op);
  return linear != nullptr ? dynamic_cast<const Known*>(linear->get()) : nullptr;
}

void require_fit(const Guided& guide, Grid grid);

/// `white` is the data range in the planes' units.
template <class Real>
std::unique_ptr<Diffusion<Real>> make_diffusion(const Operator& op, Grid grid, double white);

template <class Real>
std::unique_ptr<Diffusion<Real>> make_harmonic(Grid grid);

template <class Real>
std::unique_ptr<Diffusion<Real>> make_polyharmonic(Grid grid, double alpha);

template <class Real>
std::unique_ptr<Diffusion<Real>> make_eed(Grid grid, const Eed& parameters, double white);

template <class Real>
std::unique_ptr<Diffusion<Real>> make_guided(Grid grid, const Guided& guide);

}  // namespace featinp::detail
