// Kačanov iteration: freeze L(u), solve the linear problem, repeat.
#pragma once

#include <functional>

#include "base/plane.hpp"
#include "linear/outcome.hpp"

namespace featinp::detail {

/// Moves u towards the solution of the problem frozen at u, and returns the iterations it took.
using KacanovStep = std::function<int()>;

/// Repeats the step, with Anderson acceleration. `tolerance` is a share of `range`.
///
/// It has converged if a step changes no pixel by more than the tolerance. But on photographs EED
/// has isolated spots that never settle, where the smoothed gradient, and with it the tensor's
/// direction, keeps flipping. So it has also converged once the mean step has fallen to
/// 30 · tolerance of the first and has stopped falling fast. If the acceleration gets no further,
/// damped steps take over, and the test is applied to their average, in which the flips cancel.
template <class Real>
Outcome kacanov(const KacanovStep& step, double tolerance, double range, int max_steps,
                Planes<Real>& u);

}  // namespace featinp::detail
