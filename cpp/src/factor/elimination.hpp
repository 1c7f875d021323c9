// Sparse LDLᵀ by eliminating the nodes of a graph, fewest neighbours first.
#pragma once

#include <cstddef>
#include <memory>
#include <vector>

#include "factor/lower_factor.hpp"

namespace featinp::detail {

/// Smaller pivots are raised to this.
inline constexpr double least_pivot = 1e-12;

/// An off-diagonal entry, in the list of one of its two nodes.
struct Link {
  double value;
  int node;
};

/// What is left of the matrix: the Schur complement on the nodes that have not been eliminated.
struct EliminationGraph {
  struct Node {
    Link* links = nullptr;
    int degree = 0;
    int capacity = 0;
  };

  /// Moves the links of a node that are to be kept to the front of a range, and returns their end.
  Link* drop_small(int node, Link* first, const Link* last);

  std::vector<double> diagonal;  ///< For an eliminated node, its pivot.
  /// If there are any, links are dropped that are below those of both their nodes. The diagonal
  /// makes up for a share of them (Ajiz and Jennings 1984).
  std::vector<double> tolerances;
  std::vector<Node> nodes;
};

/// Finds the order while it does the arithmetic, which on these small, local graphs is several
/// times faster than a separate ordering. It is for nodes with few neighbours. It changes only the
/// eliminated nodes and their neighbours, so several may work on distant parts of one graph at
/// once.
class Eliminator {
 public:
  /// Will meet only the nodes [first, last).
  Eliminator(EliminationGraph& graph, int first, int last);

  /// Makes room for a node's links. The memory lives as long as this object.
  void reserve(int node, int capacity);

  /// Frees all memory but the links of these nodes. No more can be eliminated.
  void keep_only(const std::vector<int>& nodes);

  /// Eliminates those of `open` whose degree is, or becomes, at most `most_degree`, and leaves the
  /// others in it.
  void run(std::vector<int>& open, int most_degree, LowerFactor& factor);

 private:
  struct Mark {
    std::size_t visit = 0;  ///< The last list in which this node was seen.
    int place = 0;          ///< In the front: 1 for the pivot, and 0 for a node outside.
  };

  Mark& mark(int node) { return marks_[node - first_]; }
  void eliminate(int node, LowerFactor& factor);

  /// Joins the node at one place with the rest of the front, and drops its link to the pivot.
  void update(int place, double inverse_pivot);

  EliminationGraph& graph_;
  int first_;
  std::vector<Mark> marks_;
  std::vector<int> front_;      ///< The pivot's neighbours, from place 2.
  std::vector<double> column_;  ///< The pivot's links, by place.
  std::size_t visit_ = 0;
  std::vector<std::unique_ptr<Link[]>> slabs_;
  Link* free_ = nullptr;
  int free_links_ = 0;
};

}  // namespace featinp::detail
