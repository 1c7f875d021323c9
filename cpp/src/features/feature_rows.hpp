// The matrix A, assembled row by row.
#pragma once

#include <cstdint>
#include <vector>

#include "base/domain.hpp"
#include "featinp/features.hpp"

namespace featinp::detail {

/// Each row is a box of weights that lies inside the image, with entries beyond the border folded
/// in, scaled to unit 2-norm. The rows of a stencil share one patch of weights for each of its
/// BorderClasses.
class FeatureRows {
 public:
  struct Patch {
    int depth;
    int height;
    int width;
    int pitch;    ///< Weights per line: the width, padded with zeros to 1, 4 or a multiple of 8.
    int offset;   ///< Into `weights()`.
    double norm;  ///< Before scaling; zero for a row that vanishes.
    double sum;   ///< After scaling.

    [[nodiscard]] int lines() const { return depth * height; }
  };

  struct Row {
    int top;  ///< A line of the domain.
    int left;
    int patch;
  };

  explicit FeatureRows(const Domain& domain) : domain_(domain) {}

  /// Appends the stencil's row at each position.
  void append(const Stencil& stencil, const std::int64_t* positions, std::size_t count);

  /// Appends one row with weights of its own, such as a row of a Jacobian.
  void append(const Window& window, const double* weights, std::int64_t position);

  /// Appends the rows of another matrix that have these indices.
  void append(const FeatureRows& other, const std::vector<int>& indices);

  [[nodiscard]] const Domain& domain() const { return domain_; }
  [[nodiscard]] Grid grid() const { return domain_.grid(); }
  [[nodiscard]] int size() const { return static_cast<int>(rows_.size()); }
  [[nodiscard]] const Row& operator[](int index) const { return rows_[index]; }
  [[nodiscard]] const Patch& patch(int index) const { return patches_[rows_[index].patch]; }
  [[nodiscard]] const std::vector<Patch>& patches() const { return patches_; }
  [[nodiscard]] const std::vector<double>& weights() const { return weights_; }
  /// The most slices, rows and columns of any patch.
  [[nodiscard]] Place largest() const { return largest_; }
  /// No row spans more lines of storage.
  [[nodiscard]] int tallest() const { return domain_.line_of({largest_.z - 1, largest_.y, 0}); }

  /// Calls visit(line, x, weight) on the entries of a row that are not zero.
  template <class Visit>
  void for_weights(int index, const Visit& visit) const {
    const Patch& box = patch(index);
    for (int i = 0; i < box.lines(); ++i) {
      const int line = rows_[index].top + domain_.line_of({i / box.height, i % box.height, 0});
      for (int j = 0; j < box.width; ++j) {
        const double weight = weights_[box.offset + i * box.pitch + j];
        if (weight != 0.0) visit(line, rows_[index].left + j, weight);
      }
    }
  }

  /// Whether any row responds to a constant image.
  [[nodiscard]] bool fixes_mean() const;

  /// Whether any row has a weight whose sign is opposite to that of its sum.
  [[nodiscard]] bool pulls_against_sum() const;

 private:
  /// Gives it weights of zero, and returns its index.
  int add_patch(Patch patch);

  Domain domain_;
  std::vector<Row> rows_;
  std::vector<Patch> patches_;
  std::vector<double> weights_;
  Place largest_{1, 1, 1};
};

}  // namespace featinp::detail
