// A Voronoi tessellation that gets more and more sites.
#pragma once

#include <cstdint>
#include <vector>

#include "base/domain.hpp"

namespace featinp::detail {

/// Takes all sites, and the ascending indices of those that are `added`. Turns the labels that
/// `voronoi` gives for the others into those for all, up to ties. Apart from renumbering
/// them, the time goes with the size of the new cells.
void add_cells(const Domain& domain, const std::int64_t* sites, int count,
               const std::vector<int>& added, std::int32_t* labels);

}  // namespace featinp::detail
