// The matrix of edge-enhancing diffusion, for the missing pixels alone.
#pragma once

#include <array>
#include <vector>

#include "holes/hole_smoothing.hpp"
#include "operators/eed_cell.hpp"

namespace featinp::detail {

/// The rows that EedDiffusion has on a whole grid. A cell with an ignored corner keeps only the
/// links along its edges.
class HoleEed {
 public:
  HoleEed(const Filling& job, const HoleGraph& graph);

  /// A row for each unknown and a column for each node, at the graph's present values.
  SparseRows rows();

 private:
  /// Of the places around an unknown, row by row. A volume has three layers, and an image one.
  template <class Entry>
  using Layer = std::array<std::array<Entry, 3>, 3>;
  using Around = Layer<int>;  ///< The nodes; -1 where there is none.
  using Weights = Layer<double>;

  /// The structure tensor of a cell, from the edges that it has.
  [[nodiscard]] Tensor<double> structure_of(const Cube<int>& nodes) const;

  /// The weights of the links from a cell's first node to the others.
  [[nodiscard]] Cube<double> links_of(const Cube<int>& nodes) const;

  /// Adds the links of all cells around an unknown, in each layer.
  void add_cells(int unknown, Weights* weights) const;

  /// The tuned form, for one cell of an image with square pixels.
  void add_square_cell(const Around& nodes, int top, int left, Weights& weights) const;

  const HoleGraph& graph_;
  Eed parameters_;
  CellEnergy<double> energy_;
  std::array<double, 3> samples_per_unit_;
  HoleSmoothing smoothed_;
  int layers_;
  std::vector<Around> around_;
};

}  // namespace featinp::detail
