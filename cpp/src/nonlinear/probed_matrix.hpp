// Recovering the matrix of a local operator from its products.
#pragma once

#include <Eigen/SparseCore>

#include "featinp/image.hpp"
#include "linear/krylov.hpp"

namespace featinp::detail {

using SparseMatrix = Eigen::SparseMatrix<double, Eigen::RowMajor, std::int64_t>;

/// Tries growing stencil radii until the matrix reproduces `map` on noise. Returns false if the
/// operator reaches too far for that to be affordable.
bool probe_matrix(const LinearMap& map, const Shape& shape, SparseMatrix& matrix);

}  // namespace featinp::detail
