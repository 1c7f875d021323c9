#include "factor/tangle.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/noise.hpp"

namespace featinp::detail {
namespace {

/// The largest share of an error that a rough solve may leave. Most entries are far better.
constexpr double accuracy = 1e-5;
/// Of the fill, as a share of the diagonal. With it, sparse points need no refinement.
constexpr double tolerance = 1e-6;
/// Beyond so many steps, it is quicker to factorise again.
constexpr int most_steps = 3;
/// After so many incomplete factors have failed, all fill is kept.
constexpr int most_attempts = 3;
/// Nodes that have more links even without the small ones go to dense fronts.
constexpr int most_links = 128;

bool is_small(double error) {
  return std::abs(error) <= accuracy;
}

}  // namespace

Tangle::Tangle(const StripElimination& elimination, const std::vector<int>& starts)
    : nodes_(elimination.left()), diagonal_(nodes_.size()) {
  const EliminationGraph& graph = elimination.graph();
  const auto size = static_cast<int>(nodes_.size());
  std::vector<int> index_of(graph.nodes.size());
  for (int i = 0; i < size; ++i) {
    index_of[nodes_[i]] = i;
    diagonal_[i] = std::max(graph.diagonal[nodes_[i]], least_pivot);
  }
  links_ = SparseRows(size, size, [&](int i, Entries& entries) {
    const EliminationGraph::Node& node = graph.nodes[nodes_[i]];
    std::for_each_n(node.links, node.degree, [&](const Link& link) {
      entries.push_back({index_of[link.node], link.value});
    });
  });
  choose_strips(starts);
}

// Strips are joined where they have become small, or where fill reaches across one.
void Tangle::choose_strips(const std::vector<int>& starts) {
  constexpr int least_nodes = 256;
  const auto size = static_cast<int>(nodes_.size());
  starts_ = {0};
  int scanned = 0;
  int reached = 0;
  for (const int start : starts) {
    const auto cut =
        static_cast<int>(std::lower_bound(nodes_.begin(), nodes_.end(), start) - nodes_.begin());
    for (; scanned < starts_.back(); ++scanned) {
      for (const Entry entry : links_[scanned]) reached = std::max(reached, entry.column);
    }
    if (cut > reached && std::min(cut - starts_.back(), size - cut) >= least_nodes)
      starts_.push_back(cut);
  }
  starts_.push_back(size);
}

void Tangle::factorise() {
  std::vector<double> tolerances(diagonal_);
  for (double& each : tolerances) each *= tolerance;
  for (int attempt = 0; attempt < most_attempts; ++attempt) {
    factorise_with(tolerances);
    const std::vector<double> error = error_left();
    if (std::all_of(error.begin(), error.end(), is_small)) return;
    for (std::size_t i = 0; i < error.size(); ++i) {
      if (!is_small(error[i])) tolerances[i] = 0.0;
    }
  }
  factorise_with({});
  steps_ = 0;
}

void Tangle::factorise_with(const std::vector<double>& tolerances) {
  const auto edges_from = [&](int first, int last) { return edges_of(links_, first, last); };
  factor_ = {};
  StripElimination elimination({starts_, edges_from}, {diagonal_, tolerances, {}},
                               tolerances.empty() ? 0 : most_links);
  if (!tolerances.empty()) elimination.eliminate_cuts();
  elimination.eliminate_fronts();
  factor_ = std::move(elimination).finish();
}

std::vector<double> Tangle::error_left() {
  b_.assign(nodes_.size(), 0.0);
  x_.resize(nodes_.size());
  change_.resize(nodes_.size());
  for (std::size_t i = 0; i < x_.size(); ++i) x_[i] = 2.0 * uniform_noise(i) - 1.0;
  for (steps_ = 0; steps_ < most_steps && !std::all_of(x_.begin(), x_.end(), is_small); ++steps_)
    refine(1);
  return x_;
}

void Tangle::refine(int members) {
  const Interleaved change{change_.data(), members};
  for_blocks(links_.rows(), [&](int first, int last) {
    change.with_width([&](auto width) {
      const double* const x = x_.data();
      for (std::ptrdiff_t i = first; i < last; ++i) {
        double sums[width];
        for (int m = 0; m < width; ++m)
          sums[m] = b_[i * width + m] - diagonal_[i] * x[i * width + m];
        for (const Entry entry : links_[static_cast<int>(i)]) {
          FEATINP_SIMD
          for (int m = 0; m < width; ++m)
            sums[m] -= entry.value * x[std::ptrdiff_t{entry.column} * width + m];
        }
        for (int m = 0; m < width; ++m) change.data[i * width + m] = sums[m];
      }
    });
  });
  factor_.solve(change);
  const auto size = static_cast<std::ptrdiff_t>(nodes_.size()) * change.width();
  std::transform(x_.begin(), x_.begin() + size, change_.begin(), x_.begin(), std::plus<>());
}

void Tangle::write_inverse_pivots(std::vector<double>& inverse_pivots) const {
  for (std::size_t i = 0; i < nodes_.size(); ++i)
    inverse_pivots[nodes_[i]] = factor_.inverse_pivots[i];
}

void Tangle::solve(Interleaved slots, bool rough) {
  const std::size_t width = slots.width();
  for (std::vector<double>* vector : {&b_, &x_, &change_})
    vector->resize(std::max(vector->size(), nodes_.size() * width));
  for (std::size_t i = 0; i < nodes_.size(); ++i) {
    for (std::size_t m = 0; m < width; ++m)
      b_[i * width + m] = x_[i * width + m] = slots.data[nodes_[i] * width + m];
  }
  factor_.solve({x_.data(), slots.members});
  for (int step = 1; step < (rough ? steps_ : 2 * steps_); ++step) refine(slots.members);
}

void Tangle::write_solution(Interleaved slots) const {
  const std::size_t width = slots.width();
  for (std::size_t i = 0; i < nodes_.size(); ++i) {
    for (std::size_t m = 0; m < width; ++m) slots.data[nodes_[i] * width + m] = x_[i * width + m];
  }
}

}  // namespace featinp::detail
