#include "linear/projected_cg.hpp"

#include <cmath>
#include <limits>
#include <utility>

#include "base/plane_math.hpp"

namespace featinp::detail {

template <class Real>
void ProjectedCg<Real>::bind(Diffusion<Real>& diffusion, Constraints& constraints) {
  diffusion_ = &diffusion;
  constraints_ = &constraints;
  constraints.screening(diffusion.penalty(), z_);
  diffusion.screen(z_);
}

// M approximately solves the penalised problem (L + Aᵀ R A) u = Aᵀ R b.
template <class Real>
void ProjectedCg<Real>::guess(const double* b, Plane<Real>& u) {
  constraints_->pull(diffusion_->penalty(), b, r_);
  diffusion_->precondition(r_, u);
}

template <class Real>
const Plane<Real>& ProjectedCg<Real>::true_residual(const Plane<Real>* g, const Plane<Real>& u,
                                                    double* multipliers) {
  diffusion_->apply(u, r_);
  if (g != nullptr) {
    assign(r_, [](Real source, Real flow) { return source - flow; }, *g, r_);
  } else {
    assign(r_, [](Real flow) { return -flow; }, r_);
  }
  constraints_->project(r_, nullptr, multipliers);
  return r_;
}

template <class Real>
void ProjectedCg<Real>::restart(RightSide<Real> rhs, Plane<Real>& u) {
  constraints_->project(u, rhs.b);
  true_residual(rhs.g, u);
  rho_ = 0.0;
  owed_ = 0.0;
}

template <class Real>
double ProjectedCg<Real>::next_direction(Plane<Real>& u) {
  const double rho = diffusion_->precondition(r_, z_);
  constraints_->project(z_);
  beta_ = rho_ > 0.0 ? rho / rho_ : 0.0;
  rho_ = rho;
  const auto alpha = static_cast<Real>(std::exchange(owed_, 0.0));
  return max_rows(p_.grid(), [&](int y) {
    return lane_max<Real>(p_.padded_width(), [alpha, image = u.row(y), p = p_.row(y), z = z_.row(y),
                                              beta = static_cast<Real>(beta_)](int x) {
      image[x] += alpha * p[x];
      p[x] = z[x] + beta * p[x];
      return std::abs(z[x]);
    });
  });
}

template <class Real>
double ProjectedCg<Real>::step_length() {
  const double alpha = rho_ / diffusion_->apply(p_, z_);
  // No preconditioner here is so far off; such a step is a quotient of rounding errors.
  constexpr double absurd = 1e9;
  return alpha > 0.0 && alpha < absurd ? alpha : 0.0;
}

template <class Real>
void ProjectedCg<Real>::update_residual(double alpha) {
  add_scaled(r_, -alpha, z_);
  constraints_->project(r_);
  owed_ = alpha;
}

template <class Real>
int ProjectedCg<Real>::iterate(RightSide<Real> rhs, int iterations, Plane<Real>& u) {
  restart(rhs, u);
  for (int done = 0; done < iterations; ++done) {
    if (next_direction(u) <= std::numeric_limits<Real>::epsilon()) return done;
    const double alpha = step_length();
    if (alpha == 0.0) return done;
    if (done + 1 < iterations) {
      update_residual(alpha);
    } else {
      add_scaled(u, alpha, p_);
    }
  }
  return iterations;
}

// The error is (M L)⁻¹ z, so max|z| over the smallest Ritz value estimates it. The verdict is only
// taken on a true residual, which replaces the recurrence in the iteration that should be the last.
template <class Real>
Outcome ProjectedCg<Real>::solve(RightSide<Real> rhs, double tolerance, int max_iterations,
                                 Plane<Real>& u) {
  constexpr double infinity = std::numeric_limits<double>::infinity();
  constexpr int least_iterations = 3;  // Before these, the Ritz value says nothing.
  constexpr int most_fruitless_restarts = 3;
  const double noise = 100 * std::numeric_limits<Real>::epsilon();
  const double target = 0.85 * tolerance;

  ritz_.reset();
  restart(rhs, u);
  double previous = infinity;
  double best_verified = infinity;
  double at_restart = 0.0;
  int fruitless_restarts = 0;
  double smallest = infinity;
  int since_smallest = 0;
  for (int iteration = 0;; ++iteration) {
    const bool verified = rho_ == 0.0;
    const double size = next_direction(u);
    const double error = size / ritz_.value();
    if (!std::isfinite(rho_)) return {Status::stalled, iteration};
    if (verified) {
      const bool trusted = iteration >= least_iterations || size <= noise / 100;
      if (trusted && error <= target) return {Status::converged, iteration};
      if (size > best_verified / 2 && ++fruitless_restarts > most_fruitless_restarts) {
        return {error <= tolerance ? Status::converged : Status::stalled, iteration};
      }
      best_verified = std::min(best_verified, size);
      at_restart = size;
    }
    if (iteration >= max_iterations) return {Status::iteration_limit, iteration};

    const double alpha = step_length();
    if (alpha > 0.0) ritz_.record(alpha, beta_);
    const double expected = error * std::min(1.0, size / previous);
    previous = size;
    const bool finishing =
        iteration + 1 >= least_iterations && !verified && expected <= 0.8 * target;
    // Rows that are dependent to within the factor's shift are only half enforced, and CG would
    // wander off along them.
    since_smallest = size < smallest / 2 || verified ? 0 : since_smallest + 1;
    if (since_smallest == 0) smallest = size;
    const bool wandering = constraints_->ill_conditioned() && since_smallest > 20;
    if (alpha == 0.0 || finishing || wandering || size <= noise * at_restart) {
      add_scaled(u, alpha, p_);
      restart(rhs, u);
    } else {
      update_residual(alpha);
    }
  }
}

template class ProjectedCg<float>;
template class ProjectedCg<double>;

}  // namespace featinp::detail
