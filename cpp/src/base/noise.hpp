// Noise that is a function of its index, so that threads and platforms agree on it.
#pragma once

#include <cstdint>

namespace featinp::detail {

/// The output function of SplitMix64 (Steele, Lea and Flood 2014).
inline std::uint64_t noise_bits(std::uint64_t index) {
  std::uint64_t bits = (index + 1) * 0x9E3779B97F4A7C15U;
  bits = (bits ^ (bits >> 30U)) * 0xBF58476D1CE4E5B9U;
  bits = (bits ^ (bits >> 27U)) * 0x94D049BB133111EBU;
  return bits ^ (bits >> 31U);
}

/// In [0, 1).
inline double uniform_noise(std::uint64_t index) {
  return static_cast<double>(static_cast<std::int64_t>(noise_bits(index) >> 11U)) * 0x1p-53;
}

}  // namespace featinp::detail
