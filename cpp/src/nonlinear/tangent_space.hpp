// The null space of the constraints' Jacobian, on packed vectors.
#pragma once

#include <memory>
#include <vector>

#include "features/constraints.hpp"
#include "nonlinear/nonlinear_rows.hpp"

namespace featinp::detail {

/// Vectors that go with constraints have an entry for each nonlinear row. The linear constraints
/// hold from the start, and every step keeps them.
class TangentSpace {
 public:
  /// Of the linear constraints alone, for any number of channels.
  explicit TangentSpace(Constraints& linear) : linear_(&linear), plane_(linear.grid()) {}

  /// Of those and the nonlinear ones, as they are linearised now.
  TangentSpace(Constraints& linear, const NonlinearRows& nonlinear, int channels);

  /// The 2-norms of the nonlinear rows.
  [[nodiscard]] const Vector& row_norms() const { return norms_; }

  /// v -= Jᵀλ for the λ that makes it least. Writes the nonlinear rows' part of λ if asked.
  void project(Vector& v, Vector* multipliers = nullptr);

  [[nodiscard]] Vector projected(Vector v) {
    project(v);
    return v;
  }

  /// The shortest step that changes the linearised c by `change`, in the least-squares sense.
  Vector shortest_step(const Vector& change);

 private:
  struct Channel {
    std::unique_ptr<Constraints> constraints;
    std::vector<Eigen::Index> nonlinear_rows;
  };

  Constraints* linear_;
  std::vector<Channel> channels_;  ///< Empty without nonlinear rows.
  Vector norms_;
  Plane<double> plane_;
};

}  // namespace featinp::detail
