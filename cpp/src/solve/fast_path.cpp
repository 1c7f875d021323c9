#include <deque>

#include "base/plane_math.hpp"
#include "linear/projected_cg.hpp"
#include "nonlinear/kacanov.hpp"
#include "operators/kernels.hpp"
#include "solve/active_rows.hpp"
#include "solve/bounds.hpp"
#include "solve/linear_data.hpp"
#include "solve/paths.hpp"

namespace featinp::detail {
namespace {

struct LinearJob {
  const OperatorDescription& op;
  const SparseImage& data;
  LinearData& linear;
  const Inequalities* inequalities;
  Accuracy accuracy;
  int max_iterations;
};

/// Without inequalities the channels are solved together. With them each has an active set of its
/// own, so they are solved one by one.
template <class Real>
class FastPath {
 public:
  explicit FastPath(const LinearJob& job)
      : job_(job),
        linear_(job.linear),
        u_(make_planes<Real>(job.op.domain.grid(), channels())),
        systems_(inpainting_systems(u_, linear_.values)),
        diffusion_(make_diffusion<Real>(job.op, job.data.data_range / linear_.units.scale())) {
    for (int c = 0; job.inequalities != nullptr && c < channels(); ++c) {
      active_.emplace_back(job.data, *job.inequalities, linear_, c, job.accuracy.largest_error());
    }
  }

  Report run(const OutputImage& out) {
    start();
    const Outcome steps = job_.op.is_quasi_linear() ? iterate_tensor() : Outcome{};
    const Outcome last = active_.empty() ? finish_exactly() : settle_active_sets();
    cg_ = {};  // The workspace goes before the output is touched, which lowers the peak of memory.
    diffusion_.reset();
    if (job_.inequalities != nullptr) {
      store_within(u_, linear_.units, job_.inequalities->bounds, out);
    } else {
      store_channels(u_, linear_.units, out);
    }
    return residuals_.report(followed_by(steps, last), linear_.squared_norm);
  }

 private:
  [[nodiscard]] int channels() const { return job_.data.shape.channels; }

  /// Enough to take a tenth off the error, where the problem is about to change anyway.
  [[nodiscard]] int rough_iterations() const { return job_.op.is_fourth_order() ? 8 : 3; }

  /// A tensor needs an image to start from, and gets the harmonic inpainting.
  void start() {
    constexpr int iterations_for_tensor = 5;
    const auto harmonic =
        job_.op.is_quasi_linear() ? make_fixed_harmonic<Real>(job_.op.domain) : nullptr;
    cg_.bind(harmonic ? *harmonic : *diffusion_, linear_.constraints);
    cg_.guess(systems_);
    if (harmonic || !active_.empty()) {
      cg_.iterate(systems_, active_.empty() ? iterations_for_tensor : rough_iterations());
    }
    if (harmonic) cg_.bind(*diffusion_, linear_.constraints);
  }

  /// Each Kačanov step is a round of the active sets too.
  Outcome iterate_tensor() {
    const auto improve = [&] {
      constexpr int iterations_per_step = std::is_same_v<Real, float> ? 3 : 6;
      if (active_.empty()) return cg_.iterate(systems_, iterations_per_step);
      int most = 0;
      for (int c = 0; c < channels(); ++c) {
        most = std::max(most, solve_active(c, /*accurate=*/false).iterations);
        active_[c].revise(u_[c]);
      }
      return most;
    };
    const QuasiLinearProblem<Real> problem{Unknowns<Real>(u_), [&] { diffusion_->freeze(u_); },
                                           improve};
    if (!active_.empty()) {
      // This tells the margins' sides, but moves too little to judge the later steps by.
      problem.freeze();
      problem.improve();
    }
    return kacanov(problem, job_.accuracy, or_default(job_.max_iterations, most_kacanov_steps));
  }

  Outcome finish_exactly() {
    Outcome outcome;
    if (job_.op.is_quasi_linear()) {
      cg_.true_residual(systems_, &residual_);
    } else {
      outcome = cg_.solve(systems_, job_.accuracy.largest_error(),
                          or_default(job_.max_iterations, most_cg), &residual_);
    }
    add_stationarity();
    for (int c = 0; c < channels(); ++c) add_violations(c);
    return outcome;
  }

  Outcome solve_active(int c, bool accurate) {
    ActiveRows& active = active_[c];
    const Systems<Real> system{{&u_[c], active.values(), nullptr, active.multipliers()}};
    if (accurate) return cg_.solve(system, job_.accuracy.largest_error() / 2, most_cg, &residual_);
    cg_.bind(*diffusion_, active.constraints());
    const int iterations = cg_.iterate(system, rough_iterations());
    cg_.true_residual(system);
    return {Status::converged, iterations};
  }

  Outcome settle_active_sets() {
    Outcome outcome;
    for (int c = 0; c < channels(); ++c) {
      const Outcome own = settle_active_set(
          [&](bool accurate) { return solve_active(c, accurate); },
          [&] { return active_[c].revise(u_[c]); }, or_default(job_.max_iterations, most_rounds));
      outcome = worse_of(outcome, own);
      residuals_.add_violation(active_[c].violation(own.status == Status::converged));
      add_stationarity();
    }
    return outcome;
  }

  void add_stationarity() {
    const double scale = linear_.units.scale();
    residuals_.squares += residual_.squares * scale * scale;
    residuals_.stationarity = std::max(residuals_.stationarity, residual_.largest * scale);
  }

  void add_violations(int channel) {
    const FeatureRows& rows = linear_.constraints.rows();
    const auto [offset, scale] = linear_.units[channel];
    const std::vector<double> wanted = linear_values(job_.data, rows, channel);
    std::vector<double> found(wanted.size());
    linear_.constraints.measure(u_[channel], found.data());
    for (int i = 0; i < rows.size(); ++i) {
      residuals_.add_violation(offset * rows.patch(i).sum + scale * found[i] - wanted[i]);
    }
  }

  const LinearJob& job_;
  LinearData& linear_;
  Planes<Real> u_;
  Systems<Real> systems_;
  std::unique_ptr<Diffusion<Real>> diffusion_;
  std::deque<ActiveRows> active_;  ///< For each channel, if there are inequalities.
  ProjectedCg<Real> cg_;
  ResidualSize residual_;  ///< Of the last solve.
  Residuals residuals_;
};

}  // namespace

Report reconstruct_fast(const OperatorDescription& op, const SparseImage& data,
                        const OutputImage& out, const SolveOptions& options,
                        const Inequalities* inequalities) {
  LinearData linear(data, op.domain);
  Accuracy accuracy{tolerance_of(options, op), linear.units.range(data.data_range)};
  // That range is the deviation from the centre. An estimate of the error can take all the spread,
  // but the size of a Kačanov step, or an active set, needs the margin.
  if (!op.is_quasi_linear() && inequalities == nullptr) {
    accuracy.range =
        std::max(accuracy.range, std::min(linear.spread, data.data_range) / linear.units.scale());
  }
  const LinearJob job{op, data, linear, inequalities, accuracy, options.max_iterations};
  const auto solve = [&](auto real) { return FastPath<decltype(real)>(job).run(out); };
  const bool loose = accuracy.largest_error() >= tightest_for_float;
  linear.constraints.set_rough(loose && linear.constraints.ill_conditioned());
  const bool in_float = loose && !linear.constraints.ill_conditioned();
  // EED stalls at spots that never settle, and would in double too.
  return in_float && op.is_quasi_linear() ? solve(float{}) : float_then_double(in_float, solve);
}

}  // namespace featinp::detail
