// Parallel loops: who runs the tasks, and what happens when one of them fails or stalls.
#include <algorithm>
#include <atomic>
#include <chrono>
#include <limits>
#include <thread>
#include <vector>

#include "base/execution.hpp"
#include "check.hpp"

namespace {

using namespace featinp::detail;

void each_task_runs_once() {
  testing::Random random;
  for (int loop = 0; loop < 3000; ++loop) {
    const ExecutionScope scope(1 + random.below(6), {});
    std::vector<int> runs(random.below(70));
    parallel_for(static_cast<int>(runs.size()),
                 [&](int task) { parallel_for(2, [&](int inner) { runs[task] += inner; }); });
    CHECK(std::all_of(runs.begin(), runs.end(), [](int count) { return count == 1; }));
  }
}

void callers_come_and_go() {
  for (int round = 0; round < 20; ++round) {
    std::atomic<int> sum{0};
    const auto call = [&] {
      const ExecutionScope scope(3, {});
      parallel_for(10, [&](int task) { sum += task; });
    };
    std::thread first(call);
    std::thread second(call);
    first.join();
    second.join();
    CHECK(sum == 90);
  }
}

void the_first_exception_reaches_the_caller() {
  const ExecutionScope scope(4, {});
  for (int failing = 0; failing < 40; ++failing) {
    CHECK(testing::throws<std::out_of_range>([&] {
      parallel_for(40, [&](int task) {
        check_interrupt();
        if (task == failing) throw std::out_of_range("this task");
      });
    }));
  }
}

/// Runs loops in which a helper calls stall() in its first task, until one has done so.
template <class Stall>
void with_a_stalled_helper(int count, std::atomic<int>& done, const Stall& stall) {
  const std::thread::id caller = std::this_thread::get_id();
  for (std::atomic<bool> stalled{thread_count() == 1}; !stalled;) {
    done = 0;
    parallel_for(count, [&](int /*task*/) {
      if (std::this_thread::get_id() != caller && !stalled.exchange(true)) stall();
      if (!stalled) std::this_thread::sleep_for(std::chrono::milliseconds(1));
      ++done;
    });
  }
}

// With a fixed share for each thread, this would never end.
void the_caller_takes_over_from_a_stalled_helper() {
  const ExecutionScope scope(2, {});
  std::atomic<int> done{16};
  with_a_stalled_helper(16, done, [&] {
    while (done < 15) std::this_thread::yield();
  });
  CHECK(done == 16);
}

void the_caller_can_cancel_a_helpers_long_task() {
  std::atomic<bool> begun{false};
  const ExecutionScope scope(2, [&] {
    if (begun) throw std::out_of_range("cancelled");
  });
  std::atomic<int> done{0};
  const bool cancelled = testing::throws<std::out_of_range>([&] {
    with_a_stalled_helper(4, done, [&] {
      for (begun = true;; std::this_thread::yield()) check_interrupt();
    });
  });
  CHECK(cancelled == (thread_count() > 1));
}

void subnormals_are_zero_only_inside_a_task() {
#if defined(__x86_64__) || defined(_M_X64) || defined(__aarch64__)
  const auto survives = [] {
    const volatile float least = std::numeric_limits<float>::min();
    const volatile float half = least / 2;
    return half != 0;
  };
  for (const int threads : {1, 3}) {
    const ExecutionScope scope(threads, {});
    parallel_for(50, [&](int /*task*/) { CHECK(!survives()); });
    CHECK(survives());
  }
#endif
}

}  // namespace

int main() {
  return testing::run({{"once", each_task_runs_once},
                       {"callers", callers_come_and_go},
                       {"exception", the_first_exception_reaches_the_caller},
                       {"stall", the_caller_takes_over_from_a_stalled_helper},
                       {"cancel", the_caller_can_cancel_a_helpers_long_task},
                       {"subnormals", subnormals_are_zero_only_inside_a_task}});
}
