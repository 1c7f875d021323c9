#include "factor/lower_factor.hpp"

#include <algorithm>
#include <utility>

#include "base/execution.hpp"
#include "base/pack.hpp"

namespace featinp::detail {
namespace {

constexpr std::ptrdiff_t entries_ahead = 256;
constexpr std::size_t period_of_polls = 1024;

/// slots[to] -= factor · slots[from], for all members.
template <int Width>
void subtract_multiple(double* slots, std::ptrdiff_t to, double factor, std::ptrdiff_t from) {
  FEATINP_SIMD
  for (int member = 0; member < Width; ++member) {
    slots[to * Width + member] -= factor * slots[from * Width + member];
  }
}

/// Calls body(entry) on `count` entries, `Step` apart. The loop's own work would be a third of all,
/// so it takes a cache line of them at a time.
template <int Step, class Entry, class Body>
void for_entries(const Entry* entries, std::ptrdiff_t first, std::ptrdiff_t count,
                 const Body& body) {
  constexpr int group = 64 / sizeof(Entry);
  std::ptrdiff_t at = first;
  for (; count >= group; count -= group, at += Step * group) {
    prefetch(entries, at + Step * entries_ahead);
    unrolled<group>([&](int i) { body(entries[at + Step * i]); });
  }
  for (; count > 0; --count, at += Step) body(entries[at]);
}

/// A copy of the slots that a panel touches, with a contiguous vector for each member.
class PanelSolver {
 public:
  PanelSolver(const Panel& panel, Interleaved slots, double* scratch)
      : panel_(panel), slots_(slots), scratch_(scratch) {
    for (int member = 0; member < slots.members; ++member) {
      double* x = vector(member);
      for (const int row : panel.rows) *x++ = slots.at(row, member);
      std::fill(x, vector(member + 1), 0.0);
    }
  }

  void forwards() {
    for (int index = 0; index < panel_.columns; ++index) {
      check_interrupt_at(index, period_of_polls);
      const double* column = panel_.column(index);
      for (int member = 0; member < slots_.members; ++member) {
        double* x = vector(member);
        const double factor = x[index];
        for (int start = first_vector(index); start < panel_.pitch; start += lanes) {
          FEATINP_SIMD
          for (int row = start; row < start + lanes; ++row) x[row] -= factor * column[row];
        }
      }
    }
    store(panel_.rows.size());
  }

  void backwards() {
    for (int index = panel_.columns - 1; index >= 0; --index) {
      check_interrupt_at(index, period_of_polls);
      const int start = first_vector(index);
      for (int member = 0; member < slots_.members; ++member) {
        vector(member)[index] -= lane_sum<double>(
            panel_.pitch - start, [column = panel_.column(index) + start,
                                   x = vector(member) + start](int i) { return column[i] * x[i]; });
      }
    }
    store(panel_.columns);
  }

 private:
  /// The start of the first whole vector with an entry below the diagonal.
  static int first_vector(int column) { return (column + 1) / lanes * lanes; }

  [[nodiscard]] double* vector(std::ptrdiff_t member) const {
    return scratch_ + member * panel_.pitch;
  }

  void store(std::size_t count) const {
    for (int member = 0; member < slots_.members; ++member) {
      const double* x = vector(member);
      for (std::size_t i = 0; i < count; ++i) slots_.at(panel_.rows[i], member) = x[i];
    }
  }

  const Panel& panel_;
  Interleaved slots_;
  double* scratch_;
};

}  // namespace

void LowerFactor::add(Panel panel) {
  const auto rows = static_cast<int>(panel.rows.size());
  constexpr int least_columns = 3;
  constexpr int least_rows = 24;
  if (panel.columns >= least_columns && rows >= least_rows) {
    scratch_.resize(
        std::max<std::size_t>(scratch_.size(), std::size_t{most_in_batch} * panel.pitch));
    blocks_.push_back({size(), std::move(panel)});
    return;
  }
  for (int column = 0; column < panel.columns; ++column) {
    for (int row = column + 1; row < rows; ++row) {
      add(panel.rows[row], panel.rows[column], panel.column(column)[row]);
    }
  }
}

void LowerFactor::forwards(Interleaved slots) {
  slots.with_width([&](auto width) {
    auto apply_until = [&, done = std::ptrdiff_t{0}](std::ptrdiff_t end) mutable {
      for_entries<1>(entries_.data(), done, end - done, [data = slots.data, width](Entry entry) {
        subtract_multiple<width()>(data, entry.row, entry.value, entry.column);
      });
      done = end;
    };
    for (std::size_t i = 0; i < blocks_.size(); ++i) {
      check_interrupt_at(i, period_of_polls);
      apply_until(blocks_[i].entries_before);
      PanelSolver(blocks_[i].panel, slots, scratch_.data()).forwards();
    }
    apply_until(size());
  });
}

void LowerFactor::backwards(Interleaved slots) {
  slots.with_width([&](auto width) {
    auto apply_back_to = [&, left = size()](std::ptrdiff_t first) mutable {
      for_entries<-1>(entries_.data(), left - 1, left - first,
                      [data = slots.data, width](Entry entry) {
                        subtract_multiple<width()>(data, entry.column, entry.value, entry.row);
                      });
      left = first;
    };
    for (std::size_t i = blocks_.size(); i-- > 0;) {
      check_interrupt_at(i, period_of_polls);
      apply_back_to(blocks_[i].entries_before);
      PanelSolver(blocks_[i].panel, slots, scratch_.data()).backwards();
    }
    apply_back_to(0);
  });
}

}  // namespace featinp::detail
