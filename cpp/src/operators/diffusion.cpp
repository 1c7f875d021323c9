#include "operators/diffusion.hpp"

#include "base/require.hpp"
#include "operators/volume.hpp"

namespace featinp::detail {

bool is_built_in(const Operator& op) {
  return std::holds_alternative<Harmonic>(op) || std::holds_alternative<Polyharmonic>(op) ||
         std::holds_alternative<Eed>(op) || as<Guided>(op) != nullptr ||
         as<VolumeLaplacian>(op) != nullptr;
}

bool is_fourth_order(const Operator& op) {
  const auto* volume = as<VolumeLaplacian>(op);
  return volume != nullptr ? volume->squared : power_of(op) > 1.0;
}

double power_of(const Operator& op) {
  if (const auto* polyharmonic = std::get_if<Polyharmonic>(&op)) return polyharmonic->alpha;
  return std::holds_alternative<Harmonic>(op) ? 1.0 : 0.0;
}

template <class Real>
std::unique_ptr<Diffusion<Real>> make_diffusion(const Operator& op, Grid grid, double white) {
  require(is_built_in(op), "this needs a built-in operator");
  if (const auto* guide = as<Guided>(op)) return make_guided<Real>(grid, *guide);
  if (const auto* volume = as<VolumeLaplacian>(op)) return make_volume<Real>(grid, *volume);
  if (const auto* eed = std::get_if<Eed>(&op)) return make_eed<Real>(grid, *eed, white);
  return power_of(op) == 1.0 ? make_harmonic<Real>(grid)
                             : make_polyharmonic<Real>(grid, power_of(op));
}

template std::unique_ptr<Diffusion<float>> make_diffusion(const Operator&, Grid, double);
template std::unique_ptr<Diffusion<double>> make_diffusion(const Operator&, Grid, double);

}  // namespace featinp::detail
