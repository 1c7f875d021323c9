// Columns of a unit lower triangular factor L, and substitution with them.
#pragma once

#include <cstddef>
#include <vector>

#include "base/batch.hpp"

namespace featinp::detail {

/// Columns with the same rows. Those of the columns themselves come first.
struct Panel {
  /// All zeros.
  Panel(int row_count, int column_count)
      : rows(row_count),
        columns(column_count),
        pitch(round_up(row_count, lanes)),
        values(static_cast<std::size_t>(pitch) * columns, 0.0) {}

  [[nodiscard]] double* column(std::ptrdiff_t index) { return values.data() + index * pitch; }
  [[nodiscard]] const double* column(std::ptrdiff_t index) const {
    return values.data() + index * pitch;
  }

  std::vector<int> rows;
  int columns;
  int pitch;
  std::vector<double> values;  ///< Zero on and above the diagonal, and in the padding.
};

/// Holds columns in the order of their elimination. Most are too short for a loop of their own, and
/// go into one flat list of entries.
class LowerFactor {
 public:
  void reserve(std::size_t entries) { entries_.reserve(entries); }
  void add(int row, int column, double value) { entries_.push_back({row, column, value}); }
  void add(Panel panel);
  [[nodiscard]] bool empty() const { return entries_.empty() && blocks_.empty(); }

  /// slots = L⁻¹ · slots
  void forwards(Interleaved slots);
  /// slots = L⁻ᵀ · slots
  void backwards(Interleaved slots);

 private:
  struct Entry {
    int row;
    int column;
    double value;
  };

  struct Block {
    std::ptrdiff_t entries_before;
    Panel panel;
  };

  [[nodiscard]] std::ptrdiff_t size() const { return static_cast<std::ptrdiff_t>(entries_.size()); }

  std::vector<Entry> entries_;
  std::vector<Block> blocks_;
  std::vector<double> scratch_;  ///< For a panel's rows of each member.
};

}  // namespace featinp::detail
