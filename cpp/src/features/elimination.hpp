// Sparse LDLᵀ by eliminating the nodes of a graph, fewest neighbours first.
#pragma once

#include <cstddef>
#include <memory>
#include <vector>

namespace featinp::detail {

/// An entry of L. Most columns are too short for a loop of their own, so L is a flat list of these.
struct FactorEntry {
  int row;
  int column;
  double value;
};

/// What is left of the matrix: the Schur complement on the nodes that have not been eliminated.
struct EliminationGraph {
  struct Link {
    double value;
    int node;
  };

  struct Node {
    Link* links = nullptr;
    int degree = 0;
    int capacity = 0;
  };

  EliminationGraph(int size, double diagonal_entry) : nodes(size), diagonal(size, diagonal_entry) {}

  std::vector<Node> nodes;
  std::vector<double> diagonal;  ///< For an eliminated node, its pivot.
};

/// Finds the order while it does the arithmetic, which on these small, local graphs is several
/// times faster than a separate ordering. It changes only the eliminated nodes and their
/// neighbours, so several may work on distant parts of one graph at once.
class Eliminator {
 public:
  /// Will meet only the nodes [first, last). Pivots are raised to `least_pivot`.
  Eliminator(EliminationGraph& graph, int first, int last, double least_pivot);

  /// Makes room for a node's links. The memory lives as long as this object.
  void reserve(int node, int capacity);

  /// Eliminates those of `open` whose degree is, or becomes, at most `most_degree`, and leaves the
  /// others in it.
  void run(std::vector<int>& open, int most_degree, std::vector<FactorEntry>& entries);

 private:
  using Link = EliminationGraph::Link;

  struct Mark {
    std::size_t visit = 0;  ///< The last list in which this node was seen.
    int place = 0;          ///< In the front, counted from 1; 0 for a node outside it.
    bool open = false;      ///< Whether it may be eliminated, and has not been.
  };

  Mark& mark(int node) { return marks_[node - first_]; }
  void eliminate_one(int node, std::vector<FactorEntry>& entries);
  void eliminate_group(int node, std::vector<FactorEntry>& entries);

  /// Joins a node with the front from place `kept` on, and drops its links to the places before.
  /// change(place) is subtracted from the link to that place, and must be zero for place 0.
  template <class Change>
  void update(int node, int kept, const Change& change);

  EliminationGraph& graph_;
  int first_;
  double least_pivot_;
  std::vector<Mark> marks_;
  std::vector<int> front_;  ///< The nodes being eliminated, then their neighbours; from place 1.
  std::vector<double> column_;
  std::size_t visit_ = 0;
  std::vector<std::unique_ptr<Link[]>> slabs_;
  Link* free_ = nullptr;
  int free_links_ = 0;
};

}  // namespace featinp::detail
