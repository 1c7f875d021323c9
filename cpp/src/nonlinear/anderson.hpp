// Anderson acceleration of a fixed-point iteration on images.
#pragma once

#include <vector>

#include "base/plane.hpp"

namespace featinp::detail {

/// Replaces G(u) by the affine combination of the last few G(uᵢ) whose steps G(uᵢ) - uᵢ combine to
/// the least norm. Affine combinations keep linear constraints.
template <class Real>
class Anderson {
 public:
  /// Combines up to `memory` iterates.
  Anderson(Grid grid, std::size_t channels, int memory);

  /// Call with u before the map changes it.
  void remember(const Planes<Real>& u);

  struct StepSize {
    double largest = 0.0;
    double mean = 0.0;
  };

  /// Call with G(u). Returns the size of G(u) - u.
  StepSize record(const Planes<Real>& mapped);

  /// Turns G(u) into the next iterate.
  void extrapolate(Planes<Real>& u);

  /// Turns G(u) into u + share · (G(u) - u) instead.
  void shorten(double share, Planes<Real>& u) const;

 private:
  [[nodiscard]] int memory() const { return static_cast<int>(steps_.size()); }

  std::vector<Planes<Real>> images_;
  std::vector<Planes<Real>> steps_;
  std::vector<double> products_;  ///< Of the steps with each other.
  int count_ = 0;
};

}  // namespace featinp::detail
