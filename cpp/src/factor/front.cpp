#include "factor/front.hpp"

#include <array>
#include <utility>

#include "base/execution.hpp"

namespace featinp::detail {

Front::Front(int size, int pivots)
    : panel(size, pivots),
      rest(static_cast<std::size_t>(size - pivots) * (size - pivots + 1) / 2, 0.0),
      size_(size),
      columns_(size) {
  for (int column = 0; column < pivots; ++column) columns_[column] = panel.column(column) + column;
  double* next = rest.data();
  for (int column = pivots; column < size; next += size - column++) columns_[column] = next;
}

void Front::add(const std::vector<double>& triangle, const std::vector<int>& places) {
  const double* entry = triangle.data();
  for (auto column = places.begin(); column != places.end(); ++column) {
    check_interrupt_at(column - places.begin(), 256);
    for (auto row = column; row != places.end(); ++row) at(*row, *column) += *entry++;
  }
}

void Front::update(int column, int first, int last, const double* pivots) {
  double* const out = columns_[column];
  const int length = size_ - column;
  const auto subtract = [&](auto terms) {
    for (; last - first >= terms; first += terms) {
      const double* const in = panel.column(first) + column;
      const std::ptrdiff_t pitch = panel.pitch;
      std::array<double, terms> factors{};
      for (int k = 0; k < terms; ++k) factors[k] = in[k * pitch] * pivots[first + k];
      FEATINP_SIMD
      for (int row = 0; row < length; ++row) {
        double value = out[row];
        for (int k = 0; k < terms; ++k) value -= factors[k] * in[k * pitch + row];
        out[row] = value;
      }
    }
  };
  subtract(std::integral_constant<int, 8>{});
  subtract(std::integral_constant<int, 3>{});
  subtract(std::integral_constant<int, 1>{});
}

// In blocks of pivots whose columns stay in the cache while all later ones are updated.
std::vector<double> Front::eliminate() {
  constexpr int block = 32;
  std::vector<double> pivots(panel.columns);
  for (int first = 0; first < panel.columns; first += block) {
    const int last = std::min(first + block, panel.columns);
    vectorized([&] {
      for (int column = first; column < last; ++column) {
        update(column, first, column, pivots.data());
        double* const entries = columns_[column];
        pivots[column] = std::max(std::exchange(entries[0], 0.0), least_pivot);
        const double inverse = 1.0 / pivots[column];
        for (int row = 1, length = size_ - column; row < length; ++row) entries[row] *= inverse;
      }
    });
    constexpr int least_for_threads = 128;
    const int tasks = size_ - last >= least_for_threads ? ready_threads() : 1;
    parallel_for(tasks, [&](int task) {
      vectorized([&] {
        for (int column = last + task; column < size_; column += tasks) {
          update(column, first, last, pivots.data());
        }
      });
    });
  }
  return pivots;
}

}  // namespace featinp::detail
