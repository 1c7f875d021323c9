#include "base/simd.hpp"

#include <algorithm>
#include <atomic>

namespace featinp::detail {
namespace {

std::atomic<InstructionSet> active{best_instruction_set()};

}  // namespace

InstructionSet best_instruction_set() noexcept {
#ifdef FEATINP_X86_DISPATCH
  __builtin_cpu_init();
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
      __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw")) {
    return InstructionSet::avx512;
  }
  if (__builtin_cpu_supports("avx2")) return InstructionSet::avx2;
#endif
  return InstructionSet::baseline;
}

InstructionSet active_instruction_set() {
  return active.load(std::memory_order_relaxed);
}

void limit_instruction_set(InstructionSet limit) {
  active = std::min(limit, best_instruction_set());
}

}  // namespace featinp::detail
