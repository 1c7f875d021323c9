// The Voronoi tessellation of a mask.
#pragma once

#include <cstdint>
#include <vector>

#include "base/domain.hpp"

namespace featinp::detail {

/// Writes, for each pixel, the index of a site at the least Euclidean distance. Exact, and linear
/// in the pixels (Felzenszwalb and Huttenlocher 2012). Of several sites at one pixel, one is used.
void voronoi(const Domain& domain, const std::int64_t* sites, int count, std::int32_t* labels);

/// Writes what `voronoi` would, up to ties, from the labels `before` of all sites but those with
/// the ascending indices `added`. On a plain image the time goes with the area of the new cells.
void add_sites(const Domain& domain, const std::int32_t* before, const std::int64_t* sites,
               int count, const std::vector<int>& added, std::int32_t* labels);

}  // namespace featinp::detail
