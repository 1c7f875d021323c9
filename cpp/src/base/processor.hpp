// The little that differs between processors and systems when a thread works or waits.
#pragma once

#include <cstdint>

#if defined(__SSE2__) || defined(_M_X64)
#include <xmmintrin.h>
#define FEATINP_X86
#elif defined(__aarch64__) && defined(__GNUC__)
#define FEATINP_ARM64
#endif

namespace featinp::detail {

/// While it lives, it says whether this thread takes subnormal inputs and results for zero.
template <bool Flushed>
class SubnormalScope {
 public:
  SubnormalScope() { set_mode(Flushed ? saved_ | flush : saved_ & ~flush); }
  ~SubnormalScope() { set_mode(saved_); }
  SubnormalScope(const SubnormalScope&) = delete;
  SubnormalScope& operator=(const SubnormalScope&) = delete;

 private:
#if defined(FEATINP_X86)
  using Mode = unsigned;
  static constexpr Mode flush = 0x8040;  // MXCSR's FTZ and DAZ.
  static Mode mode() { return _mm_getcsr(); }
  static void set_mode(Mode mode) { _mm_setcsr(mode); }
#elif defined(FEATINP_ARM64)
  using Mode = std::uint64_t;
  static constexpr Mode flush = 1U << 24U;  // FPCR's FZ.
  static Mode mode() {
    Mode mode = 0;
    asm volatile("mrs %0, fpcr" : "=r"(mode));
    return mode;
  }
  static void set_mode(Mode mode) { asm volatile("msr fpcr, %0" : : "r"(mode) : "memory"); }
#else
  using Mode = unsigned;
  static constexpr Mode flush = 0;
  static Mode mode() { return 0; }
  static void set_mode(Mode /*mode*/) {}
#endif
  Mode saved_ = mode();
};

using FlushSubnormals = SubnormalScope<true>;
using KeepSubnormals = SubnormalScope<false>;

/// One turn of a spinning wait.
inline void spin_once() {
#if defined(FEATINP_X86)
  _mm_pause();
#elif defined(FEATINP_ARM64)
  asm volatile("yield");
#endif
}

/// If OpenMP has bound this thread to one of its places, lets it run on any of them. Every team
/// starts at the first place, so the helpers of all callers and processes would crowd there.
void roam_all_places();

/// What OpenMP's runtime says for the calling thread. Without OpenMP, both are the largest int.
struct OpenMpThreads {
  int usual;  ///< From OMP_NUM_THREADS, or from omp_set_num_threads, which threadpoolctl calls.
  int limit;  ///< From OMP_THREAD_LIMIT.
};

OpenMpThreads openmp_threads();

}  // namespace featinp::detail
