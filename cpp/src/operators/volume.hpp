// Powers of the Laplacian on a volume, or on an image whose pixels are not square.
#pragma once

#include <array>
#include <memory>
#include <stdexcept>

#include "operators/diffusion.hpp"

namespace featinp::detail {

/// Stands in an Operator for a volume whose slices lie below each other. Only `make_diffusion`
/// knows what to do with it.
struct VolumeLaplacian final : LinearOperator {
  VolumeLaplacian(int slice_count, std::array<double, 3> distances, bool is_squared)
      : slices(slice_count), spacing(distances), squared(is_squared) {}

  void apply(const double* /*channel*/, double* /*out*/) const override {
    throw std::logic_error("a volume needs the automatic solver");
  }

  int slices;
  std::array<double, 3> spacing;  ///< Between slices, rows and columns.
  bool squared;
};

template <class Real>
std::unique_ptr<Diffusion<Real>> make_volume(Grid grid, const VolumeLaplacian& parameters);

}  // namespace featinp::detail
