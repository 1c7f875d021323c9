// The order in which a predicted tile visits its samples, and where they lie meanwhile.
#pragma once

#include "codec/words.hpp"

namespace featinp::detail {

/// A tile as the passes see it. One with short rows is turned, since a row is the unit of work.
struct TurnedBox {
  Triple extents;
  std::array<std::int64_t, 3> strides;  ///< In the tile's raster order.
  int swapped = 2;                      ///< The tile's axis that the rows run along.

  explicit TurnedBox(const Triple& box);
};

/// Beyond its ends, a row of samples repeats them.
inline void repeat_ends(Word* row, int width) {
  set_margins(row, width, row[0], row[width - 1]);
}

/// Puts a *fresh* sample after each *old* one along an axis, where the tile has room for it.
struct Pass {
  int axis = 0;
  Triple steps{};  ///< From one old sample to the next, in the tile's samples.
  Triple old{};    ///< The numbers of each kind.
  Triple fresh{};

  /// The pass that ends with every `steps`-th sample.
  static Pass ending_with(const Triple& extents, Triple steps, int axis);

  /// Of a plane's rows. Each holds the samples that it has so far side by side.
  [[nodiscard]] WordRows old_rows(const WordRows& plane) const { return plane.every(steps); }

  /// Fresh columns lie in `spare` until they are merged.
  [[nodiscard]] WordRows fresh_rows(const WordRows& plane, Word* spare) const;

  /// Readies a plane for the next pass, once its fresh rows are known.
  void merge(const WordRows& plane, const WordRows& fresh_rows) const;

  /// The inverse of `merge`.
  void split(const WordRows& plane, const WordRows& fresh_rows) const;

  /// Gives all bits to each fresh sample of a row that is known, and none to the others. `unknown`
  /// is the plane's, in the tile's raster order.
  void mark_known(const TurnedBox& box, const std::uint8_t* unknown, int z, int y, Word* out) const;
};

/// Calls the vectorised visit(z, y) for each row of fresh samples, in order.
template <class Visit>
void for_fresh_rows(const Pass& pass, const Visit& visit) {
  vectorized([&] {
    for (int z = 0; z < pass.fresh[0]; ++z) {
      for (int y = 0; y < pass.fresh[1]; ++y) visit(z, y);
    }
  });
}

/// The numbers of every `steps`-th sample.
Triple extents_at(const Triple& extents, const Triple& steps);

}  // namespace featinp::detail
