// The integers of a predicted tile, and rows of them.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

#include "base/simd.hpp"
#include "codec/sample_format.hpp"

namespace featinp::detail {

/// An integer modulo 2³². Where it has a sign, that is two's complement.
using Word = std::uint32_t;

inline Word size_of(Word word) {
  return std::min(word, 0 - word);
}

inline Word shifted_down(Word word, int bits) {
  return static_cast<Word>(static_cast<std::int32_t>(word) >> bits);
}

/// 2·⌊log₂ n⌋ plus the second bit of n, for n > 0. Above 2²⁴ it may be one more, unless the
/// third bit is 0.
inline Word half_octaves(Word n) {
  const auto bits = same_bits<Word>(static_cast<float>(static_cast<std::int32_t>(n)));
  return (bits >> 22U & 0x1FFU) - 2 * 127;
}

/// Calls visit(x) from 0 up to the first multiple of `lanes` that is not below `width`.
template <class Visit>
void for_lanes(int width, const Visit& visit) {
  for (std::ptrdiff_t x = 0; x < width; x += lanes) {
    FEATINP_SIMD
    for (int i = 0; i < lanes; ++i) visit(x + i);
  }
}

/// For slices, rows and columns.
using Triple = std::array<int, 3>;

inline std::int64_t product(const Triple& extents) {
  return std::int64_t{extents[0]} * extents[1] * extents[2];
}

/// Rows in borrowed memory. Each has room for `for_lanes`, and `margin` more words on either side.
/// The lanes beyond a row's end may hold anything, and no result depends on them.
class WordRows {
 public:
  static constexpr int margin = 3;

  WordRows() = default;
  WordRows(Word* memory, const Triple& extents)
      : first_(memory + gap), pitch_(pitch_for(extents)), slice_pitch_(pitch_ * extents[1]) {}

  static std::size_t words(const Triple& extents) {
    return pitch_for(extents) * extents[0] * extents[1] + gap;
  }

  [[nodiscard]] Word* row(int z, int y) const { return first_ + z * slice_pitch_ + y * pitch_; }
  [[nodiscard]] std::ptrdiff_t pitch() const { return pitch_; }

  /// Every `steps`-th slice and row, from the slice `z` and the row `y` on.
  [[nodiscard]] WordRows every(const Triple& steps, int z = 0, int y = 0) const {
    WordRows some = *this;
    some.first_ = row(z, y);
    some.slice_pitch_ *= steps[0];
    some.pitch_ *= steps[1];
    return some;
  }

 private:
  static constexpr int gap = 8;
  static std::ptrdiff_t pitch_for(const Triple& extents) {
    return round_up(extents[2], lanes) + gap;
  }

  Word* first_ = nullptr;
  std::ptrdiff_t pitch_ = 0;
  std::ptrdiff_t slice_pitch_ = 0;
};

inline void set_margins(Word* row, int width, Word before, Word after) {
  for (int i = 0; i < WordRows::margin; ++i) {
    row[i - WordRows::margin] = before;
    row[width + i] = after;
  }
}

}  // namespace featinp::detail
