// Conjugate gradients inside the null space of the constraints.
#pragma once

#include <vector>

#include "base/batch.hpp"
#include "base/plane.hpp"
#include "features/constraints.hpp"
#include "linear/diffusion.hpp"
#include "linear/error_control.hpp"

namespace featinp::detail {

/// L u + Aᵀλ = g, A u = b, for one channel or probe. A null right-hand side stands for zeros.
template <class Real>
struct System {
  Plane<Real>* u = nullptr;
  const double* b = nullptr;
  const Plane<Real>* g = nullptr;
  double* multipliers = nullptr;  ///< If given, λ is here after `true_residual`.
};

template <class Real>
using Systems = std::vector<System<Real>>;

/// One for each channel, with g = 0.
template <class Real>
Systems<Real> inpainting_systems(Planes<Real>& u, const std::vector<std::vector<double>>& b) {
  Systems<Real> systems(u.size());
  for (std::size_t c = 0; c < u.size(); ++c) systems[c] = {&u[c], b[c].data()};
  return systems;
}

/// Of g - L u - Aᵀλ with the best λ, over all systems.
struct ResidualSize {
  double squares = 0.0;
  double largest = 0.0;
};

/// Solves any number of systems with the same L and A, a batch at a time. Those of a batch go in
/// step and share each projection, whose cost is mostly that of reading indices and the factor.
/// Each has its own coefficients and ends when it is done, so its result is the same as alone.
///
/// The preconditioner is: project, apply the diffusion's M, project.
template <class Real>
class ProjectedCg {
 public:
  /// Sets up the preconditioner. Both objects must outlive their use here.
  void bind(Diffusion<Real>& diffusion, Constraints& constraints);

  /// A start for `solve` or `iterate` that costs one cycle, and perhaps one for all systems.
  void guess(const Systems<Real>& systems);

  /// Improves each u until its largest error, estimated from the true residual, is within
  /// `tolerance`. Returns the worst outcome, and writes the true `residual` if asked.
  Outcome solve(const Systems<Real>& systems, double tolerance, int max_iterations,
                ResidualSize* residual = nullptr);

  /// Improves each u by a fixed number of iterations, unless it is exact before. Returns the most.
  int iterate(const Systems<Real>& systems, int iterations);

  /// Goes on beyond those, up to `most`, while a step lowers the error's energy eᵀL e by `drop`.
  int iterate(const Systems<Real>& systems, int iterations, int most, double drop);

  /// Finds the best λ for each u, and writes the size of the `residual` if asked.
  void true_residual(const Systems<Real>& systems, ResidualSize* residual = nullptr);

 private:
  /// The iteration for one system.
  struct Member {
    explicit Member(Grid grid) : r(grid), z(grid), p(grid) {}

    System<Real> system;
    Plane<Real> r;  ///< L u - g, which saves a pass where g is zero. So u moves against p.
    Plane<Real> z;  ///< The preconditioned residual, and then L p.
    Plane<Real> p;
    double rho = 0.0;  ///< rᵀz; zero after a restart.
    double beta = 0.0;
    double pending_step = 0.0;  ///< The step along p that r has taken, but u not yet.
    ErrorControl control;
  };

  using Members = Batch<Member*>;
  enum class Next : std::uint8_t { recur, restart, stop };

  template <class Body>
  void for_members(const Systems<Real>& systems, const Body& body);

  /// Iterates until advance(member, iteration, largest entry of z) has stopped every member.
  template <class Advance>
  void run(Members members, const Advance& advance);

  void project(const Members& members, Plane<Real> Member::* plane);
  /// Meets the constraints, and leaves a fresh residual that is yet to be projected.
  void restart(const Members& members);
  void compute_residual(Member& member);
  void compute_true_residuals(const Members& members);
  /// Updates p, and in the same pass takes the pending step of u. Returns the largest entry of z.
  static double update_direction(Member& member);
  /// Zero if there is no way down.
  double step_length(Member& member);
  static void step(Member& member, double alpha, Next next);

  Diffusion<Real>* diffusion_ = nullptr;
  Constraints* constraints_ = nullptr;
  std::vector<Member> members_;  ///< As many as the largest batch so far.
};

}  // namespace featinp::detail
