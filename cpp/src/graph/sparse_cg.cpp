#include "graph/sparse_cg.hpp"

#include <cmath>
#include <functional>
#include <limits>
#include <numeric>
#include <utility>

namespace featinp::detail {

void SparseCg::bind(SparseRows matrix, SparseRows laplacian) {
  const int size = matrix.rows();
  multigrid_ = {};  // First, for the peak of memory.
  multigrid_ = AlgebraicMultigrid(std::move(matrix), std::move(laplacian));
  for (Numbers* vector : {&r_, &z_, &p_}) vector->assign(size, 0.0);
  partial_.resize(blocks_of(size));
}

template <class Term, class Fold>
double SparseCg::fold(const Term& term, const Fold& combine) {
  for_blocks(static_cast<int>(r_.size()), [&](int first, int last) {
    double result = 0.0;
    for (int i = first; i < last; ++i) result = combine(result, term(i));
    partial_[first / block_rows] = result;
  });
  return std::accumulate(partial_.begin(), partial_.end(), 0.0, combine);
}

Outcome SparseCg::solve(const Numbers& rhs, double tolerance, int max_iterations, Numbers& x) {
  const SparseRows& matrix = multigrid_.matrix();
  const int size = matrix.rows();
  x.assign(size, 0.0);
  r_ = rhs;
  control_.start({tolerance, std::numeric_limits<double>::epsilon(), false});
  double rho = 0.0;
  for (int iteration = 0;; ++iteration) {
    multigrid_.apply(r_, z_);
    const double before =
        std::exchange(rho, fold([&](int i) { return r_[i] * z_[i]; }, std::plus<>()));
    const double beta = before > 0.0 ? rho / before : 0.0;
    const double largest = fold(
        [&](int i) {
          p_[i] = z_[i] + beta * p_[i];
          return std::abs(z_[i]);
        },
        [](double a, double b) { return std::max(a, b); });
    if (!std::isfinite(rho)) return {Status::stalled, iteration};
    if (const auto end = control_.judge(iteration, largest)) return {*end, iteration};
    if (iteration >= max_iterations) return {Status::iteration_limit, iteration};

    const double curvature =
        fold([&](int i) { return p_[i] * (z_[i] = matrix[i].times(p_)); }, std::plus<>());
    const double alpha = curvature > 0.0 ? rho / curvature : 0.0;
    for_each_index(size, [&](int i) {
      x[i] += alpha * p_[i];
      r_[i] -= alpha * z_[i];
    });
    if (control_.wants_restart(iteration, alpha, beta)) {
      for_each_index(size, [&](int i) { r_[i] = rhs[i] - matrix[i].times(x); });
      rho = 0.0;
    }
  }
}

}  // namespace featinp::detail
