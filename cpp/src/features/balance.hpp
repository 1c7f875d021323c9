#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <vector>

namespace featinp::detail {

/// Splits a list into `count` parts of about equal `work`, each with at least `least` items, which
/// the count must allow. Returns the first item of each part, and then the size of the list.
inline std::vector<int> balanced_parts(std::vector<std::int64_t> work, int count, int least) {
  const auto size = static_cast<int>(work.size());
  std::partial_sum(work.begin(), work.end(), work.begin());
  std::vector<int> starts{0};
  for (int part = 1; part < count; ++part) {
    const auto last = std::lower_bound(work.begin(), work.end(), work.back() / count * part);
    starts.push_back(std::clamp(static_cast<int>(last - work.begin()) + 1, starts.back() + least,
                                size - (count - part) * least));
  }
  starts.push_back(size);
  return starts;
}

}  // namespace featinp::detail
