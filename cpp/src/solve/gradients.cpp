#include "featinp/gradients.hpp"

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <limits>

#include "base/plane_math.hpp"
#include "base/require.hpp"
#include "linear/projected_cg.hpp"
#include "linear/screened.hpp"
#include "operators/kernels.hpp"
#include "solve/linear_data.hpp"
#include "solve/paths.hpp"

namespace featinp {
namespace detail {
namespace {

/// The largest magnitude, or 1 for a plane of zeros.
double scale_of(const Plane<double>& plane) {
  const double largest = max_norm(plane);
  return largest >= std::numeric_limits<double>::min() ? largest : 1.0;
}

void load_finite(const InputImage& image, int channel, const char* name, Plane<double>& plane) {
  load_channel(image, channel, {}, plane);
  require(std::isfinite(mean(plane)), name, " has NaN or infinity");
}

/// Solves L z + Aᵀλ = g, A z = 0 for one source after another.
template <class Real>
class SourceSolver {
 public:
  SourceSolver(Diffusion<Real>& diffusion, Constraints& constraints, const SolveOptions& options)
      : g(constraints.grid()),
        z(constraints.grid()),
        tolerance_(or_default(options.tolerance, default_linear_tolerance)),
        max_iterations_(or_default(options.max_iterations, most_cg)) {
    cg_.bind(diffusion, constraints);
  }

  /// For a solution of at most about one.
  void solve() {
    z.clear();
    finish(1.0);
  }

  /// Takes a cotangent for g, and returns the factor by which g, z and λ are too small.
  double solve_adjoint(const Plane<double>& cotangent, double* multipliers = nullptr) {
    const double scale = scale_of(cotangent);
    assign(g, [factor = 1 / scale](double entry) { return factor * entry; }, cotangent);
    z.clear();
    cg_.iterate({{&z, nullptr, &g}}, 1);  // Tells how large z is.
    finish(std::max(max_norm(z), 1.0));
    if (multipliers != nullptr) cg_.true_residual({{&z, nullptr, &g, multipliers}});
    return scale;
  }

  [[nodiscard]] Report report() const { return Residuals().report(outcome_, 0.0); }

  Plane<Real> g;
  Plane<Real> z;

 private:
  void finish(double size) {
    outcome_ =
        worse_of(outcome_, cg_.solve({{&z, nullptr, &g}}, tolerance_ * size, max_iterations_));
  }

  ProjectedCg<Real> cg_;
  double tolerance_;
  int max_iterations_;
  Outcome outcome_;
};

/// Divided by 1 - c, the equation is (L + W) u = W f with W = c / (1 - c), which is symmetric. For
/// v = u - c f the source is c f - L (c f), and stays finite as W grows. The adjoint equation
/// (C + L (I - C)) λ = g has the same matrix, for y = (1 - c) λ.
template <class Real>
class SoftSolver {
 public:
  SoftSolver(const SoftImage& soft, const OperatorDescription& op, const SolveOptions& options)
      : soft_(soft),
        grid_(op.domain.grid()),
        confidence_(checked_confidence()),
        weights_(weights_of(confidence_)),
        diffusion_(make_diffusion<Real>(op)),
        screened_(*diffusion_, weights_),
        no_constraints_(FeatureRows(op.domain), /*pin_free_mean=*/false),
        solver_(screened_, no_constraints_, options),
        image_(grid_),
        work_(grid_) {}

  Report forward(const OutputImage& out) {
    const double total = mean(confidence_);
    for (int channel = 0; channel < shape_of(out).channels; ++channel) {
      load_finite(soft_.image, channel, "image", image_);
      const double offset = dot(image_, confidence_) / total / static_cast<double>(grid_.pixels());
      assign(work_, [=](double f) { return f - offset; }, image_);
      const double scale = scale_of(work_);
      assign(
          solver_.z, [factor = 1 / scale](double f, double c) { return factor * c * f; }, work_,
          confidence_);
      diffusion_->apply(solver_.z, solver_.g);
      assign(solver_.g, std::minus<>(), solver_.z, solver_.g);
      solver_.solve();
      const auto result = [=](double f, double c, Real v) {
        return c < 1 ? offset + c * (f - offset) + scale * v : f;
      };
      assign(work_, result, image_, confidence_, solver_.z);
      store_channel(work_, {}, out, channel);
    }
    return solver_.report();
  }

  /// The gradients are c λ and λ (f - u + L u). By the equations, each factor is a quotient by
  /// 1 - c and also one by c, and the larger divisor is the accurate one.
  Report backward(const InputImage& result, const InputImage& cotangent,
                  const OutputImage& image_gradient, const OutputImage& confidence_gradient) {
    Plane<double> lambda(grid_);
    Plane<double> sum(grid_);
    Plane<Real> flow(grid_);
    for (int channel = 0; channel < shape_of(result).channels; ++channel) {
      load_finite(cotangent, channel, "the incoming gradient", work_);
      const double size = solver_.solve_adjoint(work_);
      diffusion_->apply(solver_.z, flow);
      const auto multiplier = [=](double c, Real y, Real g, Real ly) {
        return size * (c < 0.5 ? y : g - ly) / (c < 0.5 ? 1 - c : c);
      };
      assign(lambda, multiplier, confidence_, solver_.z, solver_.g, flow);
      assign(work_, std::multiplies<>(), confidence_, lambda);
      store_channel(work_, {}, image_gradient, channel);

      load_finite(soft_.image, channel, "image", image_);
      load_finite(result, channel, "result", work_);
      assign(image_, std::minus<>(), image_, work_);
      add_constant(work_, -mean(work_));
      const double scale = scale_of(work_);
      assign(solver_.z, [factor = 1 / scale](double u) { return factor * u; }, work_);
      diffusion_->apply(solver_.z, flow);
      const auto add = [=](double before, double c, double weight, double gap, Real lu) {
        return before + weight * (c < 0.5 ? gap : scale * lu) / (c < 0.5 ? 1 - c : c);
      };
      assign(sum, add, sum, confidence_, lambda, image_, flow);
    }
    store_channel(sum, {}, confidence_gradient, 0);
    return solver_.report();
  }

 private:
  [[nodiscard]] Plane<double> checked_confidence() const {
    Plane<double> plane(grid_);
    load_finite(soft_.confidence, 0, "confidence", plane);
    const double negative = max_rows(grid_, [&](int y) {
      return lane_max<double>(plane.padded_width(), [c = plane.row(y)](int x) { return -c[x]; });
    });
    const double largest = max_norm(plane);
    require(negative == 0.0 && largest <= 1.0, "confidence must lie in [0, 1], got ",
            std::setprecision(9), negative > 0.0 ? -negative : largest);
    require(largest > 0.0, "confidence is zero everywhere, so there is nothing to inpaint from");
    return plane;
  }

  static Plane<Real> weights_of(const Plane<double>& confidence) {
    constexpr double epsilon = std::numeric_limits<Real>::epsilon();
    Plane<Real> weights(confidence.grid());
    assign(weights, [](double c) { return c / ((1 - c) + epsilon * epsilon); }, confidence);
    return weights;
  }

  const SoftImage& soft_;
  Grid grid_;
  Plane<double> confidence_;
  Plane<Real> weights_;
  std::unique_ptr<Diffusion<Real>> diffusion_;
  Screened<Real> screened_;
  Constraints no_constraints_;
  SourceSolver<Real> solver_;
  Plane<double> image_;
  Plane<double> work_;
};

/// With L z + Aᵀλ = g and A z = 0, any reconstruction has gᵀu = λᵀb.
template <class Real>
Report value_gradients(const SparseImage& data, const OperatorDescription& op,
                       Constraints& constraints, const InputImage& cotangent,
                       const SolveOptions& options, std::vector<std::vector<double>>& gradients) {
  const int channels = data.shape.channels;
  const auto diffusion = make_diffusion<Real>(op);
  SourceSolver<Real> solver(*diffusion, constraints, options);
  Plane<double> source(constraints.grid());
  std::vector<double> lambda(constraints.size());
  gradients.resize(data.points.size());
  for (int channel = 0; channel < channels; ++channel) {
    load_finite(cotangent, channel, "the incoming gradient", source);
    const double scale = solver.solve_adjoint(source, lambda.data());
    constraints.reconcile(lambda.data());
    int row = 0;
    for (std::size_t group = 0; group < gradients.size(); ++group) {
      gradients[group].resize(data.points[group].values.size());
      for (std::size_t i = 0; i < data.points[group].positions.size(); ++i, ++row) {
        const double norm = constraints.rows().patch(row).norm;
        gradients[group][i * channels + channel] = norm > 0.0 ? scale * lambda[row] / norm : 0.0;
      }
    }
  }
  return solver.report();
}

/// Runs solve(description), after the checks that all three functions share.
template <class Solve>
Report differentiably(const Operator& given, const Domain& domain, const SolveOptions& options,
                      const Solve& solve) {
  const OperatorDescription op = describe(given, domain);
  require(op.is_built_in() && !op.is_quasi_linear(),
          "gradients need the harmonic, a polyharmonic or a guided operator");
  require(options.solver == Solver::automatic, "gradients need the automatic solver");
  return run_with(options, [&] { return solve(op); });
}

bool float_suffices(const SolveOptions& options) {
  return or_default(options.tolerance, default_linear_tolerance) >= tightest_for_float;
}

/// Runs work(solver) with a SoftSolver.
template <class Work>
Report with_solver(const SoftImage& soft, const SolveOptions& options, const Work& work) {
  const Shape shape = shape_of(soft.image);
  shape.validate();
  require_shape(shape_of(soft.confidence), {shape.height, shape.width, 1}, "confidence");
  return differentiably(soft.op, Domain(grid_of(shape)), options,
                        [&](const OperatorDescription& op) {
                          return float_then_double(float_suffices(options), [&](auto real) {
                            return work(SoftSolver<decltype(real)>(soft, op, options));
                          });
                        });
}

}  // namespace
}  // namespace detail

Report inpaint_soft(const SoftImage& soft, const OutputImage& out, const SolveOptions& options) {
  detail::require_shape(detail::shape_of(out), detail::shape_of(soft.image), "the output");
  return detail::with_solver(soft, options, [&](auto&& solver) { return solver.forward(out); });
}

Report inpaint_soft_vjp(const SoftImage& soft, const InputImage& result,
                        const InputImage& cotangent, const OutputImage& image_gradient,
                        const OutputImage& confidence_gradient, const SolveOptions& options) {
  using detail::require_shape;
  using detail::shape_of;
  const Shape shape = shape_of(soft.image);
  require_shape(shape_of(result), shape, "result");
  require_shape(shape_of(cotangent), shape, "the incoming gradient");
  require_shape(shape_of(image_gradient), shape, "the image's gradient");
  require_shape(shape_of(confidence_gradient), shape_of(soft.confidence),
                "the confidence's gradient");
  return detail::with_solver(soft, options, [&](auto&& solver) {
    return solver.backward(result, cotangent, image_gradient, confidence_gradient);
  });
}

Report reconstruct_vjp(const SparseImage& data, const InputImage& cotangent,
                       std::vector<std::vector<double>>& gradients, const SolveOptions& options) {
  data.validate();
  detail::require_shape(detail::shape_of(cotangent), data.shape, "the incoming gradient");
  detail::require(detail::has_linear_features(data), "gradients need linear features");
  return detail::differentiably(data.op, detail::domain_of(data), options, [&](const auto& op) {
    detail::Constraints constraints(detail::linear_rows(data, op.domain));
    const bool in_float = detail::float_suffices(options) && !constraints.ill_conditioned();
    return detail::float_then_double(in_float, [&](auto real) {
      return detail::value_gradients<decltype(real)>(data, op, constraints, cotangent, options,
                                                     gradients);
    });
  });
}

}  // namespace featinp
