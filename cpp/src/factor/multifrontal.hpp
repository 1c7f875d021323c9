// Sparse LDLᵀ of the part of a graph that has filled in.
#pragma once

#include <memory>
#include <vector>

#include "factor/elimination.hpp"
#include "factor/front.hpp"

namespace featinp::detail {

/// The matrix as a sum of links and dense cliques. The fill of an elimination stays in one clique
/// until a later one absorbs it, where lists of links would all be rewritten at each step.
struct CliqueGraph {
  struct Clique {
    std::vector<int> members;
    std::vector<double> triangle;  ///< Packed by columns.
    int in_front = 0;              ///< How many members; zero between eliminations.

    [[nodiscard]] int outside_front() const { return static_cast<int>(members.size()) - in_front; }
  };

  struct Vertex {
    int node = 0;  ///< In the graph that this one was taken from.
    Link* links = nullptr;
    int link_count = 0;
    int degree = 0;  ///< An upper bound, or negative once the vertex is eliminated.
    std::vector<std::shared_ptr<Clique>> cliques;
  };

  /// Takes over the links of `nodes`, which must be all that are left.
  CliqueGraph(EliminationGraph& graph, const std::vector<int>& nodes);

  std::vector<Vertex> vertices;
  std::vector<double>& diagonal;  ///< By node. Cliques add to it; in the end it holds the pivots.
};

/// Chooses the order as it goes, by the approximate degrees of Amestoy, Davis and Duff (1996). As
/// with Eliminator, several may work on distant parts of one graph at once.
class FrontalEliminator {
 public:
  explicit FrontalEliminator(CliqueGraph& graph) : graph_(graph), marks_(graph.vertices.size()) {}

  /// Eliminates those vertices of `open` whose degree is, or becomes, at most `most_degree`.
  void run(std::vector<int> open, int most_degree, LowerFactor& factor);

 private:
  using Clique = CliqueGraph::Clique;

  struct Mark {
    int place = -1;  ///< In the front, if it is there.
    bool open = false;
  };

  void eliminate(int pivot, LowerFactor& factor);
  void collect_front(int pivot);
  /// Updates the degrees, and moves the vertices that can go with the pivot to the start of the
  /// front. Returns their number.
  int order_front();
  /// Moves all links and cliques that lie inside the front into the matrix.
  void assemble(Front& matrix);

  CliqueGraph& graph_;
  std::vector<Mark> marks_;
  std::vector<int> front_;
  std::vector<std::shared_ptr<Clique>> touched_;  ///< Those with a member in the front.
  std::vector<int> places_;
};

}  // namespace featinp::detail
