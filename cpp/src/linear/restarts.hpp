#pragma once

#include "linear/krylov.hpp"

namespace featinp::detail {

/// Improves `correction` from zero, for a residual of unit norm. Returns the iterations it took.
using KrylovCycle =
    std::function<int(const Vector& residual, KrylovLimits limits, Vector& correction)>;

/// Repeats the cycle on the true residual for as long as that pays.
KrylovResult restarted(const KrylovCycle& cycle, const LinearMap& matrix, const Vector& rhs,
                       KrylovLimits limits);

}  // namespace featinp::detail
