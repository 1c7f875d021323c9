#include <deque>

#include "base/require.hpp"
#include "linear/chebyshev_multigrid.hpp"
#include "operators/diffusion.hpp"
#include "operators/fractional_laplacian.hpp"
#include "operators/laplacian.hpp"

namespace featinp {

void Polyharmonic::validate() const {
  detail::require(alpha > 0.0 && alpha <= 4.0, "alpha must lie in (0, 4], got ", alpha);
}

namespace detail {
namespace {

/// Each level has the squared Laplacian of its own spacing, so no matrix is stored.
template <class Real>
class BiharmonicDiffusion final : public Diffusion<Real> {
 public:
  explicit BiharmonicDiffusion(Grid grid) : multigrid_(/*steps=*/3, /*lowest=*/0.025) {
    for (Grid size = grid;; size = size.halved()) {
      multigrid_.add_level(size, levels_.emplace_back(size, Spacing(grid, size)));
      if (size.pixels() == 1) break;
    }
  }

  double apply(const Plane<Real>& in, Plane<Real>& out) override {
    return levels_.front().apply(in, out);
  }

  double precondition(const Plane<Real>& in, Plane<Real>& out) override {
    return multigrid_.apply(in, out);
  }

  [[nodiscard]] Penalty penalty() const override { return {32.0, 1.75}; }

  void screen(const Plane<Real>& weights) override { multigrid_.screen(weights); }

 private:
  std::deque<Bilaplacian<Real>> levels_;
  ChebyshevMultigrid<Real> multigrid_;
};

/// Borrows the preconditioner of the nearest power that has one: 0, 1 or 2.
template <class Real>
class FractionalDiffusion final : public Diffusion<Real> {
 public:
  FractionalDiffusion(Grid grid, double alpha) : power_(grid, alpha), precise_(grid) {
    if (alpha > 0.5)
      nearest_ = alpha < 1.5 ? make_harmonic<Real>(grid) : make_polyharmonic<Real>(grid, 2.0);
  }

  double apply(const Plane<Real>& in, Plane<Real>& out) override {
    copy(in, precise_);
    power_.apply(precise_);
    copy(precise_, out);
    return dot(in, out);
  }

  double precondition(const Plane<Real>& in, Plane<Real>& out) override {
    if (nearest_) return nearest_->precondition(in, out);
    copy(in, out);
    return dot(in, out);
  }

  [[nodiscard]] Penalty penalty() const override {
    return nearest_ ? nearest_->penalty() : Penalty{1.0, 0.0};
  }

  void screen(const Plane<Real>& weights) override {
    if (nearest_) nearest_->screen(weights);
  }

 private:
  FractionalLaplacian power_;
  Plane<double> precise_;
  std::unique_ptr<Diffusion<Real>> nearest_;
};

}  // namespace

template <class Real>
std::unique_ptr<Diffusion<Real>> make_polyharmonic(Grid grid, double alpha) {
  if (alpha == 2.0) return std::make_unique<BiharmonicDiffusion<Real>>(grid);
  return std::make_unique<FractionalDiffusion<Real>>(grid, alpha);
}

template std::unique_ptr<Diffusion<float>> make_polyharmonic(Grid, double);
template std::unique_ptr<Diffusion<double>> make_polyharmonic(Grid, double);

}  // namespace detail
}  // namespace featinp
