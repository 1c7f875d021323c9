// Any power of the Laplacian, through the transforms that diagonalise it.
#pragma once

#include <array>
#include <vector>

#include "base/domain.hpp"
#include "base/plane.hpp"

namespace featinp::detail {

class AxisTransform;

class FractionalLaplacian {
 public:
  FractionalLaplacian(const Domain& domain, double alpha, double shift = 0.0);
  ~FractionalLaplacian();
  FractionalLaplacian(const FractionalLaplacian&) = delete;
  FractionalLaplacian& operator=(const FractionalLaplacian&) = delete;

  /// plane = (L + shift)^α · plane
  void apply(Plane<double>& plane);

 private:
  /// Calls body(transform, the first sample, the step to the next) on each line along an axis.
  template <class Body>
  void for_lines(int axis, Plane<double>& plane, const Body& body);

  Domain domain_;
  Plane<double> eigenvalues_;
  std::array<std::vector<AxisTransform>, 3> transforms_;  ///< For each axis, one per thread.
};

}  // namespace featinp::detail
