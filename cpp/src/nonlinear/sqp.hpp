// Trust-region SQP with the step decomposition of Byrd and Omojokun.
#pragma once

#include "linear/outcome.hpp"
#include "nonlinear/newton_step.hpp"
#include "nonlinear/nonlinear_rows.hpp"
#include "nonlinear/tangent_space.hpp"

namespace featinp::detail {

struct SqpOptions {
  double range;      ///< About how far grey values can lie apart.
  double tolerance;  ///< On the largest entry of the last step, in grey values.
  int max_steps;
  Solver solver;
};

/// Solves ψ(u) + Jᵀλ = 0, c(u) = 0 from a start that meets the linear constraints. Without
/// nonlinear constraints this is Newton's method with a trust region.
///
/// A step is a quasi-normal one towards c = 0, plus a tangential one. It is judged by one of two
/// merit functions, with c scaled to grey values:
///
///  - the paper's, ‖ψ + Jᵀλ‖² + ρ² ‖c‖², which needs no energy;
///  - ½ uᵀ L u + ρ ‖c‖, if the operator, frozen for the step, is symmetric and positive. Its
///    tangential problem is for preconditioned CG, and it is not drawn to saddle points.
class Sqp {
 public:
  Sqp(Equation& equation, Constraints& linear, NonlinearRows& nonlinear, SqpOptions options);

  Outcome run(Vector& u);

  /// At the point where `run` ended.
  [[nodiscard]] const Vector& projected_residual() const { return at_.projected; }
  [[nodiscard]] Vector distances() const { return at_.c.cwiseQuotient(scales_); }

 private:
  struct Point {
    Vector u;
    Vector c;
    Vector psi;
    Vector projected;  ///< ψ + Jᵀλ
    Vector multipliers;
    std::unique_ptr<TangentSpace> tangent;
  };

  struct Step {
    Vector v;
    bool full = true;  ///< Whether it solves the linearised problem.
    bool on_boundary = false;
    double objective_gain = 0.0;  ///< These two are what the model predicts.
    double feasibility_gain = 0.0;
  };

  [[nodiscard]] Point evaluate(Vector u);
  void linearize(Point& point);
  void move_to(Point point);
  /// c after the step v, to first order.
  [[nodiscard]] Vector linearised_c(const Vector& v) const;
  [[nodiscard]] KrylovResult quasi_normal_step();
  [[nodiscard]] Step composite_step();
  [[nodiscard]] double infeasibility(const Vector& c) const;
  [[nodiscard]] double merit_gain(Point& trial);
  /// Moves if the step is good enough. Returns the ratio of actual to predicted gain.
  double try_step(const Step& step);
  /// Takes the step if it is the last that is needed.
  bool finish_with(const Step& step);
  void restart_at(const Vector& u);
  void escape();

  Equation& equation_;
  Constraints& linear_;
  NonlinearRows& nonlinear_;
  SqpOptions options_;
  TangentSpace linear_space_;
  bool by_energy_ = false;
  Point at_;
  Vector scales_;  ///< Of the nonlinear rows: the largest norms so far, so that the merit settles.
  double stiffness_ = 0.0;  ///< The operator's mean eigenvalue.
  double radius_ = 0.0;
  double penalty_ = 0.0;
  int iterations_ = 0;
  int escapes_ = 0;
  Vector least_infeasible_;
  double least_distance_ = 0.0;
};

}  // namespace featinp::detail
