// The nodes that are too entwined to be eliminated exactly in linear time.
#pragma once

#include <vector>

#include "base/sparse_rows.hpp"
#include "factor/strips.hpp"

namespace featinp::detail {

/// Solves with the Schur complement S on the nodes that an elimination has left, by refining the
/// solution from an incomplete factor M of it.
///
/// The inverse of a Gram matrix of local rows falls off quickly with distance, so nearly all fill
/// is tiny. Where rows almost depend on each other it does not. A probe finds those, and their fill
/// is kept. So the accuracy is the same for any rows, and the cost grows only as far as they need.
class Tangle {
 public:
  /// `starts` are those of the elimination's strips.
  Tangle(const StripElimination& elimination, const std::vector<int>& starts);

  /// Makes M. The elimination may be gone by now.
  void factorise();

  /// Writes those of M, at the places of its nodes.
  void write_inverse_pivots(std::vector<double>& inverse_pivots) const;

  /// Solves for its nodes' entries of `slots`, and keeps the solution for `write_solution`. It is
  /// good to five digits if `rough`, and else to ten.
  void solve(Interleaved slots, bool rough);
  void write_solution(Interleaved slots) const;

 private:
  void choose_strips(const std::vector<int>& starts);
  void factorise_with(const std::vector<double>& tolerances);

  /// What some steps of refinement leave of a random error. Sets `steps_` to as many as it took.
  [[nodiscard]] std::vector<double> error_left();

  /// x += M⁻¹ (b - S x)
  void refine(int members);

  std::vector<int> nodes_;
  std::vector<double> diagonal_;
  SparseRows links_;  ///< S without its diagonal.
  std::vector<int> starts_;
  StripedFactor factor_;
  int steps_ = 0;          ///< Of a rough solve; zero if M is complete.
  std::vector<double> b_;  ///< These three are interleaved.
  std::vector<double> x_;
  std::vector<double> change_;
};

}  // namespace featinp::detail
