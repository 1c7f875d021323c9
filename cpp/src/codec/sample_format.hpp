// What the bits of a sample mean.
#pragma once

#include <cstdint>
#include <cstring>

#include "featinp/codec.hpp"

namespace featinp::detail {

/// A sample's bits, as an unsigned number.
using Code = std::uint64_t;

template <class To, class From>
To same_bits(From from) {
  static_assert(sizeof(To) == sizeof(From));
  To to{};
  std::memcpy(&to, &from, sizeof to);
  return to;
}

class SampleFormat {
 public:
  explicit SampleFormat(SampleType type);

  [[nodiscard]] int bytes() const { return bytes_; }
  [[nodiscard]] bool is_float() const { return is_float_; }
  [[nodiscard]] Code all_bits() const { return all_; }

  /// A *key* is a code rearranged so that keys ascend with the values.
  [[nodiscard]] Code key(Code code) const;
  [[nodiscard]] Code code(Code key) const;

  [[nodiscard]] double value(Code code) const;
  /// `value` must lie between two finite values of the type.
  [[nodiscard]] Code nearest(double value) const;

 private:
  int bytes_;
  bool is_float_;
  Code all_;
  Code sign_;  ///< Zero if there is none.
};

}  // namespace featinp::detail
