#pragma once

#include <cstddef>
#include <numeric>
#include <vector>

#include "base/execution.hpp"

namespace featinp::detail {

/// A stable counting sort of the indices [0, count): those with key k are
/// items[start[k]] up to items[start[k + 1]].
struct Buckets {
  std::vector<int> start;
  std::vector<int> items;

  template <class Key>
  Buckets(int count, std::size_t keys, const Key& key) : start(keys + 2, 0), items(count) {
    for (int i = 0; i < count; ++i) ++start[key(i) + 2];
    check_interrupt();
    std::partial_sum(start.begin(), start.end(), start.begin());
    for (int i = 0; i < count; ++i) {
      check_interrupt_at(i);
      items[start[key(i) + 1]++] = i;
    }
    start.pop_back();
  }
};

}  // namespace featinp::detail
