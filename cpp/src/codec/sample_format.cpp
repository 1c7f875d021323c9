#include "codec/sample_format.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

namespace featinp::detail {
namespace {

/// For each SampleType.
constexpr std::array<int, 12> sizes{1, 2, 4, 8, 1, 2, 4, 8, 1, 2, 4, 8};

/// An IEEE half float has 5 bits of exponent, with a bias of 15, and 10 bits of fraction.
double half_size(int bits) {
  const int exponent = bits / 1024;
  const int fraction = bits % 1024;
  using Limits = std::numeric_limits<double>;
  if (exponent == 31) return fraction == 0 ? Limits::infinity() : Limits::quiet_NaN();
  return std::ldexp(exponent > 0 ? 1024 + fraction : fraction, std::max(exponent, 1) - 25);
}

Code half_bits(double size) {
  const int exponent = std::max(std::ilogb(size), -14);
  return 1024 * (exponent + 14) + std::llrint(std::ldexp(size, 10 - exponent));
}

}  // namespace

SampleFormat::SampleFormat(SampleType type)
    : bytes_(sizes.at(static_cast<std::size_t>(type))),
      is_float_(type >= SampleType::float16),
      all_(type == SampleType::boolean ? 1 : ~Code{0} >> (64 - 8 * bytes_)),
      sign_(type <= SampleType::uint64 || type == SampleType::boolean ? 0 : all_ / 2 + 1) {}

Code SampleFormat::key(Code code) const {
  return (is_float() && (code & sign_) != 0 ? ~code : code ^ sign_) & all_;
}

Code SampleFormat::code(Code key) const {
  return (is_float() && (key & sign_) == 0 ? ~key : key ^ sign_) & all_;
}

double SampleFormat::value(Code code) const {
  const bool negative = (code & sign_) != 0;
  if (!is_float())
    return negative ? -static_cast<double>(-code & all_) : static_cast<double>(code & all_);
  if (bytes_ == 8) return same_bits<double>(code);
  if (bytes_ == 4) return same_bits<float>(static_cast<std::uint32_t>(code));
  return (negative ? -1 : 1) * half_size(static_cast<int>(code & ~sign_));
}

Code SampleFormat::nearest(double value) const {
  if (!is_float()) {
    const auto size = static_cast<Code>(std::rint(std::abs(value)));
    return (value < 0 ? -size : size) & all_;
  }
  if (bytes_ == 8) return same_bits<Code>(value);
  if (bytes_ == 4) return same_bits<std::uint32_t>(static_cast<float>(value));
  return (value < 0 ? sign_ : 0) | half_bits(std::abs(value));
}

}  // namespace featinp::detail
