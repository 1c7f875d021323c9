// The encoder's choices for a predicted tile, each made from a sample of it.
#pragma once

#include "codec/pass_model.hpp"

namespace featinp::detail {

struct FitEffort {
  int pairs;   ///< So many of `pair_offsets` are used,
  int echoes;  ///< and so many of `echo_offsets`.
  int share;   ///< One sample in so many is looked at.
  double
      least_gain;  ///< A weight must take this share off the squared misses, to be worth its time.
};

inline constexpr FitEffort quick_fit{6, 8, 40, 0.005};
inline constexpr FitEffort thorough_fit{pair_offsets.size(), echo_offsets.size(), 2, 0};

/// About the bits that a pass would take for each sample, but for a constant. `plane` has the
/// original samples that the pass ends with.
double cost_of_halving(const WordRows& plane, const Triple& extents, int axis, int shift,
                       const FitEffort& effort);

/// For passes too small to pay for their own: a cubic, and a scale that suits most fields.
PassWeights usual_weights(int shift);

/// Weighted least squares on runs of fresh samples. A rough place has a low weight, since bits grow
/// only with the logarithm of a miss.
class PassFit {
 public:
  /// `known` has all bits for each sample that counts.
  PassFit(const Pass& pass, const WordRows& known, int shift, const FitEffort& effort);

  [[nodiscard]] PairFilter pairs(const OldSamples& old, const WordRows& samples) const;

  /// The details in `history` must be about those that a decoder will have.
  [[nodiscard]] EchoFilter echoes(const History& history, const WordRows& samples,
                                  const WordRows& guesses, const WordRows& roughness) const;

  [[nodiscard]] ScaleWeights scale(const History& history, const WordRows& misses,
                                   const WordRows& roughness) const;

 private:
  template <class Describe>
  auto gather(int terms, const Describe& describe) const;

  Pass pass_;
  WordRows known_;
  int shift_;
  FitEffort effort_;
  std::vector<Triple> runs_;  ///< Where each begins.
};

}  // namespace featinp::detail
