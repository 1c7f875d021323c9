#include "factor/elimination.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "factor/min_degree.hpp"

namespace featinp::detail {

Link* EliminationGraph::drop_small(int node, Link* first, const Link* last) {
  const double own = tolerances[node];
  double dropped = 0.0;
  Link* out = first;
  for (; first != last; ++first) {
    const double size = std::abs(first->value);
    const bool kept = size >= std::min(own, tolerances[first->node]);
    dropped += size * static_cast<double>(!kept);
    *out = *first;
    out += static_cast<int>(kept);
  }
  // All of it would keep the matrix definite, but takes twice the steps of refinement.
  diagonal[node] += dropped / 16;
  return out;
}

Eliminator::Eliminator(EliminationGraph& graph, int first, int last)
    : graph_(graph), first_(first), marks_(last - first) {}

void Eliminator::reserve(int node, int capacity) {
  if (free_links_ < capacity) {
    free_links_ = std::max(capacity, 4096);
    free_ = slabs_.emplace_back(new Link[free_links_]).get();
  }
  EliminationGraph::Node& target = graph_.nodes[node];
  std::copy_n(target.links, target.degree, free_);
  target.links = free_;
  target.capacity = capacity;
  free_ += capacity;
  free_links_ -= capacity;
}

void Eliminator::keep_only(const std::vector<int>& nodes) {
  const auto former = std::exchange(slabs_, {});
  free_links_ = 0;
  for (const int node : nodes) reserve(node, graph_.nodes[node].degree);
  marks_ = std::vector<Mark>();
}

// The loops write each link and then decide whether to keep it, which needs no branch.
void Eliminator::update(int place, double inverse_pivot) {
  const auto size = static_cast<int>(front_.size());
  const int node = front_[place];
  const auto change = [=, value = column_[place], column = column_.data()](int other) {
    return value * column[other] * inverse_pivot;
  };
  EliminationGraph::Node& target = graph_.nodes[node];
  const std::size_t visit = ++visit_;
  mark(node).visit = visit;
  graph_.diagonal[node] -= change(place);

  const int most = target.degree + size - 2;
  if (target.capacity < most) reserve(node, most + most / 2);
  Link* out = target.links;
  for (const Link *old = out, *end = out + target.degree; old != end; ++old) {
    Mark& other = mark(old->node);
    other.visit = visit;
    *out = {old->value - change(other.place), old->node};
    out += static_cast<int>(other.place != 1);
  }
  Link* const fill = out;
  for (int other = 2; other < size; ++other) {
    *out = {-change(other), front_[other]};
    out += static_cast<int>(mark(front_[other]).visit != visit);
  }
  if (!graph_.tolerances.empty()) out = graph_.drop_small(node, fill, out);
  target.degree = static_cast<int>(out - target.links);
}

void Eliminator::eliminate(int node, LowerFactor& factor) {
  const EliminationGraph::Node& pivot = graph_.nodes[node];
  const int size = pivot.degree + 2;
  front_.resize(size);
  column_.resize(size);
  column_[0] = column_[1] = 0.0;
  mark(node).place = 1;
  for (int place = 2; place < size; ++place) {
    front_[place] = pivot.links[place - 2].node;
    column_[place] = pivot.links[place - 2].value;
    mark(front_[place]).place = place;
  }
  graph_.diagonal[node] = std::max(graph_.diagonal[node], least_pivot);
  const double inverse = 1.0 / graph_.diagonal[node];
  for (int place = 2; place < size; ++place) {
    factor.add(front_[place], node, column_[place] * inverse);
    update(place, inverse);
  }
  for (int place = 2; place < size; ++place) mark(front_[place]).place = 0;
}

void Eliminator::run(std::vector<int>& open, int most_degree, LowerFactor& factor) {
  eliminate_by_degree(
      open, most_degree, [&](int node) { return graph_.nodes[node].degree; },
      [&](int node) { eliminate(node, factor); });
}

}  // namespace featinp::detail
