// A sparse LDLᵀ factorisation for matrices whose rows are local on a grid.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "base/grid.hpp"
#include "factor/strips.hpp"

namespace featinp::detail {

class Tangle;

/// Factors a symmetric positive semidefinite matrix with a unit diagonal, plus shift · I.
///
/// Eigen's SimplicialLDLT gives the same fill, but takes longer than all the rest of a
/// reconstruction, on one thread, and cannot be cancelled.
class SparseFactor {
 public:
  /// Makes dependent rows harmless without having to tell them from nearly dependent ones.
  static constexpr double shift = least_pivot;

  /// How far the entries of the inverse reach. Those of a Laplacian's are far, and need a complete
  /// factor. If they are near, nodes of high degree are left to a Tangle.
  enum class Reach : std::uint8_t { far, near };

  SparseFactor(const StripedMatrix& matrix, Reach reach);

  /// For a matrix with a row for each pixel.
  SparseFactor(Grid grid, const SparseRows& matrix);

  SparseFactor(SparseFactor&&) noexcept;
  SparseFactor& operator=(SparseFactor&&) noexcept;
  ~SparseFactor();

  /// For a Gram matrix, the squared distance of a row from the span of those eliminated before it.
  [[nodiscard]] double pivot(int node) const { return 1.0 / factor_.inverse_pivots[node]; }

  /// A rough estimate.
  [[nodiscard]] double smallest_eigenvalue();

  /// A `rough` solution is good enough for planes of floats.
  void solve(Interleaved slots, bool rough = false);

 private:
  StripedFactor factor_;
  std::unique_ptr<Tangle> tangle_;
};

}  // namespace featinp::detail
