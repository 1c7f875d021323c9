// The Voronoi tessellation of a mask.
#pragma once

#include <cstdint>
#include <vector>

#include "base/domain.hpp"

namespace featinp::detail {

/// Writes, for each pixel, the index of a site at the least Euclidean distance. Exact, and linear
/// in the pixels (Felzenszwalb and Huttenlocher 2012). Of several sites at one pixel, one is used.
void voronoi(const Domain& domain, const std::int64_t* sites, int count, std::int32_t* labels);

std::vector<Place> places_of(const Domain& domain, const std::int64_t* sites, int count);

}  // namespace featinp::detail
