// Conjugate gradients inside the null space of the constraints.
#pragma once

#include "base/plane.hpp"
#include "featinp/solve.hpp"
#include "features/constraints.hpp"
#include "linear/ritz.hpp"
#include "operators/diffusion.hpp"

namespace featinp::detail {

/// The right-hand sides of L u + Aᵀλ = g, A u = b. A null pointer stands for zeros.
template <class Real>
struct RightSide {
  const Plane<Real>* g = nullptr;
  const double* b = nullptr;
};

struct Outcome {
  Status status = Status::converged;
  int iterations = 0;
  int steps = 0;
};

/// Solves the saddle-point system for one channel after another, with one workspace. The
/// preconditioner is: project, apply the diffusion's M, project.
template <class Real>
class ProjectedCg {
 public:
  explicit ProjectedCg(Grid grid) : r_(grid), z_(grid), p_(grid) {}

  /// Sets up the preconditioner. Both objects must outlive their use here.
  void bind(Diffusion<Real>& diffusion, Constraints& constraints);

  /// A start for `solve` or `iterate` that costs one cycle.
  void guess(const double* b, Plane<Real>& u);

  /// Improves u until its largest error, estimated from the true residual, is within `tolerance`.
  Outcome solve(RightSide<Real> rhs, double tolerance, int max_iterations, Plane<Real>& u);

  /// Improves u by a fixed number of iterations, unless it is exact before.
  int iterate(RightSide<Real> rhs, int iterations, Plane<Real>& u);

  /// Computes g - L u - Aᵀλ for the best λ, and writes that to `multipliers` if given.
  const Plane<Real>& true_residual(const Plane<Real>* g, const Plane<Real>& u,
                                   double* multipliers = nullptr);

  /// The residual that the last call left: the true one after a `solve` that converged.
  [[nodiscard]] const Plane<Real>& residual() const { return r_; }

 private:
  void restart(RightSide<Real> rhs, Plane<Real>& u);
  /// Preconditions the residual and updates the direction. In the same pass u takes the step along
  /// the old one that `update_residual` has left owing. Returns the largest entry of z.
  double next_direction(Plane<Real>& u);
  /// Zero if there is no way down.
  double step_length();
  void update_residual(double alpha);

  Diffusion<Real>* diffusion_ = nullptr;
  Constraints* constraints_ = nullptr;
  Plane<Real> r_;
  Plane<Real> z_;  ///< The preconditioned residual, and then L p.
  Plane<Real> p_;
  double rho_ = 0.0;  ///< rᵀz; zero after a restart.
  double beta_ = 0.0;
  double owed_ = 0.0;
  SmallestRitzValue ritz_;
};

}  // namespace featinp::detail
