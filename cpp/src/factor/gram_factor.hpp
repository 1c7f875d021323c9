// A sparse LDLᵀ factorisation of A Aᵀ.
#pragma once

#include <vector>

#include "base/batch.hpp"
#include "factor/elimination.hpp"
#include "factor/overlaps.hpp"
#include "features/feature_rows.hpp"
#include "graph/sparse_rows.hpp"

namespace featinp::detail {

/// Factors A Aᵀ + shift · I. The image is cut into strips, whose inner rows are eliminated, and
/// solved for, in parallel; the rows along the cuts come last.
///
/// Eigen's SimplicialLDLT gives the same fill, but takes longer than all the rest of a
/// reconstruction, on one thread, and cannot be cancelled.
class GramFactor {
 public:
  /// Makes dependent rows harmless without having to tell them from nearly dependent ones.
  static constexpr double shift = 1e-12;

  explicit GramFactor(const FeatureRows& rows);

  /// For any other symmetric positive definite matrix with a unit diagonal and a row for each
  /// pixel, in which no entry joins pixels that are `reach` or more lines apart.
  GramFactor(Grid grid, int reach, const SparseRows& matrix);

  /// Where a row's entry lies in the vectors that `solve` takes.
  [[nodiscard]] int slot(int row) const { return slot_of_row_[row]; }

  /// The squared distance of a row from the span of those eliminated before it. A row that
  /// vanishes has 1, so that it is not taken for ill conditioning.
  [[nodiscard]] double pivot(int row) const { return 1.0 / inverse_pivot_[slot(row)]; }

  /// A rough estimate.
  [[nodiscard]] double smallest_eigenvalue();

  void solve(Interleaved slots);

 private:
  struct Strip {
    int first = 0;
    int last = 0;
    LowerFactor columns;
  };

  using Edges = std::vector<Overlaps::Edge>;

  /// Takes the edges that start in each strip, after an empty list.
  void eliminate(std::vector<Edges> edges);

  /// Eliminates what the strips have left: their inner nodes of high degree, and their nodes on
  /// cuts.
  void eliminate_fronts(EliminationGraph& graph, const std::vector<std::vector<int>>& inner,
                        const std::vector<std::vector<int>>& on_cut);

  bool diagonal_ = true;
  std::vector<int> slot_of_row_;
  std::vector<double> inverse_pivot_;
  std::vector<Strip> strips_;
  LowerFactor last_columns_;
};

}  // namespace featinp::detail
