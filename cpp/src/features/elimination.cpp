#include "features/elimination.hpp"

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <utility>

#include "base/execution.hpp"

namespace featinp::detail {

Eliminator::Eliminator(EliminationGraph& graph, int first, int last, double least_pivot)
    : graph_(graph), first_(first), least_pivot_(least_pivot), marks_(last - first) {}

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

// The loops write each link and then decide whether to keep it, which needs no branch.
template <class Change>
void Eliminator::update(int node, int kept, const Change& change) {
  const auto size = static_cast<int>(front_.size());
  EliminationGraph::Node& target = graph_.nodes[node];
  const std::size_t visit = ++visit_;
  mark(node).visit = visit;
  graph_.diagonal[node] -= change(mark(node).place);

  const int most = target.degree + size - kept;
  if (target.capacity < most) reserve(node, most + most / 2);
  Link* out = target.links;
  for (const Link *old = out, *end = out + target.degree; old != end; ++old) {
    Mark& other = mark(old->node);
    other.visit = visit;
    *out = {old->value - change(other.place), old->node};
    out += static_cast<int>(other.place == 0) | static_cast<int>(other.place >= kept);
  }
  for (int place = kept; place < size; ++place) {
    *out = {-change(place), front_[place]};
    out += static_cast<int>(mark(front_[place]).visit != visit);
  }
  target.degree = static_cast<int>(out - target.links);
}

void Eliminator::eliminate_one(int node, std::vector<FactorEntry>& entries) {
  const EliminationGraph::Node& pivot = graph_.nodes[node];
  const int size = pivot.degree + 2;
  front_.resize(size);
  column_.resize(size);
  front_[1] = node;
  column_[0] = column_[1] = 0.0;
  mark(node) = {0, 1, false};
  for (int place = 2; place < size; ++place) {
    front_[place] = pivot.links[place - 2].node;
    column_[place] = pivot.links[place - 2].value;
    mark(front_[place]).place = place;
  }
  graph_.diagonal[node] = std::max(graph_.diagonal[node], least_pivot_);
  const double inverse = 1.0 / graph_.diagonal[node];
  for (int place = 2; place < size; ++place) {
    const double value = column_[place];
    entries.push_back({front_[place], node, value * inverse});
    update(front_[place], 2,
           [=, column = column_.data()](int other) { return value * column[other] * inverse; });
  }
  for (int place = 2; place < size; ++place) mark(front_[place]).place = 0;
}

// Neighbours with no neighbours of their own outside the front go at the same time, as one dense
// block. Where the graph has filled in, this saves most of the passes over the lists.
void Eliminator::eliminate_group(int node, std::vector<FactorEntry>& entries) {
  const auto links_of = [&](int index) {
    return std::pair(graph_.nodes[index].links,
                     graph_.nodes[index].links + graph_.nodes[index].degree);
  };
  const int degree = graph_.nodes[node].degree;
  front_ = {-1, node};
  for (auto [link, end] = links_of(node); link != end; ++link) front_.push_back(link->node);
  const auto size = static_cast<int>(front_.size());
  for (int place = 1; place < size; ++place) mark(front_[place]).place = place;
  constexpr int most_at_once = 128;  // Bounds the time between polls.
  int kept = 2;
  for (int place = 2; place < size && kept <= most_at_once; ++place) {
    const int other = front_[place];
    if (!mark(other).open || graph_.nodes[other].degree > degree) continue;
    const auto [begin, end] = links_of(other);
    if (std::all_of(begin, end, [&](const Link& link) { return mark(link.node).place != 0; })) {
      std::swap(front_[kept++], front_[place]);
    }
  }
  for (int place = 1; place < size; ++place) mark(front_[place]).place = place;

  // Column k - 1 belongs to place k, and ends up as that of L times the root of its pivot.
  Eigen::MatrixXd panel = Eigen::MatrixXd::Zero(size, kept - 1);
  for (int k = 1; k < kept; ++k) {
    const int current = front_[k];
    auto column = panel.col(k - 1);
    for (auto [link, end] = links_of(current); link != end; ++link) {
      if (mark(link->node).place > k) column[mark(link->node).place] = link->value;
    }
    column[k] = graph_.diagonal[current];
    column.tail(size - k).noalias() -=
        panel.bottomLeftCorner(size - k, k - 1) * panel.row(k).head(k - 1).transpose();
    graph_.diagonal[current] = std::max(column[k], least_pivot_);
    for (int place = k + 1; place < size; ++place) {
      entries.push_back({front_[place], current, column[place] / graph_.diagonal[current]});
    }
    column /= std::sqrt(graph_.diagonal[current]);
    mark(current).open = false;
  }
  constexpr int batch = 32;
  Eigen::MatrixXd changes(size, batch);
  for (int first = kept; first < size; first += batch) {
    check_interrupt();
    const int count = std::min(batch, size - first);
    changes.leftCols(count).noalias() = panel * panel.middleRows(first, count).transpose();
    for (int i = 0; i < count; ++i) {
      update(front_[first + i], kept,
             [column = &changes(0, i)](int other) { return column[other]; });
    }
  }
  for (int place = kept; place < size; ++place) mark(front_[place]).place = 0;
}

// Sweeps with a rising limit on the degree come close to the minimum-degree order, without a queue.
void Eliminator::run(std::vector<int>& open, int most_degree, std::vector<FactorEntry>& entries) {
  constexpr int most_degree_alone = 16;
  for (const int node : open) mark(node).open = true;
  for (int limit = 2; !open.empty() && limit <= most_degree;) {
    std::size_t kept = 0;
    for (std::size_t i = 0; i < open.size(); ++i) {
      check_interrupt_at(i, 1024);
      const int node = open[i];
      const int degree = graph_.nodes[node].degree;
      if (!mark(node).open) continue;
      if (degree > limit) {
        open[kept++] = node;
      } else if (degree > most_degree_alone) {
        eliminate_group(node, entries);
      } else {
        eliminate_one(node, entries);
      }
    }
    if (kept >= open.size() * 7 / 8) limit += 1 + limit / 6;
    open.resize(kept);
  }
  open.erase(std::remove_if(open.begin(), open.end(), [&](int node) { return !mark(node).open; }),
             open.end());
}

}  // namespace featinp::detail
