// The primal-dual active set method for numbers that must lie within intervals.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <vector>

#include "linear/outcome.hpp"

namespace featinp::detail {

struct Interval {
  double lower;
  double upper;

  /// How far a value lies outside; negative inside.
  [[nodiscard]] double excess(double value) const { return std::max(lower - value, value - upper); }
};

/// Which numbers are held at an end of their interval, as equality constraints. The *force* on one
/// is the energy's derivative by it. At the optimum none is outside, and no force pulls inwards.
class ActiveSet {
 public:
  /// A number counts as outside beyond `tolerance`, and a force as nothing below `noise`.
  ActiveSet(std::size_t size, double tolerance, double noise)
      : states_(size), tolerance_(tolerance), noise_(noise) {}

  [[nodiscard]] bool holds(std::size_t index) const { return states_[index].side != 0; }

  [[nodiscard]] double target(std::size_t index, Interval interval) const {
    return states_[index].side < 0 ? interval.lower : interval.upper;
  }

  /// Holds a number at the end that it would move to if it were let go.
  void hold_against(std::size_t index, double force) { states_[index].side = force > 0 ? -1 : 1; }

  /// Judges a free number. Returns whether it should be held. Of a patch of numbers outside only
  /// the `is_worst` are taken, since holding those draws in the rest.
  template <class IsWorst>
  bool judge_free(std::size_t index, Interval interval, double value, const IsWorst& is_worst) {
    if (!(interval.excess(value) > tolerance_)) return false;
    if (is_worst()) change(index, value < interval.lower ? -1 : 1);
    return true;
  }

  /// Judges a held number. Returns whether it should be let go.
  bool judge_held(std::size_t index, Interval interval, double value, double force);

  /// How much a force pulls a held number inwards.
  [[nodiscard]] double pull(std::size_t index, double force) const {
    return states_[index].side * force;
  }

  /// Call before each round of judgements.
  void next_round() { ++round_; }

 private:
  struct State {
    std::int8_t side = 0;
    std::uint8_t changes = 0;
  };

  void change(std::size_t index, int side);

  std::vector<State> states_;
  double tolerance_;
  double noise_;
  std::uint64_t round_ = 0;
};

/// Alternates between solve(accurate) with the set as it is, and revise(), which returns whether it
/// found anything to change. Solves are rough until the set has settled.
Outcome settle_active_set(const std::function<Outcome(bool)>& solve,
                          const std::function<bool()>& revise, int max_rounds);

}  // namespace featinp::detail
