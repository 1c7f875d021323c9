// The bytes of given data: an operator, and each feature's stencil, points and values.
#pragma once

#include "base/grid.hpp"
#include "codec/range_coder.hpp"
#include "featinp/sparse_image.hpp"

namespace featinp::detail {

/// Positions must ascend. Each feature's values are rounded to its step, and kept exactly if that
/// is too fine to count them in.
Bytes write_given(const SparseImage& data, const std::vector<double>& steps);

/// Throws FormatError.
SparseImage read_given(ByteSpan stream, Shape shape);

}  // namespace featinp::detail
