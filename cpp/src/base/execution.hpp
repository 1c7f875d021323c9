// Threads and cancellation.
#pragma once

#include <cstddef>
#include <functional>

namespace featinp::detail {

/// Sets the thread count and the cancellation hook of all loops that this thread starts while the
/// scope lives.
class ExecutionScope {
 public:
  ExecutionScope(int threads, std::function<void()> poll);
  ~ExecutionScope();
  ExecutionScope(const ExecutionScope&) = delete;
  ExecutionScope& operator=(const ExecutionScope&) = delete;

 private:
  friend int thread_count();
  friend void check_interrupt();

  int threads_;
  std::function<void()> poll_;
  const ExecutionScope* outer_;
};

/// The threads that a loop started here would get: one inside another parallel loop.
int thread_count();

/// Throws if the caller has cancelled. Parallel loops call it; long serial ones must.
void check_interrupt();

/// Polls for cancellation now and then in a long serial loop.
inline void check_interrupt_at(std::size_t iteration, std::size_t period = 65536) {
  if (iteration % period == period - 1) check_interrupt();
}

void run_tasks(int count, void (*run)(const void* body, int task), const void* body);

/// Calls body(task) for each task in [0, count). Each thread takes consecutive tasks, so that it
/// meets the same rows, in its own cache, in loop after loop. Subnormal numbers count as zero
/// inside, since the far field of a diffusion is full of them and they are slow.
template <class Body>
void parallel_for(int count, const Body& body) {
  run_tasks(
      count, [](const void* erased, int task) { (*static_cast<const Body*>(erased))(task); },
      &body);
}

}  // namespace featinp::detail
