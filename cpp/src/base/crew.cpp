#include "base/crew.hpp"

#include <algorithm>
#include <memory>
#include <system_error>
#include <utility>

#include "base/execution.hpp"
#include "base/processor.hpp"

#ifdef _OPENMP
#include <omp.h>
#endif
#ifndef _WIN32
#include <pthread.h>
#endif

namespace featinp::detail {
namespace {

using namespace std::chrono_literals;
using Clock = std::chrono::steady_clock;

/// An idle helper spins through the serial stretches of a solve, since waking takes about 50 µs.
constexpr auto helper_spin = 1ms;
/// The caller soon sleeps, which frees its core for a helper that has lost one in mid-task.
constexpr auto caller_spin = 200us;
constexpr auto poll_period = 10ms;

thread_local Crew* employer = nullptr;

/// Unwinds a task whose team-mate has failed.
struct Abandoned : std::exception {};

/// Tells a helper when to rest. Between tasks it offers its core to others, and if they keep taking
/// it, the machine has none to spare: the helper would be stopped in mid-task as well.
class Courtesy {
 public:
  /// Returns how long to rest, which is usually zero.
  Clock::duration offer_core(Clock::time_point now) {
    if (now - last_offer_ < offer_period) return {};
    std::this_thread::yield();
    last_offer_ = Clock::now();
    const Clock::duration lost = last_offer_ - now;
    if (lost < noticeable) return {};
    const bool again = now - undisturbed_since_ < tolerated_once_in * lost;
    rest_ = again ? std::clamp<Clock::duration>(4 * rest_, shortest_rest, longest_rest) : rest_ / 8;
    undisturbed_since_ = again ? last_offer_ + rest_ : last_offer_;
    return again ? rest_ : Clock::duration{};
  }

 private:
  static constexpr auto offer_period = 30us;
  /// Longer than an interrupt, and shorter than a scheduler's slice.
  static constexpr auto noticeable = 300us;
  /// The housekeeping of an idle system takes less than a tenth of a core.
  static constexpr int tolerated_once_in = 10;
  /// A return can stall the caller for a slice of some milliseconds, which is 1% of the longest.
  static constexpr auto shortest_rest = 4ms;
  static constexpr auto longest_rest = 400ms;

  Clock::time_point last_offer_;
  Clock::time_point undisturbed_since_;
  Clock::duration rest_{};
};

}  // namespace

bool Crew::Seat::has_work() const {
  const std::uint64_t open = share;
  return open >> 32U != (open & 0xFFFFFFFFU);
}

int Crew::Seat::claim(bool first) {
  for (std::uint64_t open = share;;) {
    const auto begin = static_cast<int>(open >> 32U);
    const auto end = static_cast<int>(open & 0xFFFFFFFFU);
    if (begin == end) return -1;
    if (share.compare_exchange_weak(open, first ? open + (1ULL << 32U) : open - 1)) {
      return first ? begin : end - 1;
    }
  }
}

template <class Condition>
void Crew::Seat::sleep(std::chrono::nanoseconds longest, const Condition& until) {
  std::unique_lock lock(mutex);
  bell.wait_for(lock, longest, [&] {
    asleep = true;
    return until();
  });
  asleep = false;
}

void Crew::Seat::wake() {
  if (!asleep || !asleep.exchange(false)) return;
  {
    const std::scoped_lock until_it_waits(mutex);
  }
  bell.notify_one();
}

Crew& Crew::of_this_thread() {
  struct Contract {
    std::shared_ptr<Crew> crew;
    ~Contract() {
      if (crew) std::exchange(crew, nullptr)->dismiss();
    }
  };
  thread_local Contract contract;
#ifndef _WIN32
  // A forked child has none of the helpers, so it forgets their crew and hires its own.
  [[maybe_unused]] static const int registered =
      pthread_atfork(nullptr, nullptr, [] { contract.crew = nullptr; });
#endif
  if (!contract.crew) contract.crew = std::make_shared<Crew>();
  return *contract.crew;
}

void Crew::dismiss() {
  dismissed_ = true;
  for (Seat& seat : seats_) seat.wake();
  for (std::thread& team : teams_) {
#ifdef _WIN32
    team.detach();  // An ending thread holds the loader's lock, without which no other can end.
#else
    team.join();
#endif
  }
}

// A new thread opens the region. OpenMP's state is per thread, so the caller's stays as the host
// has left it: bound to no place, and without workers that a forked child would wait for.
void Crew::hire(int threads) {
  const int first = std::exchange(hired_, threads);
  const auto open_region = [crew = shared_from_this(), first, threads] {
#ifdef _OPENMP
#pragma omp parallel num_threads(threads - first)
    {
      roam_all_places();
      crew->serve(first + omp_get_thread_num());
    }
#endif
  };
  try {
    teams_.emplace_back(open_region);
  } catch (const std::system_error&) {  // The system has no thread to give, so the caller does all.
    for (int seat = first; seat < threads; ++seat) seats_[seat].resting = true;
  }
}

int Crew::ready(int threads) const {
  return static_cast<int>(std::count_if(seats_.begin(), seats_.begin() + threads,
                                        [](const Seat& seat) { return !seat.resting; }));
}

// Consecutive tasks to each, so that it meets the same rows, in its own cache, in loop after loop.
void Crew::deal(int count, int threads) {
  std::array<Seat*, most_threads> present;
  std::uint64_t size = 0;
  for (int seat = 0; seat < threads; ++seat) {
    if (!seats_[seat].resting) present[size++] = &seats_[seat];
  }
  const auto start = [&](std::uint64_t rank) { return (count * rank + size - 1) / size; };
  for (std::uint64_t rank = 0; rank < size; ++rank) {
    if (start(rank) == start(rank + 1)) continue;
    present[rank]->share = start(rank) << 32U | start(rank + 1);
    present[rank]->wake();
  }
}

void Crew::run(TaskBody body, int count, int threads) {
  if (threads > hired_) hire(threads);
  body_ = body;
  seats_in_use_.store(threads, std::memory_order_relaxed);
  unfinished_.store(count, std::memory_order_relaxed);
  deal(count, threads);
  work(0);
  await_helpers();
  if (!failed_) return;
  failed_ = false;
  std::rethrow_exception(std::exchange(error_, nullptr));
}

/// Takes its own share from the front, and then what is left of the others' from the back.
void Crew::work(int own) {
  [[maybe_unused]] const FlushSubnormals flush;
  employer = this;
  const int seats = std::max(seats_in_use_.load(std::memory_order_relaxed), own + 1);
  for (int distance = 0; distance < seats; ++distance) {
    Seat& seat = seats_[(own + distance) % seats];
    int done = 0;
    for (int task = 0; (task = seat.claim(distance == 0)) >= 0; ++done) attempt(task);
    if (done > 0 && unfinished_.fetch_sub(done) == done) {
      seats_[0].wake();
      break;
    }
  }
  employer = nullptr;
}

void Crew::attempt(int task) {
  try {
    if (!failed_) body_.run(body_.state, task);
  } catch (...) {
    fail();
  }
}

void Crew::fail() {
  if (!failed_.exchange(true)) error_ = std::current_exception();
}

void Crew::await_helpers() {
  const auto finished = [this] { return unfinished_ == 0; };
  if (finished()) return;
  for (const auto end = Clock::now() + caller_spin; !finished() && Clock::now() < end;) spin_once();
  while (!finished()) {
    try {
      if (!failed_) check_interrupt();  // Only the calling thread may poll.
    } catch (...) {
      fail();
    }
    seats_[0].sleep(poll_period, finished);
  }
}

void Crew::serve(int own) {
  Seat& seat = seats_[own];
  Courtesy courtesy;
  for (auto busy_at = Clock::now(); !dismissed_; spin_once()) {
    const bool called = seat.has_work();
    if (called) work(own);
    const auto now = Clock::now();
    if (called) busy_at = now;
    if (const Clock::duration rest = courtesy.offer_core(now); rest > 0s) {
      seat.resting = true;
      seat.sleep(rest, [&] { return dismissed_.load(); });
      seat.resting = false;
      busy_at = Clock::now();
    } else if (now - busy_at > helper_spin) {
      seat.sleep(1h, [&] { return seat.has_work() || dismissed_; });
      busy_at = Clock::now();
    }
  }
}

void Crew::check_team_mates() {
  if (employer != nullptr && employer->failed_) throw Abandoned();
}

bool Crew::in_task() {
  return employer != nullptr;
}

}  // namespace featinp::detail
