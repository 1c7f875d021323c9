#pragma once

#include <cstddef>
#include <vector>

#include "base/execution.hpp"

namespace featinp::detail {

/// Calls eliminate(node) on those of `open` whose degree is, or becomes, at most
/// `most_degree`, and leaves the others in it. A negative degree marks a node that has gone with
/// another. Sweeps with a rising limit come close to the minimum-degree order, without a queue.
/// degree(node, limit) may understate a degree, as long as it stays above the limit.
template <class Degree, class Eliminate>
void eliminate_by_degree(std::vector<int>& open, int most_degree, const Degree& degree,
                         const Eliminate& eliminate) {
  for (int limit = 2; !open.empty() && limit <= most_degree;) {
    std::size_t kept = 0;
    for (std::size_t i = 0; i < open.size(); ++i) {
      check_interrupt_at(i, 1024);
      const int node = open[i];
      const int neighbours = degree(node, limit);
      if (neighbours > limit) {
        open[kept++] = node;
      } else if (neighbours >= 0) {
        eliminate(node);
      }
    }
    if (kept >= open.size() * 7 / 8) limit += 1 + limit / 6;
    open.resize(kept);
  }
}

}  // namespace featinp::detail
