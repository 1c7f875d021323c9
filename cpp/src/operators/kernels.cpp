#include "operators/kernels.hpp"

#include <utility>

#include "base/require.hpp"
#include "linear/chebyshev_multigrid.hpp"
#include "linear/red_black_multigrid.hpp"
#include "operators/eed.hpp"
#include "operators/fractional_laplacian.hpp"
#include "operators/laplacian.hpp"
#include "operators/weighted.hpp"

namespace featinp::detail {
namespace {

template <class Real>
using DiffusionPtr = std::unique_ptr<Diffusion<Real>>;

using Product = std::function<void(Plane<double>&)>;

template <class Real>
class ProductDiffusion final : public Diffusion<Real> {
 public:
  ProductDiffusion(Grid grid, Product multiply, DiffusionPtr<Real> nearest)
      : Diffusion<Real>(nearest ? nearest->penalty() : Penalty{1.0, 0.0}),
        multiply_(std::move(multiply)),
        precise_(grid),
        nearest_(std::move(nearest)) {}

  double apply(const Plane<Real>& in, Plane<Real>& out) override {
    copy(in, precise_);
    multiply_(precise_);
    copy(precise_, out);
    return dot(in, out);
  }

  double precondition(const Plane<Real>& in, Plane<Real>& out) override {
    if (nearest_) return nearest_->precondition(in, out);
    copy(in, out);
    return dot(in, out);
  }

  [[nodiscard]] bool keeps_constants() const override {
    return !nearest_ || nearest_->keeps_constants();
  }

  void screen(const Plane<Real>& weights, const FeatureRows& rows) override {
    if (nearest_) nearest_->screen(weights, rows);
  }

 private:
  Product multiply_;
  Plane<double> precise_;
  DiffusionPtr<Real> nearest_;
};

/// Each level has the polynomial in its own Laplacian, so no matrix is stored.
template <class Stencil, class Real>
std::unique_ptr<ChebyshevMultigrid<Real>> chebyshev(const OperatorDescription& op,
                                                    Smoother smoother, Penalty penalty) {
  auto multigrid = std::make_unique<ChebyshevMultigrid<Real>>(smoother, penalty);
  for (const Domain& level : op.domain.multigrid_levels()) {
    multigrid->add_level(level, std::make_unique<Stencil>(level, op.first, op.second));
  }
  return multigrid;
}

template <class Real>
std::unique_ptr<ChebyshevMultigrid<Real>> edge_enhancing(const OperatorDescription& op,
                                                         double white, Smoother smoother,
                                                         Penalty penalty) {
  if (op.domain.has_square_pixels()) {
    return std::make_unique<EedDiffusion<Real, AnisotropicMatrix<Real>>>(op, white, smoother,
                                                                         penalty);
  }
  return std::make_unique<EedDiffusion<Real, CellMatrix<Real>>>(op, white, smoother, penalty);
}

template <class Real>
DiffusionPtr<Real> red_black(const Domain& domain, Penalty penalty, LevelWeights weights) {
  return red_black_multigrid<Real, 1>(
      domain, std::make_unique<LaplacianPolynomial<Real>>(domain, 1.0, 0.0), penalty, weights);
}

class StencilSum final : public StencilOperator<double> {
 public:
  StencilSum(std::unique_ptr<StencilOperator<double>> op, StencilMatrix added)
      : op_(std::move(op)), added_(std::move(added)) {}

  [[nodiscard]] const StencilMatrix& added() const { return added_; }

  void prepare(const Plane<double>& in) const override { op_->prepare(in); }

  void apply_rows(const Plane<double>& in, int first, int last, Plane<double>& out) const override {
    op_->apply_rows(in, first, last, out);
    for (int line = first; line < last; ++line) added_.add_product(in, line, out.row(line));
  }

  void bound_row(int y, int width, double* out) const override {
    op_->bound_row(y, width, out);
    added_.add_norms(y, out);
  }

 private:
  std::unique_ptr<StencilOperator<double>> op_;
  StencilMatrix added_;
};

}  // namespace

template <class Real>
DiffusionPtr<Real> make_fixed_harmonic(const Domain& domain) {
  if (!domain.is_plain()) return make_diffusion<Real>(describe(Harmonic{}, domain));
  return red_black<Real>(domain, {5.0, 0.75}, {0.6, 0.0, 1.0, 1.0, false});
}

DiffusionPtr<float> make_rough_biharmonic(const Domain& domain) {
  if (!domain.is_plain()) return make_diffusion<float>(describe(Polyharmonic{2.0}, domain));
  return red_black_multigrid<float, 2>(domain,
                                       std::make_unique<FlatBilaplacian<float>>(domain, 0.0, 1.0),
                                       {32.0, 1.5}, {1.0, 0.0, 1.0, 1.0, true});
}

template <class Real>
DiffusionPtr<Real> diffusion_of_product(Grid grid, Product multiply, DiffusionPtr<Real> nearest) {
  return std::make_unique<ProductDiffusion<Real>>(grid, std::move(multiply), std::move(nearest));
}

// Smoothers and penalties are those that took the fewest iterations on photographs and scans. A
// penalty's strength is about the diagonal of its operator, or up to twice that.
template <class Real>
DiffusionPtr<Real> make_diffusion(const OperatorDescription& op, double white) {
  require(op.is_built_in(), "this needs a built-in operator");
  const Domain& domain = op.domain;
  if (op.is_quasi_linear()) {
    return domain.is_flat() ? edge_enhancing<Real>(op, white, {1, 0.2}, {1.5, 0.75})
                            : edge_enhancing<Real>(op, white, {2, 0.1}, {8.0, 0.75});
  }
  if (op.guide != nullptr) return std::make_unique<WeightedDiffusion<Real>>(op);
  if (op.form == OperatorDescription::Form::power) {
    // The nearest power that has a preconditioner: 0, 1 or 2.
    const OperatorDescription nearest = describe(Polyharmonic{op.power < 1.5 ? 1.0 : 2.0}, domain);
    const auto power = std::make_shared<FractionalLaplacian>(domain, op.power);
    return diffusion_of_product<Real>(
        domain.grid(), [power](Plane<double>& plane) { power->apply(plane); },
        op.power > 0.5 ? make_diffusion<Real>(nearest) : nullptr);
  }
  if (op.is_fourth_order()) {
    // A mix of both orders gets the mix of their penalties.
    const auto mix = [&](double of_first, double of_second) {
      return op.first * of_first + op.second * of_second;
    };
    return domain.is_flat() ? chebyshev<FlatBilaplacian<Real>, Real>(op, {3, 0.025},
                                                                     {mix(5, 32), mix(0.75, 1.75)})
                            : chebyshev<LaplacianPolynomial<Real>, Real>(
                                  op, {3, 0.02}, {mix(7, 60), mix(0.75, 1.75)});
  }
  if (domain.is_plain()) return red_black<Real>(domain, {7.0, 0.75}, {0.0, 0.08, 0.9, 0.85, true});
  return chebyshev<LaplacianPolynomial<Real>, Real>(op, {2, 0.15}, {7.0, 0.75});
}

// The added matrix is coarsened by Galerkin products. Lumped onto the diagonal, as constraints are,
// it would hide that a line of points leaves the slope across it free, and a survey would take
// seven times the iterations. It also widens the spectrum, so all get the smoother of fourth order.
DiffusionPtr<double> make_diffusion_plus(const OperatorDescription& op, double white,
                                         StencilMatrix added) {
  if (op.guide != nullptr) return std::make_unique<WeightedDiffusion<double>>(op, added);
  // The faster the operator fades beside the added matrix on coarse levels, the more steps it
  // needs.
  const Smoother smoother{3, 0.025, op.is_fourth_order() ? 4 : 2};
  std::unique_ptr<ChebyshevMultigrid<double>> multigrid;
  if (op.is_quasi_linear()) {
    multigrid = edge_enhancing<double>(op, white, smoother, {});
  } else if (op.is_fourth_order() && op.domain.is_flat()) {
    multigrid = chebyshev<FlatBilaplacian<double>, double>(op, smoother, {});
  } else {
    multigrid = chebyshev<LaplacianPolynomial<double>, double>(op, smoother, {});
  }
  const StencilSum* finer = nullptr;
  multigrid->change_levels([&](const Domain& level, auto plain) {
    auto sum = std::make_unique<StencilSum>(
        std::move(plain), finer != nullptr ? finer->added().coarsened(level) : std::move(added));
    finer = sum.get();
    return sum;
  });
  return multigrid;
}

template DiffusionPtr<float> diffusion_of_product(Grid, Product, DiffusionPtr<float>);
template DiffusionPtr<float> make_fixed_harmonic(const Domain&);
template DiffusionPtr<double> make_fixed_harmonic(const Domain&);
template DiffusionPtr<float> make_diffusion(const OperatorDescription&, double);
template DiffusionPtr<double> make_diffusion(const OperatorDescription&, double);

}  // namespace featinp::detail
