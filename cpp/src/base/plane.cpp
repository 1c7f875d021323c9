#include "base/plane.hpp"

#include <new>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace featinp::detail {

void ReleaseAligned::operator()(void* memory) const {
  ::operator delete(memory, std::align_val_t{alignment});
}

AlignedMemory allocate_aligned(std::size_t bytes) {
  constexpr std::size_t cache_line = 64;
  AlignedMemory memory(::operator new(bytes, std::align_val_t{cache_line}), {cache_line});
#ifdef MADV_HUGEPAGE
  // Faulting in small pages costs as much as several passes over them.
  constexpr std::size_t page = 4096;
  constexpr std::size_t worthwhile = std::size_t{4} << 20U;
  void* start = memory.get();
  if (bytes >= worthwhile && std::align(page, page, start, bytes) != nullptr) {
    madvise(start, bytes / page * page, MADV_HUGEPAGE);
  }
#endif
  return memory;
}

}  // namespace featinp::detail
