// Products with A and Aᵀ, applied as stencils.
#pragma once

#include <cstddef>
#include <vector>

#include "base/batch.hpp"
#include "base/plane.hpp"
#include "features/feature_rows.hpp"
#include "features/gram_factor.hpp"

namespace featinp::detail {

/// The rows, regrouped by band of the image and by shape, so that the loops over them are
/// predictable. Vectors have one entry per row, in the order of the factor's slots.
class RowProducts {
 public:
  RowProducts(const FeatureRows& rows, const GramFactor& factor);

  /// slots = A · planes, and zero for the members that the batch lacks.
  template <class Real>
  void gather(const Batch<const Plane<Real>*>& planes, Interleaved slots) const;

  /// planes -= Aᵀ · slots
  template <class Real>
  void subtract_transpose(Interleaved slots, const Batch<Plane<Real>*>& planes) const;

  struct Item {
    std::ptrdiff_t corner;  ///< In a plane.
    int weights;
    int slot;
  };

  /// Consecutive items of one shape.
  struct Run {
    int depth;
    int height;
    int pitch;
    const Item* first;
    const Item* last;
  };

  /// From one row of a plane to the next, and from one slice to the next.
  struct Strides {
    std::ptrdiff_t row;
    std::ptrdiff_t slice;
  };

  /// Some lines of a band, so few that they stay in the cache while one run after another is
  /// applied.
  struct Piece {
    std::ptrdiff_t ahead = 0;  ///< Where in a plane the lines start that the next piece will need.
    std::ptrdiff_t length =
        0;  ///< Of those. Zero if the image is too small for prefetching to pay.
    int items = 0;
    std::vector<Run> runs;
  };

  using Band = std::vector<Piece>;

 private:
  template <class Real>
  [[nodiscard]] const Real* weights() const;

  Strides strides_;
  std::vector<Item> items_;
  std::vector<Band> bands_;
  std::vector<double> double_weights_;
  std::vector<float> float_weights_;
};

}  // namespace featinp::detail
