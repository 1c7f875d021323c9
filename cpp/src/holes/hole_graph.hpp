// The missing pixels and their rim, as the nodes of a graph.
#pragma once

#include <vector>

#include "graph/sparse_rows.hpp"
#include "holes/filling.hpp"

namespace featinp::detail {

struct HoleGraph {
  /// The rim is `reach` pixels wide.
  HoleGraph(const Filling& job, const Region& missing, int reach);

  /// In the units of `values`.
  [[nodiscard]] double scaled(double value, int channel) const {
    return (value - offsets[channel]) / scale;
  }

  Region region;
  std::vector<Region::Site> sites;
  /// The weighted Laplacian of the region. An ignored pixel has no links.
  SparseRows laplacian;
  /// The nodes to solve for, and the missing ones that no known pixel reaches.
  std::vector<int> unknowns;
  std::vector<int> cut_off;

  /// For each channel and node, centred and scaled to [-1, 1]. They start at zero where not known.
  std::vector<Numbers> values;
  std::vector<double> offsets;
  double scale = 0.0;
  double squared_norm = 0.0;  ///< Of the known values as they were.
};

}  // namespace featinp::detail
