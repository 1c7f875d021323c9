#pragma once

#include <algorithm>

#include "featinp/solve.hpp"

namespace featinp::detail {

struct Outcome {
  Status status = Status::converged;
  int iterations = 0;
  int steps = 0;
};

/// For solves that run side by side, such as those of the channels.
inline Outcome worse_of(const Outcome& a, const Outcome& b) {
  return {std::max(a.status, b.status), std::max(a.iterations, b.iterations),
          std::max(a.steps, b.steps)};
}

}  // namespace featinp::detail
