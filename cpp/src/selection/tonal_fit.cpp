#include "selection/tonal_fit.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/plane_math.hpp"
#include "selection/voronoi.hpp"

namespace featinp::detail {
namespace {

/// For the harmonic operator. At the optimum the error is L z for a z with A z = 0, and since
/// L u = Aᵀc, that z solves L² z + Aᵀc = L · target. So the whole fit is one biharmonic inpainting,
/// which takes a fifth of the time of the general method below.
class BiharmonicFitter final : public TonalFitter {
 public:
  explicit BiharmonicFitter(Workbench& bench)
      : bench_(bench),
        squared_(make_polyharmonic<float>(bench.grid(), 2.0)),
        solver_(bench.grid()),
        source_(bench.grid()) {}

  void bind() override { solver_.bind(*squared_, bench_.constraints()); }

  void improve(const Plane<float>& target, int steps, Plane<float>& u, Fit& fit) override {
    bench_.diffusion().apply(target, source_);
    solver_.iterate({&source_, nullptr}, 2 * steps, fit.echo);
    fit.coefficients.resize(bench_.constraints().size());
    solver_.true_residual(&source_, fit.echo, fit.coefficients.data());
    bench_.diffusion().apply(fit.echo, u);
    assign(u, [](float wanted, float error) { return wanted - error; }, target, u);
  }

 private:
  Workbench& bench_;
  std::unique_ptr<Diffusion<float>> squared_;
  ProjectedCg<float> solver_;
  Plane<float> source_;
};

double inner(const std::vector<double>& a, const std::vector<double>& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

/// Preconditioned CG on BᵀB b = Bᵀ · target, where each product is a loose inpainting. The step
/// lengths are exact and the directions are Polak and Ribière's, which tolerates that.
class NestedFitter final : public TonalFitter {
 public:
  NestedFitter(Workbench& bench, int iterations)
      : bench_(bench), iterations_(iterations), error_(bench.grid()), change_(bench.grid()) {}

  // A row's echo is the row itself, orthogonalised, plus a bump that fills its Voronoi cell. So
  // BᵀB is near S⁻¹ (A Aᵀ)⁻¹ S⁻¹, with S from the cell's area over the weight that holds it.
  void bind() override {
    Constraints& constraints = bench_.constraints();
    const int count = constraints.size();
    std::vector<std::int64_t> sites(bench_.points());
    for (std::int64_t& site : sites) site %= bench_.grid().pixels();
    std::vector<std::int32_t> labels(bench_.grid().pixels());
    voronoi(bench_.grid(), sites.data(), count, labels.data());
    std::vector<int> areas(count, 0);
    for (const std::int32_t label : labels) ++areas[label];

    scales_.resize(count);
    for (int i = 0; i < count; ++i) scales_[i] = constraints.rows().patch(i).sum;
    multiply_by_gram(scales_);
    for (int i = 0; i < count; ++i) {
      const double weight = std::max(1.0, constraints.rows().patch(i).sum * scales_[i]);
      scales_[i] = 1.0 / std::sqrt(1.0 + 0.5 * areas[i] / weight);
    }
  }

  void improve(const Plane<float>& target, int steps, Plane<float>& u, Fit& fit) override {
    ProjectedCg<float>& solver = bench_.solver();
    const std::size_t count = scales_.size();
    std::vector<double> gradient(count, 0.0);
    std::vector<double> preconditioned(count);
    std::vector<double> direction(count, 0.0);
    const auto update_echo = [&] {
      assign(error_, [](float wanted, float found) { return wanted - found; }, target, u);
      solver.iterate({&error_, nullptr}, iterations_, fit.echo);
    };
    bench_.relax(iterations_, u);
    double rho = 0.0;
    for (int step = 0; step < steps; ++step) {
      const std::vector<double> previous = gradient;
      update_echo();
      solver.true_residual(&error_, fit.echo, gradient.data());
      for (std::size_t i = 0; i < count; ++i) preconditioned[i] = scales_[i] * gradient[i];
      multiply_by_gram(preconditioned);
      for (std::size_t i = 0; i < count; ++i) preconditioned[i] *= scales_[i];
      bench_.constraints().reconcile(preconditioned.data());

      const double next_rho = inner(preconditioned, gradient);
      const double beta =
          rho > 0.0 ? std::max(0.0, (next_rho - inner(preconditioned, previous)) / rho) : 0.0;
      rho = next_rho;
      // Scaled to one, since the solver takes what is far smaller for rounding errors.
      for (std::size_t i = 0; i < count; ++i)
        direction[i] = preconditioned[i] + beta * direction[i];
      const double length = std::sqrt(inner(direction, direction) / static_cast<double>(count));
      if (!(length > 0.0)) break;
      for (std::size_t i = 0; i < count; ++i) preconditioned[i] = direction[i] / length;
      solver.guess(preconditioned.data(), change_);
      solver.iterate({nullptr, preconditioned.data()}, iterations_, change_);
      const double squared_change = dot(change_, change_);
      if (!(squared_change > 0.0)) break;
      add_scaled(u, dot(error_, change_) / squared_change, change_);
    }
    bench_.relax(iterations_, u);
    fit.coefficients.resize(count);
    solver.true_residual(nullptr, u, fit.coefficients.data());
    for (double& coefficient : fit.coefficients) coefficient = -coefficient;
    update_echo();
  }

 private:
  void multiply_by_gram(std::vector<double>& values) {
    change_.clear();
    bench_.constraints().add_transpose(values.data(), change_);
    bench_.constraints().measure(change_, values.data());
  }

  Workbench& bench_;
  int iterations_;
  Plane<float> error_;
  Plane<float> change_;
  std::vector<double> scales_;
};

}  // namespace

std::unique_ptr<TonalFitter> make_fitter(Workbench& bench) {
  if (bench.power() == 1.0) return std::make_unique<BiharmonicFitter>(bench);
  // As many as cut the error of an inpainting by a factor of about thirty.
  int iterations = bench.power() == 0.0 ? 4 : 10;
  if (bench.power() > 2.0) iterations = 60;
  return std::make_unique<NestedFitter>(bench, iterations);
}

}  // namespace featinp::detail
