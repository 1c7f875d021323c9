// Inner products of unconstrained echoes.
#pragma once

#include <cstddef>
#include <variant>
#include <vector>

#include "selection/workbench.hpp"

namespace featinp::detail {

/// aᵀ L⁻² b for the normalised rows a and b of any two features at any offset, on a large torus.
/// A small shift of L stands in for its null space.
class EchoKernels {
 public:
  /// Offsets may go up to `reach` along each axis of a domain with these spacings. Within the
  /// distance `range` the shift makes the kernel fall by e⁻⁵ for each power.
  EchoKernels(const std::vector<Stencil>& stencils, const Domain& domain, double power, Place reach,
              double range);

  [[nodiscard]] Place reach() const { return reach_; }
  /// From one row of a table to the next.
  [[nodiscard]] int stride() const { return table_.columns().size; }

  /// The product of a with b has the index as_first(a) + as_second(b).
  [[nodiscard]] std::ptrdiff_t as_first(const Point& a) const {
    return a.kind * table_size_ * kinds_ + offset_of(a.at);
  }
  [[nodiscard]] std::ptrdiff_t as_second(const Point& b) const {
    return b.kind * table_size_ + table_size_ / 2 - offset_of(b.at);
  }

  /// Of floats, unless kriging would lose more digits than those have.
  [[nodiscard]] const auto& tables() const { return tables_; }

  /// The product of a row with itself.
  [[nodiscard]] double prior(int kind) const { return priors_[kind]; }

 private:
  [[nodiscard]] std::ptrdiff_t offset_of(Place at) const {
    return (std::ptrdiff_t{at.z} * table_.rows().size + at.y) * stride() + at.x;
  }

  int kinds_;
  Place reach_;
  Domain table_;  ///< Of the offsets.
  std::ptrdiff_t table_size_;
  std::variant<std::vector<float>, std::vector<double>> tables_;
  std::vector<double> priors_;
};

}  // namespace featinp::detail
