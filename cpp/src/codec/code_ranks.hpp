// The distinct samples of a tile, and the rank of each among them.
#pragma once

#include <algorithm>

#include "codec/sample_streams.hpp"

namespace featinp::detail {

/// A hash table with linear probing, since sorting all samples would take longer than coding them.
class CodeRanks {
 public:
  /// It stays empty if more than `most` known codes differ. `unknown` may be null.
  CodeRanks(const Code* codes, const std::uint8_t* unknown, std::int64_t count, std::size_t most,
            SampleFormat format) {
    for (std::int64_t i = 0; i < count; ++i) {
      if ((unknown != nullptr && unknown[i] != 0) || slots_[place_of(codes[i])] != 0) continue;
      if (distinct_.size() == most) {
        distinct_.clear();
        break;
      }
      distinct_.push_back(codes[i]);
      slots_[place_of(codes[i])] = static_cast<std::uint32_t>(distinct_.size());
      if (4 * distinct_.size() > slots_.size()) index(bits_ + 2);
    }
    std::sort(distinct_.begin(), distinct_.end(),
              [&](Code a, Code b) { return format.key(a) < format.key(b); });
    index(bits_);
  }

  /// Ascending.
  [[nodiscard]] const Codes& distinct() const { return distinct_; }

  /// Of an unknown sample's code, it may be any.
  [[nodiscard]] std::uint32_t rank(Code code) const {
    return std::max<std::uint32_t>(slots_[place_of(code)], 1) - 1;
  }

 private:
  /// Where the code is, or would be put.
  [[nodiscard]] std::size_t place_of(Code code) const {
    std::size_t place = (code ^ code >> 32U) * 0x9E3779B97F4A7C15U >> (64 - bits_);
    while (slots_[place] != 0 && distinct_[slots_[place] - 1] != code) {
      place = (place + 1) & (slots_.size() - 1);
    }
    return place;
  }

  void index(unsigned bits) {
    bits_ = bits;
    slots_.assign(std::size_t{1} << bits, 0);
    for (std::uint32_t i = 0; i < distinct_.size(); ++i) slots_[place_of(distinct_[i])] = i + 1;
  }

  Codes distinct_;
  unsigned bits_ = 10;
  std::vector<std::uint32_t> slots_ =
      std::vector<std::uint32_t>(std::size_t{1} << bits_);  ///< Places in `distinct_`, from 1.
};

}  // namespace featinp::detail
