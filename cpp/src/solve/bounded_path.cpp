#include <deque>

#include "base/plane_math.hpp"
#include "linear/projected_cg.hpp"
#include "nonlinear/kacanov.hpp"
#include "solve/bounds.hpp"
#include "solve/held_rows.hpp"
#include "solve/paths.hpp"

namespace featinp::detail {
namespace {

/// Each channel has an active set of its own, so they are solved one by one.
template <class Real>
class BoundedPath {
 public:
  /// `tolerance` is a share of `range`, which is in the units of `linear`.
  BoundedPath(const SparseImage& data, const Inequalities& inequalities, LinearData& linear,
              double tolerance, double range)
      : data_(data),
        bounds_(inequalities.bounds),
        linear_(linear),
        tolerance_(tolerance),
        range_(range),
        u_(make_planes<Real>(grid_of(data.shape), data.shape.channels)),
        diffusion_(
            make_diffusion<Real>(data.op, grid_of(data.shape), data.data_range / linear.scale)) {
    for (int c = 0; c < channels(); ++c)
      held_.emplace_back(data, inequalities, linear, c, tolerance * range);
  }

  Report run(const OutputImage& out, int max_steps) {
    start();
    Outcome outcome;
    if (diffusion_->quasi_linear()) outcome = iterate_tensor(max_steps);
    Outcome sets;
    Residuals residuals;
    for (int c = 0; c < channels(); ++c) {
      const Outcome own = settle_active_set([&](bool accurate) { return improve(c, accurate); },
                                            [&] { return held_[c].revise(u_[c]); },
                                            or_default(max_steps, most_rounds));
      sets = worse_of(sets, own);
      residuals.add_violation(held_[c].violation(own.status == Status::converged));
      residuals.squares += residual_.squares * linear_.scale * linear_.scale;
      residuals.stationarity = std::max(residuals.stationarity, residual_.largest * linear_.scale);
    }
    store(out);
    return residuals.report({std::max(outcome.status, sets.status),
                             outcome.iterations + sets.iterations, outcome.steps + sets.steps},
                            linear_.squared_norm);
  }

 private:
  [[nodiscard]] int channels() const { return data_.shape.channels; }

  void start() {
    const auto harmonic =
        diffusion_->quasi_linear() ? make_harmonic<Real>(grid_of(data_.shape)) : nullptr;
    const Systems<Real> systems = inpainting_systems(u_, linear_.values);
    cg_.bind(harmonic ? *harmonic : *diffusion_, linear_.constraints);
    cg_.guess(systems);
    cg_.iterate(systems, rough_iterations());
  }

  [[nodiscard]] int rough_iterations() const { return is_fourth_order(data_.op) ? 8 : 3; }

  Outcome improve(int c, bool accurate) {
    HeldRows& held = held_[c];
    const Systems<Real> system{{&u_[c], held.values(), nullptr, held.multipliers()}};
    if (accurate) return cg_.solve(system, tolerance_ * range_ / 2, most_cg, &residual_);
    cg_.bind(*diffusion_, held.constraints());
    const int iterations = cg_.iterate(system, rough_iterations());
    cg_.true_residual(system);
    return {Status::converged, iterations};
  }

  /// Each Kačanov step is a round of the active sets too.
  Outcome iterate_tensor(int max_steps) {
    const auto step = [&] {
      diffusion_->freeze(u_);
      int most = 0;
      for (int c = 0; c < channels(); ++c) {
        most = std::max(most, improve(c, /*accurate=*/false).iterations);
        held_[c].revise(u_[c]);
      }
      return most;
    };
    step();  // It tells the margins' sides, but moves too little to judge the later steps by.
    const Outcome outcome = kacanov<Real>(step, tolerance_, range_, max_steps, u_);
    diffusion_->freeze(u_);
    return outcome;
  }

  /// What is outside by less than the tolerance is moved onto its bound.
  void store(const OutputImage& out) const {
    const auto write = [&](const auto& view) {
      using Sample = std::remove_pointer_t<decltype(view.data)>;
      parallel_for(data_.shape.height, [&](int y) {
        for (int x = 0; x < data_.shape.width; ++x) {
          for (int c = 0; c < channels(); ++c) {
            const double value = linear_.offsets[c] + linear_.scale * u_[c].row(y)[x];
            view(y, x, c) = to_sample<Sample>(within(bounds_, value, y, x, c));
          }
        }
      });
    };
    std::visit(write, out);
  }

  const SparseImage& data_;
  const Bounds& bounds_;
  LinearData& linear_;
  double tolerance_;
  double range_;
  Planes<Real> u_;
  std::unique_ptr<Diffusion<Real>> diffusion_;
  std::deque<HeldRows> held_;
  ProjectedCg<Real> cg_;
  ResidualSize residual_;
};

}  // namespace

Report reconstruct_within(const SparseImage& data, const Inequalities& inequalities,
                          const OutputImage& out, const SolveOptions& options) {
  LinearData linear(data);
  return in_least_precision(data, linear, options, [&](auto real, double tolerance, double range) {
    return BoundedPath<decltype(real)>(data, inequalities, linear, tolerance, range)
        .run(out, options.max_iterations);
  });
}

}  // namespace featinp::detail
