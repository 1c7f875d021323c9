// Inner products of unconstrained echoes.
#pragma once

#include <cstddef>
#include <vector>

#include "selection/workbench.hpp"

namespace featinp::detail {

/// aᵀ L⁻² b for the normalised rows a and b of any two features at any offset, on a large torus.
/// A small shift of L stands in for its null space.
class EchoKernels {
 public:
  /// Offsets may go up to `reach` in each direction.
  EchoKernels(const std::vector<Stencil>& stencils, double power, int reach);

  [[nodiscard]] int reach() const { return reach_; }
  [[nodiscard]] int stride() const { return 2 * reach_ + 1; }

  /// Points at the product of a with b. Moving a by (dy, dx) moves the pointer by dy · stride + dx.
  [[nodiscard]] const double* at(const Point& a, const Point& b) const {
    const std::ptrdiff_t table = a.kind * kinds_ + b.kind;
    return &tables_[(table * stride() + (a.y - b.y + reach_)) * stride() + (a.x - b.x + reach_)];
  }

 private:
  int kinds_;
  int reach_;
  std::vector<double> tables_;
};

}  // namespace featinp::detail
