// The diffusion tensor of edge-enhancing diffusion.
#pragma once

#include <array>
#include <vector>

#include "featinp/operators.hpp"
#include "operators/anisotropic_matrix.hpp"
#include "operators/cell_matrix.hpp"

namespace featinp::detail {

/// D has the eigenvectors of the structure tensor, the mean over channels of ∇uσ ∇uσᵀ. Across the
/// edge, where that has the largest eigenvalue μ, D has 1 / sqrt(1 + μ / contrast²); within it, 1.
template <class Real>
class EedTensor {
 public:
  /// `white` is the data range in the planes' units.
  EedTensor(const Domain& domain, const Eed& parameters, double white);

  void compute(const Planes<Real>& u, CellTensors<Real>& tensors);

  /// For an image with square pixels.
  void compute(const Planes<Real>& u, TensorField<Real>& tensor);

 private:
  void smooth(const Plane<Real>& u);
  void add_outer_product(int line, Real weight, bool first, CellTensors<Real>& tensors) const;
  void add_outer_product(int y, Real weight, bool first, TensorField<Real>& tensor) const;

  Domain domain_;
  double contrast_;
  std::array<std::vector<Real>, 3> taps_;
  Plane<Real> lines_;          ///< A row per band, continued beyond its ends.
  Plane<Real> across_slices_;  ///< A volume after the first of the three passes.
  Plane<Real> smoothed_;
};

}  // namespace featinp::detail
