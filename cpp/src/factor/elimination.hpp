// Sparse LDLᵀ by eliminating the nodes of a graph, fewest neighbours first.
#pragma once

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
///
/// A pivot's neighbours get only a note of it. Their links are brought up to date when so many of
/// their neighbours have gone that their turn may have come.
class Eliminator {
 public:
  /// Will meet only the nodes [first, last).
  Eliminator(EliminationGraph& graph, int first, int last);

  /// Gives a node new room for links. The memory lives as long as this object.
  void reserve(int node, int capacity);

  /// Names the nodes that may be eliminated, once they have their links.
  void admit(const std::vector<int>& nodes);

  /// Brings the links of these nodes up to date, and frees all other memory. No more can be
  /// eliminated.
  void keep_only(const std::vector<int>& nodes);

  /// Eliminates those of `open` whose degree is, or becomes, at most `most_degree`, and leaves the
  /// others in it.
  void run(std::vector<int>& open, int most_degree, LowerFactor& factor);

 private:
  /// Says that a multiple of a pivot's links is yet to be subtracted from a node's.
  struct Note {
    double factor;
    int pivot;
    int next;  ///< The node's next note, or -1.
  };

  struct Mark {
    double sum = 0.0;  ///< Of the link to this node, while another's links are merged.
    int listed = 0;    ///< 1 if it is in the front, or has been eliminated.
    int notes = -1;
  };

  Mark& mark(int node) { return marks_[node - first_]; }

  /// Brings a node's links up to date. With `anew`, they move to fresh memory even if they fit.
  void merge(int node, bool anew);
  /// Merges, and counts the links that are not to be dropped.
  int find_degree(int node);
  [[nodiscard]] bool is_kept(int node, const Link& link) const;
  void drop_small_links(int node);
  void eliminate(int node, LowerFactor& factor);

  EliminationGraph& graph_;
  int first_;
  std::vector<Mark> marks_;
  /// The degrees at the last merge, less the neighbours gone since.
  std::vector<int> least_degrees_;
  std::vector<int> front_;  ///< The neighbours of the node whose links are merged.
  std::vector<Note> notes_;
  int free_note_ = -1;
  std::vector<std::unique_ptr<Link[]>> slabs_;
  Link* free_ = nullptr;
  int free_links_ = 0;
};

}  // namespace featinp::detail
