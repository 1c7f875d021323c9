// The parts that the models are made of. All numbers are those of docs/fip-coding.md.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

#include "codec/logistic.hpp"
#include "codec/range_coder.hpp"

namespace featinp::detail {

/// The share of ones among the bits of one context, with older bits fading.
class Counter {
 public:
  template <class Coder>
  bool code(Coder& coder, bool bit) {
    bit = coder.code(bit, probability());
    learn(bit, 4096);
    return bit;
  }

  /// In units of 2⁻¹⁶.
  [[nodiscard]] int probability() const { return std::max(share_ >> 12U, 1); }

  /// The logarithm of the odds, which is 0 until a bit has been seen.
  [[nodiscard]] Integer evidence() const {
    static constexpr auto table = [] {
      std::array<std::int16_t, 4096> odds{};
      for (Integer i = 0; i < 4096; ++i) {
        odds[i] = static_cast<std::int16_t>(fixed_log(2 * i + 1) - fixed_log(8191 - 2 * i));
      }
      return odds;
    }();
    return seen_ > 0 ? table[share_ >> 16U] : 0;
  }

  void learn(bool bit, int memory = 256) {
    const int gap = ((bit ? (1 << 28U) - 1 : 0) - share_) * 2;
    // Most bits come after the memory is full, and a division by a constant is quick.
    share_ += seen_ >= memory ? gap / (2 * memory + 1) : gap / (2 * ++seen_ + 1);
  }

 private:
  int share_ = 1 << 27U;
  int seen_ = 0;
};

/// Codes a bit by a regression whose first inputs are the evidence of some counters.
template <class Coder, std::size_t Size, std::size_t Counters>
bool code_mixed(Coder& coder, bool bit, Regression<Size>& regression,
                const std::array<Counter*, Counters>& counters,
                typename Regression<Size>::Inputs inputs) {
  for (std::size_t i = 0; i < Counters; ++i) inputs[i] = counters[i]->evidence();
  bit = regression.code(coder, bit, inputs);
  for (Counter* counter : counters) counter->learn(bit);
  return bit;
}

/// The most significant bit first.
template <class Coder>
Integer code_raw(Coder& coder, Integer number, int bits) {
  Integer coded = 0;
  while (bits-- > 0) coded = 2 * coded + (coder.code((number >> bits & 1) != 0, even_odds) ? 1 : 0);
  return coded;
}

/// A number from 1 up: its length, by longer(k, bit) for whether it has more than k + 1 bits; then
/// the bit after its leading one, by second(k, bit); and the rest raw.
template <class Coder, class Longer, class Second>
Integer code_positive(Coder& coder, Integer number, const Longer& longer, const Second& second) {
  constexpr int most_bits = 36;
  int bits = 0;
  while (longer(bits, number >> (bits + 1) != 0)) expect(++bits <= most_bits);
  if (bits == 0) return 1;
  const Integer leading = second(bits, (number >> (bits - 1) & 1) != 0) ? 3 : 2;
  return leading << (bits - 1) | code_raw(coder, number, bits - 1);
}

}  // namespace featinp::detail
