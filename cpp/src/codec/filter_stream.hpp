// Filtered corrections: each is predicted from the earlier ones, and what is missed is rounded.
#pragma once

#include "base/grid.hpp"
#include "codec/stream.hpp"

namespace featinp::detail {

/// `grid` has the `slices` of a plane below each other. `exact` holds planes of numbers of up to
/// 2³¹ in size, which a decoder gets back to within a half. `unknown` is empty, or not zero for
/// each that is left out.
Bytes write_filtered(Grid grid, int slices, const Stack& exact, const Flags& unknown);

/// Adds `step` times the corrections to `values`. Throws FormatError.
void add_filtered(ByteSpan stream, Grid grid, int slices, double step, const Flags& unknown,
                  Stack& values);

}  // namespace featinp::detail
