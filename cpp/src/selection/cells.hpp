// Reductions over the cells of a tessellation.
#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "base/domain.hpp"

namespace featinp::detail {

/// A map that need not be stored. It writes any of its lines, on any thread.
using MapLines = std::function<void(int line, float* out)>;

/// sums[k] = the sum of `values` over the pixels with label k.
void sum_per_cell(Grid grid, const std::int32_t* labels, const MapLines& values, int cells,
                  double* sums);

/// best[k] = the first pixel with label k that has the largest value, or -1 if all are negative.
void best_per_cell(Grid grid, const std::int32_t* labels, const float* values, int cells,
                   std::int64_t* best);

/// Goes through `wanted` cells in order, and takes each that neither is nor touches one taken
/// before, until it has `count`. Returns their places in the list.
std::vector<int> spread_out(const Domain& domain, const std::int32_t* labels, int cells,
                            const std::vector<int>& wanted, int count);

}  // namespace featinp::detail
