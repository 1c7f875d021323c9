// The factor of A Aᵀ.
#pragma once

#include <vector>

#include "factor/sparse_factor.hpp"
#include "features/feature_rows.hpp"

namespace featinp::detail {

/// A row that vanishes has the pivot 1, so that it is not taken for ill conditioning.
class GramFactor : public SparseFactor {
 public:
  explicit GramFactor(const FeatureRows& rows);

  /// A row's node, which is where its entry lies in the vectors that `solve` takes.
  [[nodiscard]] int slot(int row) const { return slot_of_row_[row]; }
  [[nodiscard]] int row(int slot) const { return row_of_slot_[slot]; }

 private:
  class Overlaps;
  explicit GramFactor(Overlaps&& overlaps);

  std::vector<int> row_of_slot_;
  std::vector<int> slot_of_row_;
};

}  // namespace featinp::detail
