// The linear features of a SparseImage, as the solvers want them.
#pragma once

#include <vector>

#include "base/image_access.hpp"
#include "featinp/sparse_image.hpp"
#include "features/constraints.hpp"

namespace featinp::detail {

/// The rows of all stencils, in the order of the data.
FeatureRows linear_rows(const SparseImage& data);

/// b for one channel and the rows above, scaled as they are.
std::vector<double> linear_values(const SparseImage& data, const FeatureRows& rows, int channel);

/// The constant image that fits b best, or the stored mean if no row responds to constants.
double best_constant(const SparseImage& data, const FeatureRows& rows, const std::vector<double>& b,
                     int channel);

/// The constraints, with values that are centred per channel and scaled to about [-1, 1]. The
/// built-in operators commute with that change of units.
struct LinearData {
  explicit LinearData(const SparseImage& data);

  Constraints constraints;
  std::vector<std::vector<double>> values;  ///< Per channel.
  std::vector<double> offsets;
  double scale = 0.0;
  double squared_norm = 0.0;  ///< Of the values before they were changed.
};

}  // namespace featinp::detail
