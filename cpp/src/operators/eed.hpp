// Edge-enhancing diffusion on a whole grid.
#pragma once

#include <vector>

#include "linear/chebyshev_multigrid.hpp"
#include "operators/description.hpp"
#include "operators/eed_tensor.hpp"

namespace featinp::detail {

/// Coarse levels discretise the averaged tensor, which is far cheaper than a Galerkin product and
/// keeps the stencil within a cell.
template <class Real, class Matrix>
class EedDiffusion final : public ChebyshevMultigrid<Real> {
 public:
  EedDiffusion(const OperatorDescription& op, double white, Smoother smoother, Penalty penalty)
      : ChebyshevMultigrid<Real>(smoother, penalty), tensor_(op.domain, op.eed, white) {
    for (const Domain& level : op.domain.multigrid_levels()) {
      auto matrix = std::make_unique<Matrix>(level, op.eed);
      levels_.push_back({typename Matrix::Tensors(level), matrix.get()});
      this->add_level(level, std::move(matrix));
    }
  }

  void freeze(const Planes<Real>& u) override {
    tensor_.compute(u, levels_[0].tensor);
    for (std::size_t depth = 0; depth < levels_.size(); ++depth) {
      if (depth > 0) coarsen(levels_[depth - 1].tensor, levels_[depth].tensor);
      levels_[depth].matrix->assemble(levels_[depth].tensor);
    }
    this->refresh();
  }

 private:
  struct Level {
    typename Matrix::Tensors tensor;
    Matrix* matrix;  ///< The multigrid owns it.
  };

  EedTensor<Real> tensor_;
  std::vector<Level> levels_;
};

}  // namespace featinp::detail
