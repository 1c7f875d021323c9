// The little that the core's tests need, so that building them needs nothing but a compiler.
#pragma once

#include <cstdint>
#include <exception>
#include <initializer_list>
#include <iostream>
#include <stdexcept>
#include <string>
#include <utility>

#include "base/noise.hpp"

#define CHECK(condition) testing::check(condition, #condition, __LINE__)

namespace testing {

inline void check(bool holds, const char* text, int line) {
  if (!holds) throw std::runtime_error("line " + std::to_string(line) + ": " + text);
}

template <class Error, class Call>
bool throws(const Call& call) {
  try {
    call();
  } catch (const Error&) {
    return true;
  }
  return false;
}

/// The same numbers on every platform.
class Random {
 public:
  double uniform() { return featinp::detail::uniform_noise(next_++); }
  int below(std::int64_t limit) { return static_cast<int>(uniform() * static_cast<double>(limit)); }

 private:
  std::uint64_t next_ = 1'000'003;
};

/// Returns the program's exit status.
inline int run(std::initializer_list<std::pair<const char*, void (*)()>> tests) {
  int failures = 0;
  for (const auto& [name, test] : tests) {
    try {
      test();
    } catch (const std::exception& error) {
      std::cerr << name << ": " << error.what() << '\n';
      ++failures;
    }
  }
  return failures == 0 ? 0 : 1;
}

}  // namespace testing
