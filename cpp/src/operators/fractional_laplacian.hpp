// Any power of the Laplacian, through the cosine transform that diagonalises it.
#pragma once

#include <vector>

#include "base/plane.hpp"

namespace featinp::detail {

class CosineTransform;

class FractionalLaplacian {
 public:
  FractionalLaplacian(Grid grid, double alpha, double shift = 0.0);
  ~FractionalLaplacian();
  FractionalLaplacian(const FractionalLaplacian&) = delete;
  FractionalLaplacian& operator=(const FractionalLaplacian&) = delete;

  /// plane = (L + shift)^α · plane
  void apply(Plane<double>& plane);

 private:
  Plane<double> eigenvalues_;            ///< Transposed, so that a column's are consecutive.
  std::vector<CosineTransform> across_;  ///< One of each per thread.
  std::vector<CosineTransform> down_;
};

}  // namespace featinp::detail
