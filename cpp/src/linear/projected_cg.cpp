#include "linear/projected_cg.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <utility>

#include "base/plane_math.hpp"

namespace featinp::detail {
namespace {

template <class Real>
void include(const Plane<Real>& residual, ResidualSize& size) {
  size.squares += dot(residual, residual);
  size.largest = std::max(size.largest, max_norm(residual));
}

}  // namespace

template <class Real>
void ProjectedCg<Real>::bind(Diffusion<Real>& diffusion, Constraints& constraints) {
  diffusion_ = &diffusion;
  constraints_ = &constraints;
  if (members_.empty()) members_.emplace_back(constraints.grid());
  diffusion.bind(constraints, members_[0].z);
}

template <class Real>
template <class Body>
void ProjectedCg<Real>::for_members(const Systems<Real>& systems, const Body& body) {
  const auto count = static_cast<int>(systems.size());
  while (static_cast<int>(members_.size()) < std::min(count, most_in_batch)) {
    members_.emplace_back(constraints_->grid());
  }
  const auto member_for = [&](int index) {
    Member& member = members_[index % most_in_batch];
    member.system = systems[index];
    return &member;
  };
  for_batches(count, member_for, body);
}

// M approximately solves the penalised problem (L + Aᵀ R A) u = Aᵀ R b.
template <class Real>
void ProjectedCg<Real>::guess(const Systems<Real>& systems) {
  const auto spread = [&](const double* values, Plane<Real>& out) {
    constraints_->pull(diffusion_->penalty(), values, members_[0].r);
    diffusion_->precondition(members_[0].r, out);
  };
  for (const System<Real>& system : systems) spread(system.b, *system.u);
  if (diffusion_->keeps_constants() || !constraints_->rows().fixes_mean()) return;
  // Divided by what the image 1 would give, that is a weighted mean of the values nearby.
  spread(nullptr, members_[0].z);
  for (const System<Real>& system : systems) {
    assign(
        *system.u,
        [](Real sum, Real weight) { return sum / (weight > Real{0.25} ? weight : Real{0.25}); },
        *system.u, members_[0].z);
  }
}

template <class Real>
void ProjectedCg<Real>::project(const Members& members, Plane<Real> Member::* plane) {
  constraints_->project(
      members.map([&](Member* member) { return Projection<Real>{&(member->*plane)}; }));
}

template <class Real>
void ProjectedCg<Real>::compute_residual(Member& member) {
  diffusion_->apply(*member.system.u, member.r);
  if (member.system.g != nullptr) assign(member.r, std::minus<>(), member.r, *member.system.g);
}

template <class Real>
void ProjectedCg<Real>::compute_true_residuals(const Members& members) {
  for (Member* member : members) compute_residual(*member);
  constraints_->project(members.map([](Member* member) {
    return Projection<Real>{&member->r, nullptr, member->system.multipliers};
  }));
  for (const Member* member : members) {
    double* const found = member->system.multipliers;
    if (found != nullptr)
      std::transform(found, found + constraints_->size(), found, std::negate<>());
  }
}

template <class Real>
void ProjectedCg<Real>::true_residual(const Systems<Real>& systems, ResidualSize* residual) {
  if (residual != nullptr) *residual = {};
  for_members(systems, [&](const Members& members) {
    compute_true_residuals(members);
    if (residual == nullptr) return;
    for (const Member* member : members) include(member->r, *residual);
  });
}

template <class Real>
void ProjectedCg<Real>::restart(const Members& members) {
  constraints_->project(members.map(
      [](Member* member) { return Projection<Real>{member->system.u, member->system.b}; }));
  for (Member* member : members) {
    compute_residual(*member);
    member->rho = 0.0;
    member->pending_step = 0.0;
  }
}

template <class Real>
double ProjectedCg<Real>::update_direction(Member& member) {
  const auto alpha = static_cast<Real>(std::exchange(member.pending_step, 0.0));
  const auto beta = static_cast<Real>(member.beta);
  if (alpha == 0 && beta == 0) {
    std::swap(member.p, member.z);
    return max_norm(member.p);
  }
  return max_rows(member.p.grid(), [&](int y) {
    return lane_max<Real>(member.p.padded_width(),
                          [alpha, beta, u = member.system.u->row(y), p = member.p.row(y),
                           z = member.z.row(y)](int x) {
                            u[x] -= alpha * p[x];
                            p[x] = z[x] + beta * p[x];
                            return std::abs(z[x]);
                          });
  });
}

template <class Real>
double ProjectedCg<Real>::step_length(Member& member) {
  const double alpha = member.rho / diffusion_->apply(member.p, member.z);
  // No preconditioner here is so far off; such a step is a quotient of rounding errors.
  constexpr double absurd = 1e9;
  const double length = member.rho < 0.0 && !diffusion_->is_definite() ? -alpha : alpha;
  return length > 0.0 && length < absurd ? alpha : 0.0;
}

template <class Real>
void ProjectedCg<Real>::step(Member& member, double alpha, Next next) {
  if (next == Next::recur) {
    add_scaled(member.r, -alpha, member.z);
    member.pending_step = alpha;
  } else {
    add_scaled(*member.system.u, -alpha, member.p);
  }
}

template <class Real>
template <class Advance>
void ProjectedCg<Real>::run(Members members, const Advance& advance) {
  restart(members);
  for (int iteration = 0; !members.empty(); ++iteration) {
    project(members, &Member::r);
    for (Member* member : members) {
      const double rho = diffusion_->precondition(member->r, member->z);
      member->beta = member->rho != 0.0 ? rho / member->rho : 0.0;
      member->rho = rho;
    }
    project(members, &Member::z);
    Members restarting;
    for (Member* member : std::exchange(members, {})) {
      const Next next = advance(*member, iteration, update_direction(*member));
      if (next != Next::stop) members.push_back(member);
      if (next == Next::restart) restarting.push_back(member);
    }
    restart(restarting);
  }
}

template <class Real>
int ProjectedCg<Real>::iterate(const Systems<Real>& systems, int iterations) {
  return iterate(systems, iterations, iterations, 0.0);
}

template <class Real>
int ProjectedCg<Real>::iterate(const Systems<Real>& systems, int iterations, int most,
                               double drop) {
  int taken = 0;
  const auto advance = [&](Member& member, int iteration, double size) {
    const bool done = iteration >= most || size <= std::numeric_limits<Real>::epsilon();
    const double alpha = done ? 0.0 : step_length(member);
    if (alpha == 0.0) return Next::stop;
    const int count = iteration + 1;
    taken = std::max(taken, count);
    const bool pays = count < most && alpha * member.rho > drop;
    const Next next = count < iterations || pays ? Next::recur : Next::stop;
    step(member, alpha, next);
    return next;
  };
  for_members(systems, [&](const Members& members) { run(members, advance); });
  return taken;
}

template <class Real>
Outcome ProjectedCg<Real>::solve(const Systems<Real>& systems, double tolerance, int max_iterations,
                                 ResidualSize* residual) {
  Outcome outcome;
  if (residual != nullptr) *residual = {};
  const auto advance = [&](Member& member, int iteration, double size) {
    std::optional<Status> end =
        std::isfinite(member.rho) ? member.control.judge(iteration, size) : Status::stalled;
    if (!end && iteration >= max_iterations) end = Status::iteration_limit;
    if (end) {
      outcome = worse_of(outcome, {*end, iteration});
      return Next::stop;
    }
    const double alpha = step_length(member);
    const Next next =
        member.control.wants_restart(iteration, alpha, member.beta) ? Next::restart : Next::recur;
    step(member, alpha, next);
    return next;
  };
  for_members(systems, [&](const Members& members) {
    for (Member* member : members) {
      member->control.start(
          {tolerance, std::numeric_limits<Real>::epsilon(), constraints_->ill_conditioned()});
    }
    run(members, advance);
    if (residual == nullptr) return;
    // Convergence is judged on a true residual, so that is still there.
    if (outcome.status != Status::converged) compute_true_residuals(members);
    for (const Member* member : members) include(member->r, *residual);
  });
  return outcome;
}

template class ProjectedCg<float>;
template class ProjectedCg<double>;

}  // namespace featinp::detail
