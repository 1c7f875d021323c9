// A Voronoi tessellation that gets more and more sites.
#pragma once

#include <cstdint>
#include <vector>

#include "base/domain.hpp"
#include "base/plane.hpp"

namespace featinp::detail {

class GrowingCells {
 public:
  /// Goes on from the labels that `voronoi` has written for these sites, and keeps them up to date.
  GrowingCells(const Domain& domain, const std::int64_t* sites, int count, std::int32_t* labels);

  /// Takes the positions of new sites, and the ascending indices that they have among all. The
  /// labels are then those of `voronoi`, up to ties. Apart from renumbering them, the time goes
  /// with the size of the new cells.
  void add(const std::int64_t* sites, const std::vector<int>& indices);

 private:
  class Claimant;

  Domain domain_;
  int count_;
  std::int32_t* labels_;
  Plane<float> distances_;  ///< Squared, from each sample to its site.
};

}  // namespace featinp::detail
