#include "factor/elimination.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "factor/min_degree.hpp"

namespace featinp::detail {

Eliminator::Eliminator(EliminationGraph& graph, int first, int last)
    : graph_(graph),
      first_(first),
      marks_(last - first),
      least_degrees_(last - first),
      front_(last - first + 1) {}

void Eliminator::reserve(int node, int capacity) {
  if (free_links_ < capacity) {
    free_links_ = std::max(capacity, 4096);
    free_ = slabs_.emplace_back(new Link[free_links_]).get();
  }
  graph_.nodes[node].links = free_;
  graph_.nodes[node].capacity = capacity;
  free_ += capacity;
  free_links_ -= capacity;
}

void Eliminator::keep_only(const std::vector<int>& nodes) {
  const auto former = std::exchange(slabs_, {});
  free_links_ = 0;
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    check_interrupt_at(i, 1024);
    merge(nodes[i], /*anew=*/true);
  }
  marks_ = std::vector<Mark>();
  notes_ = std::vector<Note>();
  least_degrees_ = std::vector<int>();
  front_ = std::vector<int>();
}

void Eliminator::merge(int node, bool anew) {
  EliminationGraph::Node& target = graph_.nodes[node];
  Mark* const marks = marks_.data();
  const std::ptrdiff_t first = first_;
  int* end = front_.data();
  // Each neighbour is written, and kept if it is new, which needs no branch.
  const auto subtract = [&](double factor, const EliminationGraph::Node& source) {
    for (const Link *link = source.links, *last = link + source.degree; link != last; ++link) {
      const int other = link->node;
      Mark& own = marks[other - first];
      own.sum -= factor * link->value;
      *end = other;
      end += 1 - std::exchange(own.listed, 1);
    }
  };
  Mark& own = mark(node);
  own.listed = 1;
  subtract(-1.0, target);
  while (own.notes >= 0) {
    Note& note = notes_[own.notes];
    subtract(note.factor, graph_.nodes[note.pivot]);
    std::swap(note.next, free_note_);  // These two hand the note to the list of free ones.
    std::swap(own.notes, free_note_);
  }
  own = {};
  const auto degree = static_cast<int>(end - front_.data());
  if (anew || degree > target.capacity) reserve(node, degree);
  target.degree = degree;
  std::transform(front_.data(), end, target.links, [&](int other) {
    Mark& found = marks[other - first];
    found.listed = 0;
    return Link{std::exchange(found.sum, 0.0), other};
  });
}

bool Eliminator::is_kept(int node, const Link& link) const {
  return std::abs(link.value) >= std::min(graph_.tolerances[node], graph_.tolerances[link.node]);
}

int Eliminator::find_degree(int node) {
  merge(node, /*anew=*/false);
  const EliminationGraph::Node& found = graph_.nodes[node];
  if (graph_.tolerances.empty()) return found.degree;
  return static_cast<int>(std::count_if(found.links, found.links + found.degree,
                                        [&](const Link& link) { return is_kept(node, link); }));
}

void Eliminator::drop_small_links(int node) {
  EliminationGraph::Node& pivot = graph_.nodes[node];
  Link* out = pivot.links;
  double dropped = 0.0;
  std::for_each_n(pivot.links, pivot.degree, [&](const Link link) {
    const bool kept = is_kept(node, link);
    // All of it would keep the matrix definite, but takes twice the steps of refinement.
    const double share = std::abs(link.value) / 16 * static_cast<double>(!kept);
    graph_.diagonal[link.node] += share;
    dropped += share;
    *out = link;
    out += static_cast<int>(kept);
  });
  graph_.diagonal[node] += dropped;
  pivot.degree = static_cast<int>(out - pivot.links);
}

void Eliminator::eliminate(int node, LowerFactor& factor) {
  if (!graph_.tolerances.empty()) drop_small_links(node);
  const EliminationGraph::Node pivot = graph_.nodes[node];
  mark(node).listed = 1;
  graph_.diagonal[node] = std::max(graph_.diagonal[node], least_pivot);
  const double inverse = 1.0 / graph_.diagonal[node];
  std::for_each_n(pivot.links, pivot.degree, [&](const Link link) {
    const double entry = link.value * inverse;
    factor.add(link.node, node, entry);
    graph_.diagonal[link.node] -= entry * link.value;
    --least_degrees_[link.node - first_];
    if (pivot.degree == 1) return;
    if (free_note_ < 0) {
      free_note_ = static_cast<int>(notes_.size());
      notes_.push_back({0.0, 0, -1});
    }
    const int index = free_note_;
    free_note_ = notes_[index].next;
    notes_[index] = {entry, node, std::exchange(mark(link.node).notes, index)};
  });
}

void Eliminator::run(std::vector<int>& open, int most_degree, LowerFactor& factor) {
  const auto degree = [&](int node, int limit) {
    int& least = least_degrees_[node - first_];
    if (least <= limit) least = find_degree(node);
    return least;
  };
  eliminate_by_degree(open, most_degree, degree, [&](int node) { eliminate(node, factor); });
}

void Eliminator::admit(const std::vector<int>& nodes) {
  for (const int node : nodes) {
    const EliminationGraph::Node& own = graph_.nodes[node];
    least_degrees_[node - first_] = graph_.tolerances.empty() ? own.degree : find_degree(node);
  }
}

}  // namespace featinp::detail
