// A V-cycle for the screened Laplacian, and for its square.
#pragma once

#include <memory>

#include "linear/diffusion.hpp"
#include "linear/stencil_operator.hpp"

namespace featinp::detail {

/// How the levels depart from the plain discretisation of L + diag(w), to make up for what lumping
/// and interpolation get wrong.
struct LevelWeights {
  /// The finest level has the screening linear · w + quadratic · w². A wide row, whose weights are
  /// small, leaves the detail on that level free, while a single pixel does not.
  double linear;
  double quadratic;
  /// Each further level has this share of the screening of the one before. In two dimensions a
  /// point's hold on a cell falls with the logarithm of the cell's size.
  double decay;
  /// A factor for L on the coarse levels. Below one it lengthens their corrections.
  double stiffness;
  /// Whether the coarse levels, where it costs little, get one more half sweep each way.
  bool smoother_below;
};

/// For a plain domain, and the `stencil` of the Laplacian to the power 1 or 2 on it. The
/// preconditioner approximates (stencil + diag(screening))⁻¹ by red-black Gauss-Seidel sweeps on
/// the way down, and the reverse sweeps on the way up. For the square it need not be definite.
///
/// Each way is one pass over the level. The sweeps and the transfer follow each other a row apart
/// through a few rows of scratch, which hold red and black pixels separately so that no vector lane
/// idles. The way up recomputes the first half sweeps, so the way down stores nothing.
template <class Real, int Power>
std::unique_ptr<Diffusion<Real>> red_black_multigrid(const Domain& domain,
                                                     std::unique_ptr<StencilOperator<Real>> stencil,
                                                     Penalty penalty, LevelWeights weights);

}  // namespace featinp::detail
