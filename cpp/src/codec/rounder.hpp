// From what a tile decodes to, to the samples of the file's type.
#pragma once

#include <cmath>

#include "codec/container.hpp"
#include "codec/marks.hpp"

namespace featinp::detail {

/// A row of one channel of a tile. It has either `values` or `codes`.
struct DecodedRow {
  int width;
  const double* values;
  const Code* codes;
  Marks::Row marks;
};

/// Holds values to the file's range and type, and keeps them from becoming the nodata value.
class Rounder {
 public:
  explicit Rounder(const Container& file);

  void round(const DecodedRow& row, Code* out) const;

  /// The value of the sample that `round` has made of `value`; or `value` itself, if all that this
  /// took was rounding it to an integer.
  [[nodiscard]] double unrounded(double value, Code rounded) const;

 private:
  [[nodiscard]] Code nearest(double value) const;
  void round_to_nearest(const double* values, int count, Code* out) const;
  [[nodiscard]] bool may_have_nodata(const Code* codes, int count) const;
  [[nodiscard]] Code beside_nodata(Code code, double value) const;

  const Container& file_;
  SampleFormat format_;
  double low_;
  double high_;
  double nodata_ = std::nan("");  ///< NaN unless a known sample could become it.
  Code nodata_code_ = 0;
};

}  // namespace featinp::detail
