// The data that stand in for an image.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "featinp/features.hpp"
#include "featinp/image.hpp"
#include "featinp/operators.hpp"

namespace featinp {

/// The stored points of one feature. Channels share the positions.
struct FeaturePoints {
  Feature feature;
  std::vector<std::int64_t> positions;  ///< y * width + x, in any order.
  std::vector<double> values;           ///< For each position, one value per channel.
};

/// All that a decoder needs.
struct SparseImage {
  Shape shape;
  std::vector<FeaturePoints> points;
  Operator op;
  double data_range = 255.0;  ///< The scale of tolerances and of EED's contrast.
  std::vector<double> mean;   ///< Per channel; used if no feature fixes it. Empty means zero.
  /// A volume is one tall image, with this many slices below each other. It takes linear features.
  int slices = 1;
  /// The distances between slices, rows and columns. Only their ratios matter.
  std::array<double, 3> spacing{1.0, 1.0, 1.0};

  /// Throws std::invalid_argument if the fields do not fit together.
  void validate() const;
};

/// Measures `image` at the positions of `points` and fills in their values. The result has the
/// image's mean, the harmonic operator, and a data range of 65535 for 16-bit samples, else 255.
SparseImage sample(const InputImage& image, std::vector<FeaturePoints> points);

/// Measures a volume, which is given as so many slices below each other.
SparseImage sample_volume(const InputImage& volume, std::vector<FeaturePoints> points, int slices);

}  // namespace featinp
