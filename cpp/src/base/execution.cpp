#include "base/execution.hpp"

#include <algorithm>
#include <atomic>
#include <exception>
#include <thread>
#include <utility>

#ifdef _OPENMP
#include <omp.h>
#endif
#if defined(_OPENMP) && defined(__linux__) && !defined(__clang__)
#include <pthread.h>
#define FEATINP_GNU_OPENMP
#endif
#if defined(__SSE2__) || defined(_M_X64)
#include <xmmintrin.h>
#define FEATINP_HAS_MXCSR
#endif

namespace featinp::detail {
namespace {

/// What the threads of one parallel loop share.
struct Team {
  std::atomic<bool> failed{false};
  std::exception_ptr error;
};

/// Unwinds a thread whose team-mate has failed.
struct Abandoned : std::exception {};

thread_local const ExecutionScope* current_scope = nullptr;
thread_local Team* current_team = nullptr;

class FlushSubnormals {
#ifdef FEATINP_HAS_MXCSR
 public:
  FlushSubnormals() { _mm_setcsr(saved_ | flush_inputs_and_results); }
  ~FlushSubnormals() { _mm_setcsr(saved_); }
  FlushSubnormals(const FlushSubnormals&) = delete;
  FlushSubnormals& operator=(const FlushSubnormals&) = delete;

 private:
  static constexpr unsigned flush_inputs_and_results = 0x8040;
  unsigned saved_ = _mm_getcsr();
#endif
};

/// Only the calling thread may poll, so it goes on doing so while the others finish.
[[maybe_unused]] void poll_until(const std::atomic<int>& finished, int wanted) {
  for (unsigned spin = 1; finished < wanted; ++spin) {
#ifdef FEATINP_HAS_MXCSR
    _mm_pause();
#endif
    if (spin % 1024 != 0) continue;
    check_interrupt();
    std::this_thread::yield();
  }
}

int available_threads(int requested) {
#ifdef FEATINP_GNU_OPENMP
  // A forked child inherits libgomp's list of workers, but no workers, and would wait for them for
  // ever. Releasing them before the fork lets both processes start new ones.
  [[maybe_unused]] static const int registered =
      pthread_atfork([] { omp_pause_resource_all(omp_pause_soft); }, nullptr, nullptr);
#endif
#ifdef _OPENMP
  // No loop has more tasks than this, and a runtime that cannot start a thread aborts.
  constexpr int most_useful = 64;
  return std::min(requested > 0 ? requested : omp_get_max_threads(), most_useful);
#else
  static_cast<void>(requested);
  return 1;
#endif
}

}  // namespace

ExecutionScope::ExecutionScope(int threads, std::function<void()> poll)
    : threads_(available_threads(threads)), poll_(std::move(poll)), outer_(current_scope) {
  current_scope = this;
}

ExecutionScope::~ExecutionScope() {
  current_scope = outer_;
}

int thread_count() {
  return current_scope != nullptr && current_team == nullptr ? current_scope->threads_ : 1;
}

void check_interrupt() {
  if (current_team != nullptr && current_team->failed) throw Abandoned();
  if (current_scope != nullptr && current_scope->poll_) current_scope->poll_();
}

void run_tasks(int count, void (*run)(const void*, int), const void* body) {
  check_interrupt();
  const auto run_share = [&](int first, int last) {
    [[maybe_unused]] const FlushSubnormals flush;
    for (int task = first; task < last; ++task) run(body, task);
  };
  const int threads = thread_count();
  if (threads == 1 || count <= 1) {
    run_share(0, count);
    return;
  }
#ifdef _OPENMP
  Team team;
  std::atomic<int> finished{0};
  // Always the full team: libgomp ends the threads that a smaller one leaves out.
#pragma omp parallel num_threads(threads)
  {
    const long long rank = omp_get_thread_num();
    const int size = omp_get_num_threads();
    current_team = &team;
    try {
      run_share(static_cast<int>(count * rank / size), static_cast<int>(count * (rank + 1) / size));
      if (rank == 0) poll_until(finished, size - 1);
    } catch (...) {
      if (!team.failed.exchange(true)) team.error = std::current_exception();
    }
    current_team = nullptr;
    ++finished;
  }
  if (team.error) std::rethrow_exception(team.error);
#endif
}

}  // namespace featinp::detail
