// Conjugate gradients for a sparse matrix, with algebraic multigrid.
#pragma once

#include "graph/algebraic_multigrid.hpp"
#include "linear/error_control.hpp"
#include "linear/outcome.hpp"

namespace featinp::detail {

class SparseCg {
 public:
  /// The arguments are those of AlgebraicMultigrid.
  void bind(SparseRows matrix, SparseRows laplacian = {});

  /// Solves from zero, until the largest error is estimated to be within `tolerance`.
  Outcome solve(const Numbers& rhs, double tolerance, int max_iterations, Numbers& x);

 private:
  template <class Term, class Fold>
  double fold(const Term& term, const Fold& combine);

  AlgebraicMultigrid multigrid_;
  ErrorControl control_;
  Numbers r_;
  Numbers z_;  ///< The preconditioned residual, and then A p.
  Numbers p_;
  Numbers partial_;
};

}  // namespace featinp::detail
