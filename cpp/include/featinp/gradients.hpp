// Inpainting that can be differentiated. The operator must be Harmonic, Polyharmonic or Guided.
//
// A function named `_vjp` is a vector-Jacobian product: it takes the gradient of a loss with
// respect to a result, the `cotangent`, and gives those with respect to the inputs, by one adjoint
// solve. Its tolerance is a share of that solve's largest entry. A report has the status, the
// iterations and the seconds. Outputs must not overlap inputs.
#pragma once

#include <vector>

#include "featinp/image.hpp"
#include "featinp/operators.hpp"
#include "featinp/solve.hpp"
#include "featinp/sparse_image.hpp"

namespace featinp {

/// An image f, and at each pixel how far it is trusted: one channel c in [0, 1], not all zero.
struct SoftImage {
  InputImage image;
  InputImage confidence;
  Operator op;
};

/// Writes the u with c (u - f) + (1 - c) L u = 0. The tolerance is a share of the image's spread.
[[nodiscard]] Report inpaint_soft(const SoftImage& soft, const OutputImage& out,
                                  const SolveOptions& options = {});

/// `result` is what `inpaint_soft` wrote. The gradients have the shapes of the inputs.
[[nodiscard]] Report inpaint_soft_vjp(const SoftImage& soft, const InputImage& result,
                                      const InputImage& cotangent,
                                      const OutputImage& image_gradient,
                                      const OutputImage& confidence_gradient,
                                      const SolveOptions& options = {});

/// For `reconstruct` from stencils, which is linear in the values. `gradients` gets one vector for
/// each of the data's groups, laid out as its values are.
[[nodiscard]] Report reconstruct_vjp(const SparseImage& data, const InputImage& cotangent,
                                     std::vector<std::vector<double>>& gradients,
                                     const SolveOptions& options = {});

}  // namespace featinp
