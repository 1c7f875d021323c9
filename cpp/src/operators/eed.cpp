#include <cmath>
#include <deque>

#include "base/require.hpp"
#include "linear/chebyshev_multigrid.hpp"
#include "operators/anisotropic_matrix.hpp"
#include "operators/diffusion.hpp"
#include "operators/eed_tensor.hpp"

namespace featinp {

void Eed::validate() const {
  using detail::require;
  require(contrast > 0.0 && std::isfinite(contrast), "contrast must be positive, got ", contrast);
  require(sigma >= 0.0 && sigma <= 100.0, "sigma must lie in [0, 100], got ", sigma);
  require(alpha >= 0.0 && alpha <= 0.5, "alpha must lie in [0, 0.5], got ", alpha);
  require(std::abs(gamma) <= 1.0, "gamma must lie in [-1, 1], got ", gamma);
}

namespace detail {
namespace {

/// Coarse levels discretise the averaged tensor, which is far cheaper than a Galerkin product and
/// keeps the stencil at nine points.
template <class Real>
class EedDiffusion final : public Diffusion<Real> {
 public:
  EedDiffusion(Grid grid, const Eed& parameters, double white)
      : parameters_(parameters),
        tensor_(grid, parameters.contrast * white / 255.0, parameters.sigma),
        multigrid_(/*steps=*/1, /*lowest=*/0.2) {
    for (Grid size = grid;; size = size.halved()) {
      Level& level = levels_.emplace_back(size, Spacing(grid, size));
      multigrid_.add_level(size, level.matrix);
      if (size.pixels() == 1) break;
    }
  }

  double apply(const Plane<Real>& in, Plane<Real>& out) override {
    return levels_.front().matrix.apply(in, out);
  }

  double precondition(const Plane<Real>& in, Plane<Real>& out) override {
    return multigrid_.apply(in, out);
  }

  [[nodiscard]] Penalty penalty() const override { return {1.5, 0.75}; }

  void screen(const Plane<Real>& weights) override { multigrid_.screen(weights); }

  [[nodiscard]] bool quasi_linear() const override { return true; }

  void freeze(const Planes<Real>& u) override {
    tensor_.compute(u, levels_[0].tensor);
    levels_[0].matrix.assemble(levels_[0].tensor, parameters_);
    for (std::size_t depth = 1; depth < levels_.size(); ++depth) {
      coarsen(levels_[depth - 1].tensor, levels_[depth].tensor);
      levels_[depth].matrix.assemble(levels_[depth].tensor, parameters_);
    }
    multigrid_.refresh();
  }

 private:
  struct Level {
    Level(Grid grid, Spacing spacing) : tensor(grid), matrix(grid, spacing) {}

    TensorField<Real> tensor;
    AnisotropicMatrix<Real> matrix;
  };

  Eed parameters_;
  EedTensor<Real> tensor_;
  std::deque<Level> levels_;
  ChebyshevMultigrid<Real> multigrid_;
};

}  // namespace

template <class Real>
std::unique_ptr<Diffusion<Real>> make_eed(Grid grid, const Eed& parameters, double white) {
  return std::make_unique<EedDiffusion<Real>>(grid, parameters, white);
}

template std::unique_ptr<Diffusion<float>> make_eed(Grid, const Eed&, double);
template std::unique_ptr<Diffusion<double>> make_eed(Grid, const Eed&, double);

}  // namespace detail
}  // namespace featinp
