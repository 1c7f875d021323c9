// Moving between cell-centred multigrid levels.
#pragma once

#include "base/plane.hpp"

namespace featinp::detail {

/// coarse = the sums over blocks of 2×2
template <class Real>
void sum_blocks(const Plane<Real>& fine, Plane<Real>& coarse);

/// fine += P · coarse, where P interpolates bilinearly and extends the border cells outwards.
template <class Real>
void add_interpolated(const Plane<Real>& coarse, Plane<Real>& fine);

/// coarse = Pᵀ · fine
template <class Real>
void restrict_to(const Plane<Real>& fine, Plane<Real>& coarse);

/// The coarse index that gives a quarter of fine index i; index i / 2 gives the rest.
inline int farther_parent(int i, int coarse_size) {
  return std::clamp(i / 2 + (i % 2 == 0 ? -1 : 1), 0, coarse_size - 1);
}

/// The bilinear weights.
template <class Real>
Real blend(Real nearer, Real farther) {
  return static_cast<Real>(0.75) * nearer + static_cast<Real>(0.25) * farther;
}

/// The three of these, for a multigrid whose levels may be of another kind.
template <class Real>
class Transfer {
 public:
  virtual ~Transfer() = default;

  virtual void down(const Plane<Real>& fine, Plane<Real>& coarse) const {
    restrict_to(fine, coarse);
  }
  virtual void down_weights(const Plane<Real>& fine, Plane<Real>& coarse) const {
    sum_blocks(fine, coarse);
  }
  virtual void add_up(const Plane<Real>& coarse, Plane<Real>& fine) const {
    add_interpolated(coarse, fine);
  }
};

}  // namespace featinp::detail
