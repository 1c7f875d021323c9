#include "base/plane_math.hpp"
#include "linear/projected_cg.hpp"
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
        tolerance_(tolerance),
        range_(range),
        max_iterations_(max_iterations),
        u_(make_planes<Real>(grid_of(data.shape), data.shape.channels)),
        systems_(inpainting_systems(u_, linear.values)) {}

  Report run(const OutputImage& out) {
    const Outcome outcome = solve();
    Residuals residuals{residual_.squares * linear_.scale * linear_.scale, 0.0,
                        residual_.largest * linear_.scale};
    std::vector<Units> units;
    for (int channel = 0; channel < data_.shape.channels; ++channel) {
      units.push_back({linear_.offsets[channel], linear_.scale});
      add_violations(channel, residuals);
    }
    store_channels(u_, units, out);
    return residuals.report(outcome, linear_.squared_norm);
  }

 private:
  /// Its workspace is gone before the output is touched, which lowers the peak of memory.
  Outcome solve() {
    const auto diffusion =
        make_diffusion<Real>(data_.op, grid_of(data_.shape), data_.data_range / linear_.scale);
    ProjectedCg<Real> cg;
    if (diffusion->quasi_linear()) return solve_quasi_linear(*diffusion, cg);
    cg.bind(*diffusion, linear_.constraints);
    cg.guess(systems_);
    return cg.solve(systems_, tolerance_ * range_, or_default(max_iterations_, most_cg),
                    &residual_);
  }

  Outcome solve_quasi_linear(Diffusion<Real>& diffusion, ProjectedCg<Real>& cg) {
    constexpr int iterations_for_start = 5;
    constexpr int iterations_per_step = std::is_same_v<Real, float> ? 3 : 6;
    {
      const auto harmonic = make_harmonic<Real>(grid_of(data_.shape));
      cg.bind(*harmonic, linear_.constraints);
      cg.guess(systems_);
      cg.iterate(systems_, iterations_for_start);
    }
    cg.bind(diffusion, linear_.constraints);
    const auto step = [&] {
      diffusion.freeze(u_);
      return cg.iterate(systems_, iterations_per_step);
    };
    const Outcome outcome = kacanov<Real>(step, tolerance_, range_, max_iterations_, u_);
    diffusion.freeze(u_);
    cg.true_residual(systems_, &residual_);
    return outcome;
  }

  void add_violations(int channel, Residuals& residuals) {
    const FeatureRows& rows = linear_.constraints.rows();
    const std::vector<double> wanted = linear_values(data_, rows, channel);
    std::vector<double> found(wanted.size());
    linear_.constraints.measure(u_[channel], found.data());
    for (int i = 0; i < rows.size(); ++i) {
      residuals.add_violation(linear_.offsets[channel] * rows.patch(i).sum +
                              linear_.scale * found[i] - wanted[i]);
    }
  }

  const SparseImage& data_;
  LinearData& linear_;
  double tolerance_;
  double range_;
  int max_iterations_;
  Planes<Real> u_;
  Systems<Real> systems_;
  ResidualSize residual_;
};

}  // namespace

Report reconstruct_fast(const SparseImage& data, const OutputImage& out,
                        const SolveOptions& options) {
  LinearData linear(data);
  return in_least_precision(data, linear, options, [&](auto real, double tolerance, double range) {
    return FastPath<decltype(real)>(data, linear, tolerance, range, options.max_iterations)
        .run(out);
  });
}

}  // namespace featinp::detail
