// A V-cycle for any screened stencil operator.
#pragma once

#include <vector>

#include "linear/transfer.hpp"
#include "operators/stencil_operator.hpp"

namespace featinp::detail {

/// Approximates (L + diag(screening))⁻¹ by a symmetric positive definite map. It smooths with
/// Jacobi steps whose lengths are the inverse roots of a Chebyshev polynomial. Dividing by the
/// rows' 1-norms puts the spectrum into (0, 1], so no eigenvalue has to be estimated.
template <class Real>
class ChebyshevMultigrid {
 public:
  /// The smoother takes `steps` steps and damps the spectrum in [lowest, 1].
  ChebyshevMultigrid(int steps, double lowest);

  /// Adds the next level, from the finest down to 1×1, with the transfer from the one before if
  /// that is not an image's. Both must outlive this object.
  void add_level(Grid grid, const StencilOperator<Real>& op,
                 const Transfer<Real>* transfer = nullptr);

  void screen(const Plane<Real>& screening);

  /// Call after the operators' entries have changed.
  void refresh();

  /// z = M · r. Returns rᵀz.
  double apply(const Plane<Real>& r, Plane<Real>& z) { return cycle(0, r, z); }

 private:
  struct Level {
    const StencilOperator<Real>* op;
    const Transfer<Real>* transfer;
    Plane<Real> screening;
    Plane<Real> inverse_bound;
    Plane<Real> spare;
    Plane<Real> r;  ///< These two are the caller's on the finest level.
    Plane<Real> z;
  };

  double cycle(std::size_t depth, const Plane<Real>& r, Plane<Real>& z);

  /// z = update(z, residual, inverse bound) into the spare plane. Returns its product with r.
  template <class Update>
  static double sweep(Level& level, const Plane<Real>& r, const Plane<Real>& z, Update update);

  std::vector<Real> step_lengths_;
  std::vector<Level> levels_;
};

}  // namespace featinp::detail
