#include "factor/gram_factor.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <memory>
#include <numeric>

#include "base/noise.hpp"
#include "factor/multifrontal.hpp"

namespace featinp::detail {
namespace {

using Edges = std::vector<Overlaps::Edge>;

/// Beyond this degree, dense fronts are quicker than lists of links.
constexpr int most_degree_by_links = 16;
/// Beyond this degree a strip's rows wait for those on the cuts, which keeps the fill low.
constexpr int most_degree_in_strip = 200;

/// Gives the nodes [first, last) their links, and sorts them into those with all their neighbours
/// in that range and the others. The edges are those that start in the strip above and in this one.
void link_strip(EliminationGraph& graph, Eliminator& eliminator, int first, int last,
                const Edges& above, const Edges& own, std::vector<int>& inner,
                std::vector<int>& on_cut) {
  const auto for_links = [&](const auto& visit) {
    for (const auto [from, to, product] : above) {
      if (to >= first) visit(to, from, product);
    }
    check_interrupt();
    for (const auto [from, to, product] : own) {
      visit(from, to, product);
      if (to < last) visit(to, from, product);
    }
  };
  std::vector<char> crosses(last - first, 0);
  for_links([&](int node, int other, double /*product*/) {
    ++graph.nodes[node].capacity;
    if (other < first || other >= last) crosses[node - first] = 1;
  });
  for (int node = first; node < last; ++node) {
    const int degree = graph.nodes[node].capacity;
    if (degree == 0) continue;
    eliminator.reserve(node, 2 * degree + 1);
    (crosses[node - first] != 0 ? on_cut : inner).push_back(node);
  }
  for_links([&](int node, int other, double product) {
    graph.nodes[node].links[graph.nodes[node].degree++] = {product, other};
  });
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

/// Tall strips, since the rows on the cuts are left to one thread; taller still in a large image.
int strip_count(Grid grid, int tallest) {
  const double growth =
      std::max(1.0, std::sqrt(std::sqrt(static_cast<double>(grid.pixels()) / (512 * 512))));
  const int usual_height = static_cast<int>(growth * std::max(24 * tallest, 32));
  return Bands(grid, grid.height / usual_height).count();
}

}  // namespace

GramFactor::GramFactor(const FeatureRows& rows) : slot_of_row_(rows.size()) {
  const Overlaps overlaps(rows);
  const int count = strip_count(rows.grid(), rows.tallest());
  const std::vector<int> starts = rows.balanced_bands(count);
  strips_.resize(count);
  std::vector<Edges> edges(count + 1);
  parallel_for(count, [&](int index) {
    Strip& strip = strips_[index];
    strip.first = overlaps.first_in_line(starts[index]);
    strip.last = overlaps.first_in_line(starts[index + 1]);
    edges[index + 1] = overlaps.edges_from(strip.first, strip.last);
    for (int node = strip.first; node < strip.last; ++node)
      slot_of_row_[overlaps.row_of(node)] = node;
  });
  eliminate(std::move(edges));
}

GramFactor::GramFactor(Grid grid, int reach, const SparseRows& matrix)
    : slot_of_row_(matrix.rows()) {
  std::iota(slot_of_row_.begin(), slot_of_row_.end(), 0);
  const Bands bands(grid, strip_count(grid, reach));
  strips_.resize(bands.count());
  std::vector<Edges> edges(bands.count() + 1);
  parallel_for(bands.count(), [&](int index) {
    Strip& strip = strips_[index];
    strip.first = bands.start(index) * grid.width;
    strip.last = bands.start(index + 1) * grid.width;
    for (int node = strip.first; node < strip.last; ++node) {
      for (const Entry entry : matrix[node]) {
        if (entry.column > node) edges[index + 1].push_back({node, entry.column, entry.value});
      }
    }
  });
  eliminate(std::move(edges));
}

void GramFactor::eliminate(std::vector<Edges> edges) {
  const auto count = static_cast<int>(strips_.size());
  const auto size = static_cast<int>(slot_of_row_.size());
  diagonal_ =
      std::all_of(edges.begin(), edges.end(), [](const Edges& some) { return some.empty(); });
  if (diagonal_) {
    inverse_pivot_.assign(size, 1.0);
    return;
  }

  EliminationGraph graph(size, 1.0 + shift);
  std::vector<std::unique_ptr<Eliminator>> eliminators(count);
  std::vector<std::vector<int>> inner(count);
  std::vector<std::vector<int>> on_cut(count);
  parallel_for(count, [&](int index) {
    Strip& strip = strips_[index];
    eliminators[index] =
        std::make_unique<Eliminator>(graph, strips_[std::max(index - 1, 0)].first,
                                     strips_[std::min(index + 1, count - 1)].last, shift);
    std::vector<int> open;
    link_strip(graph, *eliminators[index], strip.first, strip.last, edges[index], edges[index + 1],
               open, on_cut[index]);
    LowerFactor columns;
    columns.reserve(2 * edges[index + 1].size());
    inner[index] = eliminate_in_pieces(*eliminators[index], open, columns);
    eliminators[index]->run(inner[index], most_degree_by_links, columns);
    strip.columns = std::move(columns);
  });
  edges.clear();
  eliminate_fronts(graph, inner, on_cut);
  inverse_pivot_ = std::move(graph.diagonal);
  for (double& pivot : inverse_pivot_) pivot = 1.0 / pivot;
}

void GramFactor::eliminate_fronts(EliminationGraph& graph,
                                  const std::vector<std::vector<int>>& inner,
                                  const std::vector<std::vector<int>>& on_cut) {
  const auto count = static_cast<int>(strips_.size());
  std::vector<int> nodes;
  std::vector<int> starts;
  for (int index = 0; index < count; ++index) {
    starts.push_back(static_cast<int>(nodes.size()));
    nodes.insert(nodes.end(), inner[index].begin(), inner[index].end());
    nodes.insert(nodes.end(), on_cut[index].begin(), on_cut[index].end());
  }
  CliqueGraph cliques(graph, nodes);
  const auto run = [&](int first, std::size_t size, int most_degree, LowerFactor& columns) {
    std::vector<int> open(size);
    std::iota(open.begin(), open.end(), first);
    FrontalEliminator(cliques, shift).run(std::move(open), most_degree, columns);
  };
  parallel_for(count, [&](int index) {
    run(starts[index], inner[index].size(), most_degree_in_strip, strips_[index].columns);
  });
  run(0, nodes.size(), std::numeric_limits<int>::max(), last_columns_);
}

// Pivots alone miss long chains of overlapping rows, so one step of inverse iteration joins them.
double GramFactor::smallest_eigenvalue() {
  if (diagonal_) return 1.0;
  std::vector<double> probe(inverse_pivot_.size());
  for (std::size_t i = 0; i < probe.size(); ++i) probe[i] = 2.0 * uniform_noise(i) - 1.0;
  solve({probe.data(), 1});
  double largest = 1.0;
  for (std::size_t i = 0; i < probe.size(); ++i) {
    largest = std::max({largest, std::abs(probe[i]), inverse_pivot_[i]});
  }
  return 1.0 / largest;
}

void GramFactor::solve(Interleaved slots) {
  if (diagonal_) return;
  const auto count = static_cast<int>(strips_.size());
  parallel_for(count, [&](int index) { strips_[index].columns.forwards(slots); });
  last_columns_.forwards(slots);
  // In parallel, mostly so that the slots stay in the cache of the thread that uses them.
  parallel_for(count, [&](int index) {
    const Strip& strip = strips_[index];
    slots.with_width([&](auto width) {
      for (std::ptrdiff_t slot = strip.first; slot < strip.last; ++slot) {
        const double inverse = inverse_pivot_[slot];
        for (int member = 0; member < width; ++member) slots.data[slot * width + member] *= inverse;
      }
    });
  });
  last_columns_.backwards(slots);
  parallel_for(count, [&](int index) { strips_[index].columns.backwards(slots); });
}

}  // namespace featinp::detail
