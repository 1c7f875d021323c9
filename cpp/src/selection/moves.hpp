// Replacing a point by the best candidate near it.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <vector>

#include "selection/echoes.hpp"

namespace featinp::detail {

struct MoveOptions {
  int radius;              ///< In steps of the lattice, at most 2.
  double variance_factor;  ///< For the candidates' variances, which speak against a move.
  /// All candidates are ranked with few neighbours, and the best features then judged with more.
  int neighbours_to_rank;
  int neighbours_to_judge;
  int turn;                     ///< Counts the searches, so that they look to different sides.
  const std::uint8_t* blocked;  ///< As in CandidateMaps.
  const float* point_costs;     ///< If given, a packed image of what a point costs at each pixel.
};

struct Move {
  std::int64_t target;  ///< The point itself, if nothing gains.
  double gain;
};

/// One thread's search.
class MoveFinder {
 public:
  /// Points lie on every `stride`-th row and column.
  MoveFinder(const Workbench& bench, const std::vector<Fit>& fits, const Echoes& echoes, int stride,
             const MoveOptions& options);

  Move best_for(int row);

 private:
  using Numbers = std::array<float, CandidateBlock::size>;

  /// The candidates of one feature in one slice. Their responses t and the point's coefficients c
  /// are summed over the channels.
  struct Offer {
    CandidateBlock block;
    Numbers squares;   ///< Σ t²
    Numbers products;  ///< Σ t c
    Numbers savings;
    Move best;
  };

  /// What moving to each pixel saves in the points' costs, or -∞ if it is out of reach.
  [[nodiscard]] Numbers savings_of(const CandidateBlock& block) const;
  void measure(Offer& offer) const;
  /// Finds the offer's best move, if that gains more than `least`.
  void judge(Vicinity& vicinity, double least, Offer& offer) const;

  const Workbench& bench_;
  const std::vector<Fit>& fits_;
  int stride_;
  MoveOptions options_;
  std::unique_ptr<Vicinity> rough_;
  std::unique_ptr<Vicinity> fine_;
  std::vector<Offer> offers_;
  int row_ = 0;  ///< Of the point at hand.
  double squared_coefficient_ = 0.0;
};

}  // namespace featinp::detail
