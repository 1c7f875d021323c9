#include "linear/red_black_multigrid.hpp"
#include "operators/diffusion.hpp"
#include "operators/laplacian.hpp"

namespace featinp::detail {
namespace {

template <class Real>
class HarmonicDiffusion final : public Diffusion<Real> {
 public:
  explicit HarmonicDiffusion(Grid grid) : multigrid_(grid) {}

  double apply(const Plane<Real>& in, Plane<Real>& out) override {
    return laplacian_.apply(in, out);
  }

  double precondition(const Plane<Real>& in, Plane<Real>& out) override {
    return multigrid_.apply(in, out);
  }

  [[nodiscard]] Penalty penalty() const override { return {5.0, 0.75}; }

  void screen(const Plane<Real>& weights) override { multigrid_.screen(weights); }

 private:
  Laplacian<Real> laplacian_;
  RedBlackMultigrid<Real> multigrid_;
};

}  // namespace

template <class Real>
std::unique_ptr<Diffusion<Real>> make_harmonic(Grid grid) {
  return std::make_unique<HarmonicDiffusion<Real>>(grid);
}

template std::unique_ptr<Diffusion<float>> make_harmonic(Grid);
template std::unique_ptr<Diffusion<double>> make_harmonic(Grid);

}  // namespace featinp::detail
