// The bytes of a tile's layers: a step, the cracks, and the details of all planes.
#pragma once

#include "codec/layers.hpp"
#include "codec/range_coder.hpp"

namespace featinp::detail {

/// `links` has no cracks. Throws FormatError.
Stack read_layers(ByteSpan stream, Links links, int planes);

/// Writes one set of cracks with any number of quantisations.
class LayerWriter {
 public:
  LayerWriter(Links uncut, const Links& cut, bool joined, Stack planes);

  struct Written {
    Bytes bytes;
    Stack planes;  ///< As a decoder gets them.
  };

  /// `price` is what a bit costs, in squared steps. Of the levels that are then not zero, only the
  /// `kept` share with the largest details stays.
  [[nodiscard]] Written write(int unit, double price, double kept = 1) const;

  /// With a lower unit, the largest detail would have more steps than a level can hold.
  [[nodiscard]] int finest_unit() const { return finest_unit_; }

  /// With the slices below each other.
  [[nodiscard]] Grid grid() const {
    return {layers_.slices() * layers_.grid().height, layers_.grid().width};
  }

 private:
  Layers layers_;
  Stack details_;
  int finest_unit_ = 0;
  RangeEncoder after_cracks_;
};

}  // namespace featinp::detail
