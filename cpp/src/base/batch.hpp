// Channels or probes that are solved together.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <initializer_list>
#include <type_traits>

#include "base/simd.hpp"

namespace featinp::detail {

/// As many doubles as fill an AVX2 vector, and enough for RGBA.
inline constexpr int most_in_batch = 4;

/// A short list that needs no heap.
template <class Item>
class Batch {
 public:
  Batch() = default;
  Batch(std::initializer_list<Item> items) {
    for (const Item& item : items) push_back(item);
  }

  void push_back(const Item& item) { items_.at(size_++) = item; }

  [[nodiscard]] int size() const { return size_; }
  [[nodiscard]] bool empty() const { return size_ == 0; }
  [[nodiscard]] const Item& operator[](int index) const { return items_[index]; }
  [[nodiscard]] const Item* begin() const { return items_.data(); }
  [[nodiscard]] const Item* end() const { return items_.data() + size_; }

  /// The batch of convert(item).
  template <class Convert>
  [[nodiscard]] auto map(const Convert& convert) const {
    Batch<std::invoke_result_t<Convert, Item>> converted;
    for (const Item& item : *this) converted.push_back(convert(item));
    return converted;
  }

  /// The items for which keep(item) holds.
  template <class Keep>
  [[nodiscard]] Batch filter(const Keep& keep) const {
    Batch kept;
    for (const Item& item : *this) {
      if (keep(item)) kept.push_back(item);
    }
    return kept;
  }

 private:
  std::array<Item, most_in_batch> items_{};
  int size_ = 0;
};

/// Calls body(batch) on consecutive batches of item(0) up to item(count - 1).
template <class MakeItem, class Body>
void for_batches(int count, const MakeItem& item, const Body& body) {
  for (int first = 0; first < count; first += most_in_batch) {
    Batch<std::invoke_result_t<MakeItem, int>> batch;
    for (int i = first; i < std::min(first + most_in_batch, count); ++i) batch.push_back(item(i));
    body(batch);
  }
}

/// The vectors of a batch, interleaved so that one instruction serves them all.
struct Interleaved {
  [[nodiscard]] int width() const { return members > 1 ? most_in_batch : 1; }

  [[nodiscard]] double& at(std::ptrdiff_t index, int member) const {
    return data[index * width() + member];
  }

  /// Calls the vectorised kernel(width), with the width as a compile-time constant.
  template <class Kernel>
  void with_width(const Kernel& kernel) const {
    if (members == 1) {
      vectorized([&] { kernel(std::integral_constant<int, 1>{}); });
    } else {
      vectorized([&] { kernel(std::integral_constant<int, most_in_batch>{}); });
    }
  }

  double* data;
  int members;
};

}  // namespace featinp::detail
