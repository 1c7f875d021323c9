#include "base/plane_math.hpp"
#include "nonlinear/kacanov.hpp"
#include "solve/linear_data.hpp"
#include "solve/paths.hpp"

namespace featinp::detail {
namespace {

template <class Real>
class FastPath {
 public:
  /// `tolerance` is a share of `range`, which is in the units of `linear`.
  FastPath(const SparseImage& data, LinearData& linear, double tolerance, double range,
           int max_iterations)
      : data_(data),
        linear_(linear),
        grid_(grid_of(data.shape)),
        tolerance_(tolerance),
        range_(range),
        max_iterations_(max_iterations),
        cg_(grid_) {}

  Report run(const OutputImage& out) {
    const auto diffusion = make_diffusion<Real>(data_.op, grid_, data_.data_range / linear_.scale);
    const Outcome outcome = diffusion->quasi_linear() ? solve_quasi_linear(*diffusion, out)
                                                      : solve_linear(*diffusion, out);
    return residuals_.report(outcome, linear_.squared_norm);
  }

 private:
  /// One channel after another, so that the workspace stays in the cache and is needed once.
  Outcome solve_linear(Diffusion<Real>& diffusion, const OutputImage& out) {
    cg_.bind(diffusion, linear_.constraints);
    Plane<Real> u(grid_);
    Outcome total;
    for (int channel = 0; channel < data_.shape.channels; ++channel) {
      const double* b = linear_.values[channel].data();
      cg_.guess(b, u);
      const Outcome outcome =
          cg_.solve({nullptr, b}, tolerance_ * range_, or_default(max_iterations_, 5000), u);
      if (outcome.status != Status::converged) cg_.true_residual(nullptr, u);
      total = worse_of(total, outcome);
      finish(channel, u, out);
    }
    return total;
  }

  Outcome solve_quasi_linear(Diffusion<Real>& diffusion, const OutputImage& out) {
    constexpr int iterations_for_start = 5;
    constexpr int iterations_per_step = std::is_same_v<Real, float> ? 3 : 6;
    Planes<Real> u = make_planes<Real>(grid_, data_.shape.channels);
    const auto iterate = [&](int iterations, Planes<Real>& image) {
      int most = 0;
      for (std::size_t c = 0; c < image.size(); ++c) {
        most =
            std::max(most, cg_.iterate({nullptr, linear_.values[c].data()}, iterations, image[c]));
      }
      return most;
    };
    {
      const auto harmonic = make_harmonic<Real>(grid_);
      cg_.bind(*harmonic, linear_.constraints);
      for (std::size_t c = 0; c < u.size(); ++c) cg_.guess(linear_.values[c].data(), u[c]);
      iterate(iterations_for_start, u);
    }
    cg_.bind(diffusion, linear_.constraints);
    const auto step = [&](Planes<Real>& image) {
      diffusion.freeze(image);
      return iterate(iterations_per_step, image);
    };
    const Outcome outcome = kacanov<Real>(step, tolerance_, range_, max_iterations_, u);
    diffusion.freeze(u);
    for (int channel = 0; channel < data_.shape.channels; ++channel) {
      cg_.true_residual(nullptr, u[channel]);
      finish(channel, u[channel], out);
    }
    return outcome;
  }

  /// Stores a channel and adds its residuals; the solver must hold the true one.
  void finish(int channel, const Plane<Real>& u, const OutputImage& out) {
    store_channel(u, linear_.units(channel), out, channel);
    const Plane<Real>& r = cg_.residual();
    residuals_.squares += dot(r, r) * linear_.scale * linear_.scale;
    residuals_.stationarity = std::max(residuals_.stationarity, max_norm(r) * linear_.scale);

    const FeatureRows& rows = linear_.constraints.rows();
    const std::vector<double> wanted = linear_values(data_, rows, channel);
    std::vector<double> found(wanted.size());
    linear_.constraints.measure(u, found.data());
    for (int i = 0; i < rows.size(); ++i) {
      residuals_.add_violation(linear_.offsets[channel] * rows.patch(i).sum +
                               linear_.scale * found[i] - wanted[i]);
    }
  }

  const SparseImage& data_;
  LinearData& linear_;
  Grid grid_;
  double tolerance_;
  double range_;
  int max_iterations_;
  ProjectedCg<Real> cg_;
  Residuals residuals_;
};

}  // namespace

Report reconstruct_fast(const SparseImage& data, const OutputImage& out,
                        const SolveOptions& options) {
  LinearData linear(data);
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
