// An LDLᵀ factorisation in strips, whose inner nodes are eliminated, and solved for, in parallel.
#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "base/batch.hpp"
#include "base/sparse_rows.hpp"
#include "factor/elimination.hpp"

namespace featinp::detail {

/// An entry above the diagonal.
struct Edge {
  int first;
  int second;
  double value;
};

using Edges = std::vector<Edge>;

/// Those in the rows [first, last).
Edges edges_of(const SparseRows& matrix, int first, int last);

/// A symmetric matrix. Strip k has the nodes from starts[k] up to starts[k + 1], and edges to the
/// next strip at most. edges_from(first, last) gives those that start at the nodes [first, last).
struct StripedMatrix {
  std::vector<int> starts;
  std::function<Edges(int, int)> edges_from;
};

/// L and D. The nodes along the cuts between the strips come last.
struct StripedFactor {
  /// slots = L⁻¹ · slots
  void forwards(Interleaved slots);
  /// slots = D⁻¹ · slots
  void divide(Interleaved slots) const;
  /// slots = L⁻ᵀ · slots
  void backwards(Interleaved slots);

  void solve(Interleaved slots) {
    forwards(slots);
    divide(slots);
    backwards(slots);
  }

  std::vector<int> starts;
  std::vector<LowerFactor> strips;  ///< Empty if L is the identity.
  LowerFactor last;
  std::vector<double> inverse_pivots;
};

/// Makes a StripedFactor, in stages that each take some of the nodes that are left.
class StripElimination {
 public:
  /// The first stage takes the strips' inner nodes of up to `most_degree`. The graph has the
  /// matrix's diagonal, and no links yet.
  StripElimination(const StripedMatrix& matrix, EliminationGraph graph, int most_degree);

  /// Takes the other nodes of up to that degree, on one thread.
  void eliminate_cuts();

  /// Takes all, by dense fronts.
  void eliminate_fronts();

  /// The nodes that are left, in ascending order.
  [[nodiscard]] const std::vector<int>& left() const { return left_; }
  [[nodiscard]] const EliminationGraph& graph() const { return graph_; }

  /// Nodes that are left get their diagonal entry for a pivot.
  StripedFactor finish() &&;

 private:
  void eliminate_strip(int index, const Edges& above, const Edges& own, std::vector<int>& left);

  EliminationGraph graph_;
  int most_degree_;
  StripedFactor factor_;
  std::vector<std::unique_ptr<Eliminator>> eliminators_;  ///< They own the links.
  std::vector<int> left_;
};

}  // namespace featinp::detail
