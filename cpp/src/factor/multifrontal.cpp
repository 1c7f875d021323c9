#include "factor/multifrontal.hpp"

#include <algorithm>
#include <utility>

#include "factor/min_degree.hpp"

namespace featinp::detail {

CliqueGraph::CliqueGraph(EliminationGraph& graph, const std::vector<int>& nodes)
    : vertices(nodes.size()), diagonal(graph.diagonal) {
  std::vector<int> vertex_of(graph.nodes.size());
  const auto count = static_cast<int>(nodes.size());
  for (int i = 0; i < count; ++i) vertex_of[nodes[i]] = i;
  for (int i = 0; i < count; ++i) {
    check_interrupt_at(i, 4096);
    const EliminationGraph::Node& node = graph.nodes[nodes[i]];
    vertices[i] = {nodes[i], node.links, node.degree, node.degree, {}};
    std::for_each_n(node.links, node.degree, [&](Link& link) { link.node = vertex_of[link.node]; });
  }
}

void FrontalEliminator::collect_front(int pivot) {
  const auto include = [&](int vertex) {
    if (std::exchange(marks_[vertex].place, 0) < 0) front_.push_back(vertex);
  };
  const CliqueGraph::Vertex& centre = graph_.vertices[pivot];
  front_.clear();
  include(pivot);
  std::for_each_n(centre.links, centre.link_count, [&](const Link& link) { include(link.node); });
  for (const auto& clique : centre.cliques) {
    for (const int member : clique->members) include(member);
  }
  for (const int vertex : front_) {
    for (const auto& clique : graph_.vertices[vertex].cliques) {
      if (clique->in_front++ == 0) touched_.push_back(clique);
    }
  }
}

int FrontalEliminator::order_front() {
  const auto size = static_cast<int>(front_.size());
  int pivots = 0;
  for (int& index : front_) {
    check_interrupt_at(&index - front_.data(), 1024);
    CliqueGraph::Vertex& vertex = graph_.vertices[index];
    auto outside = static_cast<int>(
        std::count_if(vertex.links, vertex.links + vertex.link_count,
                      [&](const Link& link) { return marks_[link.node].place < 0; }));
    for (const auto& clique : vertex.cliques) outside += clique->outside_front();
    vertex.degree = std::min(vertex.degree, outside) + size;
    if (outside == 0 && marks_[index].open) std::swap(front_[pivots++], index);
  }
  // With the members of all cliques in one order, adding them runs down the front's columns.
  std::sort(front_.begin() + pivots, front_.end());
  for (int place = 0; place < size; ++place) {
    marks_[front_[place]].place = place;
    int& degree = graph_.vertices[front_[place]].degree;
    degree = place < pivots ? -1 : degree - pivots - 1;
  }
  return pivots;
}

void FrontalEliminator::assemble(Front& matrix) {
  const auto absorbed = [](const auto& clique) { return clique->outside_front() == 0; };
  for (const int index : front_) {
    CliqueGraph::Vertex& vertex = graph_.vertices[index];
    const int place = marks_[index].place;
    check_interrupt_at(place, 1024);
    const Link* end = vertex.links + std::exchange(vertex.link_count, 0);
    for (const Link* link = vertex.links; link != end; ++link) {
      const int other = marks_[link->node].place;
      if (other < 0) vertex.links[vertex.link_count++] = *link;
      if (other > place) matrix.at(other, place) += link->value;
    }
    auto& cliques = vertex.cliques;
    cliques.erase(std::remove_if(cliques.begin(), cliques.end(), absorbed), cliques.end());
  }
  for (const auto& clique : touched_) {
    if (absorbed(clique)) {
      places_.clear();
      for (const int member : clique->members) places_.push_back(marks_[member].place);
      matrix.add(clique->triangle, places_);
    }
    clique->in_front = 0;
  }
  touched_.clear();
}

void FrontalEliminator::eliminate(int pivot, LowerFactor& factor) {
  collect_front(pivot);
  const int count = order_front();
  Front matrix(static_cast<int>(front_.size()), count);
  assemble(matrix);
  std::vector<int>& nodes = matrix.panel.rows;
  for (std::size_t place = 0; place < front_.size(); ++place) {
    nodes[place] = graph_.vertices[front_[place]].node;
    marks_[front_[place]].place = -1;
  }
  for (int i = 0; i < count; ++i) matrix.at(i, i) += graph_.diagonal[nodes[i]];
  const std::vector<double> pivots = matrix.eliminate();
  for (int i = 0; i < count; ++i) graph_.diagonal[nodes[i]] = pivots[i];
  factor.add(std::move(matrix.panel));

  const auto fill = std::make_shared<Clique>(
      Clique{{front_.begin() + count, front_.end()}, std::move(matrix.rest)});
  for (const int member : fill->members) graph_.vertices[member].cliques.push_back(fill);
}

void FrontalEliminator::run(std::vector<int> open, int most_degree, LowerFactor& factor) {
  for (const int vertex : open) marks_[vertex].open = true;
  eliminate_by_degree(
      open, most_degree, [&](int vertex, int /*limit*/) { return graph_.vertices[vertex].degree; },
      [&](int vertex) { eliminate(vertex, factor); });
}

}  // namespace featinp::detail
