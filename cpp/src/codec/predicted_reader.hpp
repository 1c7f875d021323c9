// Decoding a predicted tile.
#pragma once

#include "codec/passes.hpp"
#include "codec/sample_format.hpp"
#include "codec/sample_streams.hpp"
#include "codec/word_block.hpp"

namespace featinp::detail {

/// Holds them as words, and converts a row when it is asked for. Slices lie below each other.
class PredictedSamples {
 public:
  /// `unknown` is empty, or not zero for each sample that is left out. Throws FormatError.
  PredictedSamples(ByteSpan plain, ByteSpan tokens, const Triple& box, int channels,
                   SampleFormat format, const Flags& unknown);

  [[nodiscard]] bool is_exact() const { return is_exact_; }

  /// Unless it is exact. `low` is the file's.
  void values(int channel, int y, double low, double* out) const;

  /// If it is exact.
  void codes(int channel, int y, Code* out) const;

 private:
  template <class Visit>
  void for_words(int plane, int y, const Visit& visit) const;

  Triple box_;
  TurnedBox turned_;
  int channels_;
  SampleFormat format_;
  bool is_exact_;
  Codes table_;  ///< If the words are ranks.
  unsigned zeros_ = 0;
  double unit_ = 0;
  WordBlock block_;
  std::vector<WordRows> planes_;
};

}  // namespace featinp::detail
