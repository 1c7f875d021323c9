// The one place that chooses the kernels and the preconditioner for an operator.
#pragma once

#include <functional>
#include <memory>

#include "linear/diffusion.hpp"
#include "linear/stencil_matrix.hpp"
#include "operators/description.hpp"

namespace featinp::detail {

/// For a built-in operator. `white` is the data range in the planes' units, which a tensor needs.
template <class Real>
std::unique_ptr<Diffusion<Real>> make_diffusion(const OperatorDescription& op, double white = 1.0);

/// The harmonic operator, with settings that are never tuned. Stored data are decoded from its
/// unfinished iterates: by EED, which starts there, and by .fip's points.
template <class Real>
std::unique_ptr<Diffusion<Real>> make_fixed_harmonic(const Domain& domain);

/// The biharmonic operator, for iterations that need no estimate of their error. Its preconditioner
/// is quicker and stronger than that of `make_diffusion`, but need not be definite.
std::unique_ptr<Diffusion<float>> make_rough_biharmonic(const Domain& domain);

/// An operator that has a sparse matrix, plus a positive semidefinite one. Unlike other
/// diffusions, the sum need not take constants to zero.
std::unique_ptr<Diffusion<double>> make_diffusion_plus(const OperatorDescription& op, double white,
                                                       StencilMatrix added);

/// For an operator that is known by its product alone, which replaces a plane. It gets the
/// preconditioner of `nearest`, or none if that is null.
template <class Real>
std::unique_ptr<Diffusion<Real>> diffusion_of_product(Grid grid,
                                                      std::function<void(Plane<double>&)> multiply,
                                                      std::unique_ptr<Diffusion<Real>> nearest);

}  // namespace featinp::detail
