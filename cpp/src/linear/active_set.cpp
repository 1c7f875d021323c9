#include "linear/active_set.hpp"

#include <cmath>

#include "base/noise.hpp"

namespace featinp::detail {

// Changing all at once can cycle. So a number that keeps changing then does so only by chance.
void ActiveSet::change(std::size_t index, int side) {
  constexpr int changes_at_once = 8;
  constexpr int most_counted = 60;
  State& state = states_[index];
  if (state.changes >= changes_at_once && uniform_noise(round_ << 40U ^ index) < 0.5) return;
  state.side = static_cast<std::int8_t>(side);
  if (state.changes < most_counted) ++state.changes;
}

bool ActiveSet::judge_held(std::size_t index, Interval interval, double value, double force) {
  if (interval.lower == interval.upper) return false;
  const State state = states_[index];
  // Constraints that contradict each other are met by least squares, and their forces mean nothing.
  const double beyond = state.side * (value - target(index, interval));
  // A number that rounding alone moves in and out needs a larger force each time.
  const bool pulled_in = pull(index, force) > std::ldexp(noise_, state.changes / 2);
  if (!(std::abs(beyond) > tolerance_ ? beyond < 0 : pulled_in)) return false;
  change(index, 0);
  return true;
}

Outcome settle_active_set(const std::function<Outcome(bool)>& solve,
                          const std::function<bool()>& revise, int max_rounds) {
  Outcome total{Status::iteration_limit};
  for (bool accurate = false; total.steps < max_rounds;) {
    ++total.steps;
    const Outcome last = solve(accurate);
    total.iterations += last.iterations;
    const bool changed = revise();
    if (accurate && !changed) return {last.status, total.iterations, total.steps};
    accurate = !changed;
  }
  return total;
}

}  // namespace featinp::detail
