// Logistic regression in integers. Logarithms are to base 2, in units of 1/256. Every division
// rounds towards zero. All numbers are those of docs/fip-coding.md, and must not change.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>

namespace featinp::detail {

using Integer = std::int64_t;

inline constexpr Integer log_unit = 256;

/// ⌊log₂ x⌋, for x > 0.
constexpr int exponent_of(Integer x) {
#ifdef __GNUC__
  return 63 - __builtin_clzll(x);
#else
  int exponent = 0;
  for (int width = 32; width > 0; width /= 2) exponent += x >> (exponent + width) > 0 ? width : 0;
  return exponent;
#endif
}

/// For x > 0. Between powers of two it is a parabola.
constexpr Integer fixed_log(Integer x) {
  const int exponent = exponent_of(x);
  const Integer fraction = (exponent > 8 ? x >> (exponent - 8) : x << (8 - exponent)) - 256;
  return log_unit * exponent + fraction + fraction * (256 - fraction) * 88 / 65536;
}

/// 2³⁰ / (1 + 2^(-x / 256)), with x held to ±24 · 256.
constexpr Integer fixed_logistic(Integer x) {
  const Integer size = std::min(x < 0 ? -x : x, 24 * log_unit);
  const Integer fraction = size % 256;
  const Integer odds = (65536 + 256 * fraction - fraction * (256 - fraction) * 88 / 256)
                       << (size / 256);
  const Integer smaller = (Integer{1} << 46U) / (65536 + odds);
  return x < 0 ? smaller : (Integer{1} << 30U) - smaller;
}

/// Predicts a bit from inputs in units of 1/256, and learns from it at a rate that falls with time.
template <std::size_t Size>
class Regression {
 public:
  using Inputs = std::array<Integer, Size>;

  /// The first weights are in units of 1/100. A greater `caution` learns more slowly.
  Regression(const Inputs& percent, Integer caution) : caution_(caution) {
    for (std::size_t i = 0; i < Size; ++i) weights_[i] = percent[i] * unit / 100;
  }

  /// Of a one, in units of 2⁻¹⁶.
  [[nodiscard]] Integer predict(const Inputs& inputs) const {
    Integer sum = 0;
    for (std::size_t i = 0; i < Size; ++i) sum += weights_[i] * inputs[i];
    return std::clamp<Integer>(fixed_logistic(sum / unit) >> 14U, 1, 65535);
  }

  template <class Coder>
  bool code(Coder& coder, bool bit, const Inputs& inputs) {
    const Integer probability = predict(inputs);
    bit = coder.code(bit, static_cast<int>(probability));

    const Integer error = (bit ? 65536 : 0) - probability;
    const Integer step = error * 4096 / (caution_ * (1 + std::min<Integer>(ones_ / 128, 7)));
    for (std::size_t i = 0; i < Size; ++i) {
      weights_[i] = std::clamp(weights_[i] + step * inputs[i] / 4096, -64 * unit, 64 * unit);
    }
    ones_ += bit ? 1 : 0;
    return bit;
  }

 private:
  static constexpr Integer unit = Integer{1} << 24U;

  Inputs weights_{};
  Integer caution_;
  Integer ones_ = 0;
};

}  // namespace featinp::detail
