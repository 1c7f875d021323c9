// The dense arithmetic of multifrontal elimination.
#pragma once

#include <algorithm>
#include <vector>

#include "factor/elimination.hpp"

namespace featinp::detail {

/// A symmetric matrix whose first few rows and columns are to be eliminated.
class Front {
 public:
  /// All zeros.
  Front(int size, int pivots);
  Front(const Front&) = delete;
  Front& operator=(const Front&) = delete;

  double& at(int i, int j) { return columns_[std::min(i, j)][std::max(i, j) - std::min(i, j)]; }

  /// Adds a lower triangle that is packed by columns. Its row i is row places[i] here.
  void add(const std::vector<double>& triangle, const std::vector<int>& places);

  /// Returns the pivots, which are raised to `least_pivot`. Then the members below hold the
  /// columns of L, and the Schur complement as a packed lower triangle.
  std::vector<double> eliminate();

  Panel panel;
  std::vector<double> rest;

 private:
  /// Subtracts from one column what the pivots [first, last) contribute to it.
  void update(int column, int first, int last, const double* pivots);

  int size_;
  std::vector<double*> columns_;  ///< Each from its diagonal entry on.
};

}  // namespace featinp::detail
