#include "factor/strips.hpp"

#include <algorithm>
#include <iterator>
#include <limits>
#include <numeric>
#include <utility>

#include "factor/multifrontal.hpp"

namespace featinp::detail {
namespace {

/// Beyond this degree a strip's rows wait for those on the cuts, which keeps the fill low.
constexpr int most_degree_in_strip = 200;

/// Gives the nodes [first, last) their links, and sorts them into those with all their neighbours
/// in that range and the others. The edges are those that start in the strip above and in this one.
void link_strip(EliminationGraph& graph, Eliminator& eliminator, int first, int last,
                const Edges& above, const Edges& own, std::vector<int>& inner,
                std::vector<int>& on_cut) {
  const auto for_links = [&](const auto& visit) {
    for (const auto [from, to, value] : above) {
      if (to >= first) visit(to, from, value);
    }
    check_interrupt();
    for (const auto [from, to, value] : own) {
      visit(from, to, value);
      if (to < last) visit(to, from, value);
    }
  };
  std::vector<char> crosses(last - first, 0);
  for_links([&](int node, int other, double /*value*/) {
    ++graph.nodes[node].capacity;
    if (other < first || other >= last) crosses[node - first] = 1;
  });
  for (int node = first; node < last; ++node) {
    const int degree = graph.nodes[node].capacity;
    if (degree == 0) continue;
    eliminator.reserve(node, degree + 1);
    (crosses[node - first] != 0 ? on_cut : inner).push_back(node);
  }
  for_links([&](int node, int other, double value) {
    graph.nodes[node].links[graph.nodes[node].degree++] = {value, other};
  });
  eliminator.admit(inner);
}

/// Eliminates the many nodes of low degree a piece at a time, while that is in the cache. Returns
/// the rest.
std::vector<int> eliminate_in_pieces(Eliminator& eliminator, const std::vector<int>& nodes,
                                     LowerFactor& factor) {
  constexpr std::ptrdiff_t piece_size = 3000;
  constexpr int low_degree = 8;
  std::vector<int> rest;
  for (auto first = nodes.begin(); first != nodes.end();) {
    const auto last = first + std::min(piece_size, nodes.end() - first);
    std::vector<int> piece(first, last);
    eliminator.run(piece, low_degree, factor);
    rest.insert(rest.end(), piece.begin(), piece.end());
    first = last;
  }
  return rest;
}

}  // namespace

Edges edges_of(const SparseRows& matrix, int first, int last) {
  Edges edges;
  for (int node = first; node < last; ++node) {
    for (const Entry entry : matrix[node]) {
      if (entry.column > node) edges.push_back({node, entry.column, entry.value});
    }
  }
  return edges;
}

void StripedFactor::forwards(Interleaved slots) {
  parallel_for(static_cast<int>(strips.size()), [&](int index) { strips[index].forwards(slots); });
  last.forwards(slots);
}

// In parallel, mostly so that the slots stay in the cache of the thread that uses them.
void StripedFactor::divide(Interleaved slots) const {
  parallel_for(static_cast<int>(strips.size()), [&](int index) {
    slots.with_width([&](auto width) {
      for (std::ptrdiff_t slot = starts[index], end = starts[index + 1]; slot < end; ++slot) {
        const double inverse = inverse_pivots[slot];
        for (int member = 0; member < width; ++member) slots.data[slot * width + member] *= inverse;
      }
    });
  });
}

void StripedFactor::backwards(Interleaved slots) {
  last.backwards(slots);
  parallel_for(static_cast<int>(strips.size()), [&](int index) { strips[index].backwards(slots); });
}

StripElimination::StripElimination(const StripedMatrix& matrix, EliminationGraph graph,
                                   int most_degree)
    : graph_(std::move(graph)), most_degree_(most_degree) {
  const std::vector<int>& starts = factor_.starts = matrix.starts;
  const int count = static_cast<int>(starts.size()) - 1;
  std::vector<Edges> own(count);
  std::vector<Edges> from_above(count + 1);
  parallel_for(count, [&](int index) {
    own[index] = matrix.edges_from(starts[index], starts[index + 1]);
    std::copy_if(own[index].begin(), own[index].end(), std::back_inserter(from_above[index + 1]),
                 [&](const Edge& edge) { return edge.second >= starts[index + 1]; });
  });
  if (std::all_of(own.begin(), own.end(), [](const Edges& some) { return some.empty(); }) &&
      graph_.tolerances.empty()) {
    return;
  }
  graph_.nodes.resize(graph_.diagonal.size());
  factor_.strips.resize(count);
  eliminators_.resize(count);
  std::vector<std::vector<int>> left(count);
  parallel_for(count, [&](int index) {
    eliminate_strip(index, from_above[index], Edges(std::move(own[index])), left[index]);
  });
  for (const std::vector<int>& some : left) left_.insert(left_.end(), some.begin(), some.end());
}

void StripElimination::eliminate_strip(int index, const Edges& above, const Edges& own,
                                       std::vector<int>& left) {
  const std::vector<int>& starts = factor_.starts;
  int first = starts[index];
  int last = starts[index + 1];
  for (const Edge& edge : above) first = std::min(first, edge.first);
  for (const Edge& edge : own) last = std::max(last, edge.second + 1);
  eliminators_[index] = std::make_unique<Eliminator>(graph_, first, last);
  Eliminator& eliminator = *eliminators_[index];
  std::vector<int> inner;
  link_strip(graph_, eliminator, starts[index], starts[index + 1], above, own, inner, left);
  LowerFactor columns;
  columns.reserve(2 * own.size());
  inner = eliminate_in_pieces(eliminator, inner, columns);
  eliminator.run(inner, most_degree_, columns);
  factor_.strips[index] = std::move(columns);
  left.insert(left.end(), inner.begin(), inner.end());
  std::sort(left.begin(), left.end());
  eliminator.keep_only(left);
}

void StripElimination::eliminate_cuts() {
  if (left_.empty()) return;
  Eliminator& eliminator = *eliminators_.emplace_back(
      std::make_unique<Eliminator>(graph_, left_.front(), left_.back() + 1));
  eliminator.admit(left_);
  eliminator.run(left_, most_degree_, factor_.last);
  eliminator.keep_only(left_);
}

void StripElimination::eliminate_fronts() {
  if (left_.empty()) return;
  // A strip's columns come before all those of the cuts, so it can only go on if there are none.
  std::vector<std::vector<int>> inner(factor_.last.empty() ? factor_.strips.size() : 0);
  parallel_for(static_cast<int>(inner.size()), [&](int index) {
    const int first = factor_.starts[index];
    const int last = factor_.starts[index + 1];
    const auto is_inside = [&](const Link& link) { return link.node >= first && link.node < last; };
    for (auto at = std::lower_bound(left_.begin(), left_.end(), first);
         at != left_.end() && *at < last; ++at) {
      const EliminationGraph::Node& node = graph_.nodes[*at];
      if (std::all_of(node.links, node.links + node.degree, is_inside))
        inner[index].push_back(static_cast<int>(at - left_.begin()));
    }
  });
  CliqueGraph cliques(graph_, left_);
  parallel_for(static_cast<int>(inner.size()), [&](int index) {
    FrontalEliminator(cliques).run(std::move(inner[index]), most_degree_in_strip,
                                   factor_.strips[index]);
  });
  std::iota(left_.begin(), left_.end(), 0);
  FrontalEliminator(cliques).run(std::exchange(left_, {}), std::numeric_limits<int>::max(),
                                 factor_.last);
}

StripedFactor StripElimination::finish() && {
  factor_.inverse_pivots = std::move(graph_.diagonal);
  for (double& pivot : factor_.inverse_pivots) pivot = 1.0 / pivot;
  return std::move(factor_);
}

}  // namespace featinp::detail
