// The linear constraints A u = b, and the orthogonal projection onto them.
#pragma once

#include <vector>

#include "base/batch.hpp"
#include "base/plane.hpp"
#include "features/feature_rows.hpp"
#include "features/gram_factor.hpp"
#include "features/row_products.hpp"

namespace featinp::detail {

/// A preconditioner trades the constraints for the penalty ½ ‖A u - b‖²_R, and lumps that onto the
/// diagonal. A row that averages over `area` pixels gets R = strength / area^exponent: a wide row,
/// lumped at full strength, would seem to forbid the fine detail that it really leaves free.
struct Penalty {
  double strength;
  double exponent;
};

/// Asks for `plane` to be moved to the nearest point with A · plane = values, or zero without
/// `values`. It moves by -Aᵀλ, and λ is written to `multipliers` if given.
template <class Real>
struct Projection {
  Plane<Real>* plane = nullptr;
  const double* values = nullptr;
  double* multipliers = nullptr;
};

/// Values b and multipliers λ have one entry per row, in the order of the rows, and belong to the
/// rows as scaled to unit norm. An object holds workspace, so one thread uses it at a time.
class Constraints {
 public:
  /// If `pin_free_mean` is set and no row responds to constants, a zero mean is a constraint too.
  explicit Constraints(FeatureRows rows, bool pin_free_mean = true);

  [[nodiscard]] const FeatureRows& rows() const { return rows_; }
  [[nodiscard]] const Domain& domain() const { return rows_.domain(); }
  [[nodiscard]] Grid grid() const { return rows_.grid(); }
  [[nodiscard]] int size() const { return rows_.size(); }

  [[nodiscard]] bool pins_mean() const { return pins_mean_; }
  void release_mean() { pins_mean_ = false; }

  /// Whether some rows are so nearly dependent that projecting needs double precision.
  [[nodiscard]] bool ill_conditioned() const;

  /// Says that planes of doubles need to be projected no better than those of floats.
  void set_rough(bool rough) { rough_ = rough; }

  /// Rows that vanish and, if the constraints are ill conditioned, those that add next to nothing
  /// to the rest.
  [[nodiscard]] std::vector<int> redundant_rows() const;

  /// values = A · plane
  template <class Real>
  void measure(const Plane<Real>& plane, double* values);

  /// plane += Aᵀ · coefficients
  template <class Real>
  void add_transpose(const double* coefficients, Plane<Real>& plane);

  template <class Real>
  void project(const Batch<Projection<Real>>& batch);

  template <class Real>
  void project(Plane<Real>& plane, const double* values = nullptr, double* multipliers = nullptr) {
    project<Real>({{&plane, values, multipliers}});
  }

  /// Projects onto the null space of Aᵀ: of values, the part that no image can produce.
  void keep_dependent_part(double* values);

  /// Replaces values that contradict each other by their least-squares fit.
  void reconcile(double* values);

  /// plane = Aᵀ R · values, with the penalty's diagonal R. Without `values`, those of A·1.
  template <class Real>
  void pull(const Penalty& penalty, const double* values, Plane<Real>& plane);

  /// Writes max(Aᵀ R A·1, 0): how firmly the penalised rows hold each pixel against smooth change.
  template <class Real>
  void screening(const Penalty& penalty, Plane<Real>& weights);

 private:
  /// Room for `count` vectors, in the order of the factor's slots.
  Interleaved slots(int count = 1);

  /// Calls body(row, its slot) in parallel, so that the slots stay with the threads that use them.
  template <class Body>
  void for_slots(const Body& body) const;

  template <class Real>
  void project_once(const Batch<Projection<Real>>& batch, bool rough);
  template <class Real>
  void project(const Batch<Projection<Real>>& batch, bool rough);
  void project_in_double(const Batch<Projection<float>>& batch);

  FeatureRows rows_;
  GramFactor factor_;
  RowProducts products_;
  bool pins_mean_;
  double smallest_eigenvalue_;  ///< Of the Gram matrix.
  bool rough_ = false;
  AlignedMemory slots_;
  int slots_width_ = 0;
  Planes<double> precise_;  ///< Made when float planes first meet ill-conditioned rows.
};

}  // namespace featinp::detail
