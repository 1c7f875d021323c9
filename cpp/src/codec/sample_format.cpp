#include "codec/sample_format.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <limits>

namespace featinp::detail {
namespace {

struct Traits {
  int bytes;
  bool is_signed;
  int fraction_bits;
};

constexpr std::array<Traits, 12> traits{{{1, false, 0},
                                         {2, false, 0},
                                         {4, false, 0},
                                         {8, false, 0},
                                         {1, true, 0},
                                         {2, true, 0},
                                         {4, true, 0},
                                         {8, true, 0},
                                         {1, false, 0},
                                         {2, true, 10},
                                         {4, true, 23},
                                         {8, true, 52}}};

template <class To, class From>
To same_bits(From from) {
  To to{};
  std::memcpy(&to, &from, sizeof to);
  return to;
}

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
    : bytes_(traits.at(static_cast<std::size_t>(type)).bytes),
      fraction_bits_(traits[static_cast<std::size_t>(type)].fraction_bits),
      all_(type == SampleType::boolean ? 1 : ~Code{0} >> (64 - 8 * bytes_)),
      sign_(traits[static_cast<std::size_t>(type)].is_signed ? all_ / 2 + 1 : 0) {}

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
