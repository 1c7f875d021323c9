#include "operators/diffusion.hpp"

#include "base/require.hpp"

namespace featinp::detail {

bool is_built_in(const Operator& op) {
  return std::holds_alternative<Harmonic>(op) || std::holds_alternative<Polyharmonic>(op) ||
         std::holds_alternative<Eed>(op);
}

template <class Real>
std::unique_ptr<Diffusion<Real>> make_diffusion(const Operator& op, Grid grid, double white) {
  require(is_built_in(op), "this needs a harmonic, polyharmonic or EED operator");
  if (const auto* eed = std::get_if<Eed>(&op)) return make_eed<Real>(grid, *eed, white);
  const auto* power = std::get_if<Polyharmonic>(&op);
  if (power != nullptr && power->alpha != 1.0) return make_polyharmonic<Real>(grid, power->alpha);
  return make_harmonic<Real>(grid);
}

template std::unique_ptr<Diffusion<float>> make_diffusion(const Operator&, Grid, double);
template std::unique_ptr<Diffusion<double>> make_diffusion(const Operator&, Grid, double);

}  // namespace featinp::detail
