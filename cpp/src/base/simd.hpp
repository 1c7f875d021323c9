// One kernel, several instruction sets.
//
// A kernel is a lambda of plain loops. `vectorized` inlines it into one function per instruction
// set and calls the best that the processor has. Sums use a fixed number of lanes and the build
// forbids fused multiply-add, so every path gives the same bits.
#pragma once

#include <cstddef>
#include <cstdint>

#if defined(__x86_64__) && defined(__GNUC__)
#define FEATINP_X86_DISPATCH
#endif

/// Marks a loop whose iterations are independent.
#if defined(__GNUC__)
#define FEATINP_PRAGMA(text) _Pragma(#text)
#define FEATINP_SIMD FEATINP_PRAGMA(omp simd)
#else
#define FEATINP_SIMD
#endif

namespace featinp::detail {

enum class InstructionSet : std::uint8_t { baseline, avx2, avx512 };

InstructionSet best_instruction_set() noexcept;
InstructionSet active_instruction_set();

/// For tests and benchmarks. Takes the best available set that is not above `limit`.
void limit_instruction_set(InstructionSet limit);

#ifdef FEATINP_X86_DISPATCH
template <class Kernel>
[[gnu::target("avx512f,avx512vl,avx512dq,avx512bw"),
  gnu::flatten]] auto run_avx512(const Kernel& kernel) {
  return kernel();
}

template <class Kernel>
[[gnu::target("avx2"), gnu::flatten]] auto run_avx2(const Kernel& kernel) {
  return kernel();
}

template <class Kernel>
[[gnu::flatten, gnu::noinline]] auto run_baseline(const Kernel& kernel) {
  return kernel();
}
#endif

template <class Kernel>
auto vectorized(const Kernel& kernel) {
#ifdef FEATINP_X86_DISPATCH
  const InstructionSet active = active_instruction_set();
  if (active == InstructionSet::avx512) return run_avx512(kernel);
  if (active == InstructionSet::avx2) return run_avx2(kernel);
  return run_baseline(kernel);
#else
  return kernel();
#endif
}

/// Starts to bring what lies `offset` elements from `base` into the second-level cache, so that
/// the wait for memory overlaps with arithmetic. The address need not be valid.
template <class Element>
void prefetch([[maybe_unused]] const Element* base, [[maybe_unused]] std::ptrdiff_t offset = 0) {
#ifdef __GNUC__
  const std::uintptr_t address = reinterpret_cast<std::uintptr_t>(base) + offset * sizeof(Element);
  __builtin_prefetch(reinterpret_cast<void*>(address), 0, 2);  // NOLINT(performance-no-int-to-ptr)
#endif
}

/// Rows are padded to a multiple of this, and sums are kept in this many partial sums.
inline constexpr int lanes = 16;

constexpr int round_up(int count, int multiple) {
  return (count + multiple - 1) / multiple * multiple;
}

/// Σ term(i) over [0, count), where `count` is a multiple of `lanes`.
template <class Real, class Term>
double lane_sum(int count, const Term& term) {
  Real partial[lanes] = {};
  for (int start = 0; start < count; start += lanes) {
    FEATINP_SIMD
    for (int lane = 0; lane < lanes; ++lane) partial[lane] += term(start + lane);
  }
  Real half[lanes / 2];
  FEATINP_SIMD
  for (int lane = 0; lane < lanes / 2; ++lane) half[lane] = partial[lane] + partial[lane + 8];
  return static_cast<double>(((half[0] + half[4]) + (half[2] + half[6])) +
                             ((half[1] + half[5]) + (half[3] + half[7])));
}

/// The largest of zero and term(i) over [0, count), where `count` is a multiple of `lanes`.
template <class Real, class Term>
double lane_max(int count, const Term& term) {
  Real partial[lanes] = {};
  for (int start = 0; start < count; start += lanes) {
    FEATINP_SIMD
    for (int lane = 0; lane < lanes; ++lane) {
      const Real value = term(start + lane);
      partial[lane] = value > partial[lane] ? value : partial[lane];
    }
  }
  Real largest = 0;
  for (const Real value : partial) largest = value > largest ? value : largest;
  return static_cast<double>(largest);
}

}  // namespace featinp::detail
