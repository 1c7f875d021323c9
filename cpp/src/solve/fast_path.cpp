#include <optional>

#include "base/plane_math.hpp"
#include "nonlinear/kacanov.hpp"
#include "solve/linear_data.hpp"
#include "solve/paths.hpp"

namespace featinp::detail {
namespace {

/// What one thread needs to solve channel after channel.
template <class Real>
struct Workspace {
  Workspace(const SparseImage& data, const LinearData& linear)
      : constraints(linear.constraints),
        diffusion(
            make_diffusion<Real>(data.op, constraints.grid(), data.data_range / linear.scale)),
        cg(constraints.grid()) {}

  Constraints constraints;
  std::unique_ptr<Diffusion<Real>> diffusion;
  ProjectedCg<Real> cg;
};

template <class Real>
class FastPath {
 public:
  /// `tolerance` is a share of `range`, which is in the units of `linear`.
  FastPath(const SparseImage& data, const LinearData& linear, double tolerance, double range,
           int max_iterations)
      : data_(data),
        linear_(linear),
        tolerance_(tolerance),
        range_(range),
        max_iterations_(max_iterations),
        u_(make_planes<Real>(grid_of(data.shape), data.shape.channels)),
        outcomes_(u_.size()),
        residuals_(u_.size()) {}

  Report run(const OutputImage& out) {
    Workspace<Real> space(data_, linear_);
    if (space.diffusion->quasi_linear()) {
      solve_quasi_linear(space);
    } else {
      solve_linear(space);
    }
    std::vector<Units> units(u_.size());
    Outcome outcome;
    Residuals residuals;
    for (std::size_t c = 0; c < u_.size(); ++c) {
      units[c] = {linear_.offsets[c], linear_.scale};
      outcome = worse_of(outcome, outcomes_[c]);
      residuals.add(residuals_[c]);
    }
    store_channels(u_, units, out);
    return residuals.report(outcome, linear_.squared_norm);
  }

 private:
  // A thread with a channel of its own never waits for another. That needs a workspace per thread,
  // so large images, which wait little anyway, go without.
  void solve_linear(Workspace<Real>& space) {
    constexpr std::int64_t large = 2'000'000;
    const int channels = data_.shape.channels;
    const int threads = thread_count();
    const int apart =
        threads > 1 && data_.shape.pixels() < large ? channels / threads * threads : 0;
    space.cg.bind(*space.diffusion, space.constraints);
    parallel_for(std::min(apart, threads), [&](int thread) {
      std::optional<Workspace<Real>> own;
      Workspace<Real>& mine = thread > 0 ? own.emplace(data_, linear_) : space;
      if (thread > 0) mine.cg.bind(*mine.diffusion, mine.constraints);
      for (int c = thread; c < apart; c += threads) solve_channel(c, mine);
    });
    for (int c = apart; c < channels; ++c) solve_channel(c, space);
  }

  void solve_channel(int channel, Workspace<Real>& space) {
    const double* b = linear_.values[channel].data();
    Plane<Real>& u = u_[channel];
    space.cg.guess(b, u);
    outcomes_[channel] =
        space.cg.solve({nullptr, b}, tolerance_ * range_, or_default(max_iterations_, 5000), u);
    if (outcomes_[channel].status != Status::converged) space.cg.true_residual(nullptr, u);
    measure_residuals(channel, space);
  }

  void solve_quasi_linear(Workspace<Real>& space) {
    constexpr int iterations_for_start = 5;
    constexpr int iterations_per_step = std::is_same_v<Real, float> ? 3 : 6;
    ProjectedCg<Real>& cg = space.cg;
    const auto iterate = [&](int iterations, Planes<Real>& image) {
      int most = 0;
      for (std::size_t c = 0; c < image.size(); ++c) {
        most =
            std::max(most, cg.iterate({nullptr, linear_.values[c].data()}, iterations, image[c]));
      }
      return most;
    };
    {
      const auto harmonic = make_harmonic<Real>(grid_of(data_.shape));
      cg.bind(*harmonic, space.constraints);
      for (std::size_t c = 0; c < u_.size(); ++c) cg.guess(linear_.values[c].data(), u_[c]);
      iterate(iterations_for_start, u_);
    }
    cg.bind(*space.diffusion, space.constraints);
    const auto step = [&](Planes<Real>& image) {
      space.diffusion->freeze(image);
      return iterate(iterations_per_step, image);
    };
    outcomes_[0] = kacanov<Real>(step, tolerance_, range_, max_iterations_, u_);
    space.diffusion->freeze(u_);
    for (int channel = 0; channel < data_.shape.channels; ++channel) {
      cg.true_residual(nullptr, u_[channel]);
      measure_residuals(channel, space);
    }
  }

  /// The solver must hold the channel's true residual.
  void measure_residuals(int channel, Workspace<Real>& space) {
    const Plane<Real>& r = space.cg.residual();
    Residuals residuals{dot(r, r) * linear_.scale * linear_.scale, 0.0,
                        max_norm(r) * linear_.scale};
    const FeatureRows& rows = space.constraints.rows();
    const std::vector<double> wanted = linear_values(data_, rows, channel);
    std::vector<double> found(wanted.size());
    space.constraints.measure(u_[channel], found.data());
    for (int i = 0; i < rows.size(); ++i) {
      residuals.add_violation(linear_.offsets[channel] * rows.patch(i).sum +
                              linear_.scale * found[i] - wanted[i]);
    }
    residuals_[channel] = residuals;
  }

  const SparseImage& data_;
  const LinearData& linear_;
  double tolerance_;
  double range_;
  int max_iterations_;
  Planes<Real> u_;
  std::vector<Outcome> outcomes_;
  std::vector<Residuals> residuals_;
};

}  // namespace

Report reconstruct_fast(const SparseImage& data, const OutputImage& out,
                        const SolveOptions& options) {
  const LinearData linear(data);
  const bool nonlinear = std::holds_alternative<Eed>(data.op);
  const double tolerance = or_default(
      options.tolerance, nonlinear ? default_nonlinear_tolerance : default_linear_tolerance);
  // An image that fills little of its data range is solved as if the range were its own.
  const double range = std::min(data.data_range / linear.scale, 1.0);

  constexpr double tightest_for_float = 1e-5;
  if (tolerance * range >= tightest_for_float && !linear.constraints.ill_conditioned()) {
    const Report report =
        FastPath<float>(data, linear, tolerance, range, options.max_iterations).run(out);
    if (report.status != Status::stalled || nonlinear) return report;
  }
  return FastPath<double>(data, linear, tolerance, range, options.max_iterations).run(out);
}

}  // namespace featinp::detail
