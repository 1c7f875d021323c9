// The memory that the passes of a predicted tile use in turn.
#pragma once

#include "codec/pass_model.hpp"
#include "codec/word_block.hpp"

namespace featinp::detail {

/// Has room for the traces, and gives the caller `Arrays` of fresh samples and `Lines` of a row.
template <int Arrays, int Lines>
class PassMemory {
 public:
  PassMemory(const Triple& extents, int planes, WordBlock& block) {
    const Triple line{1, 1, extents[2]};
    for (Word*& row : lines) row = block.take_rows(line).row(0, 0);
    zeros_ = block.take_rows(line).row(0, 0);
    all_known_ = block.take_rows(line).every({0, 0, 0});
    std::fill_n(zeros_, round_up(extents[2], lanes), 0);
    std::fill_n(all_known_.row(0, 0), round_up(extents[2], lanes), ~Word{0});
    for (int i = 0; i < trace_arrays(planes); ++i) traces_[i] = block.take(array_words(extents));
    for (Word*& array : arrays) array = block.take(array_words(extents));
  }

  /// What it takes from the block.
  static std::size_t words(const Triple& extents, int planes) {
    return (Lines + 2) * WordRows::words({1, 1, extents[2]}) +
           (Arrays + trace_arrays(planes)) * array_words(extents);
  }

  /// As many rows as there may be, with all bits in each word.
  [[nodiscard]] const WordRows& all_known() const { return all_known_; }

  [[nodiscard]] History history(const Pass& pass, std::size_t plane) const {
    const auto traces = [&](std::size_t of) {
      return Traces{{traces_[of % 2 * 2], pass.fresh}, {traces_[of % 2 * 2 + 1], pass.fresh}};
    };
    return {pass.fresh, traces(plane), plane > 0 ? std::optional(traces(plane - 1)) : std::nullopt,
            zeros_};
  }

  std::array<Word*, Arrays> arrays{};
  std::array<Word*, Lines> lines{};

 private:
  static int trace_arrays(int planes) { return planes > 1 ? 4 : 2; }

  static std::size_t array_words(const Triple& extents) {
    std::size_t most = 0;
    for (const int axis : {0, 1, 2}) {
      most = std::max(most, WordRows::words(Pass::ending_with(extents, {1, 1, 1}, axis).fresh));
    }
    return most;
  }

  Word* zeros_;
  WordRows all_known_;
  std::array<Word*, 4> traces_{};
};

}  // namespace featinp::detail
