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

/// The most threads that a loop started here may get: one inside another parallel loop.
int thread_count();

/// Those that it would get now, which on a busy machine are fewer. No result may depend on it.
int ready_threads();

/// Throws if the caller has cancelled. Parallel loops call it; long serial ones must.
void check_interrupt();

/// Polls for cancellation now and then in a long serial loop.
inline void check_interrupt_at(std::size_t iteration, std::size_t period = 65536) {
  if (iteration % period == period - 1) check_interrupt();
}

void run_tasks(int count, void (*run)(const void* body, int task), const void* body);

/// Calls body(task) for each task in [0, count). Any thread may get any task. Subnormal numbers
/// count as zero inside, since the far field of a diffusion is full of them and they are slow.
template <class Body>
void parallel_for(int count, const Body& body) {
  run_tasks(
      count, [](const void* erased, int task) { (*static_cast<const Body*>(erased))(task); },
      &body);
}

}  // namespace featinp::detail
