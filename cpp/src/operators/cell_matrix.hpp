// -div(D ∇u) on any domain, as a sum over its cells.
#pragma once

#include "base/domain.hpp"
#include "linear/stencil_operator.hpp"
#include "operators/eed_cell.hpp"

namespace featinp::detail {

/// A tensor for each cell. Along each axis, cell i lies between the samples i - 1 and i.
template <class Real>
class CellTensors {
 public:
  explicit CellTensors(const Domain& domain);

  [[nodiscard]] const Domain& domain() const { return domain_; }

  /// Has a sample for each cell, and folds the index of a last cell that is also the first.
  [[nodiscard]] const Domain& cells() const { return cells_; }

  [[nodiscard]] Tensor<Real*> line(int index) {
    return by_entry([=](Plane<Real>& plane) { return plane.row(index); }, planes_);
  }
  [[nodiscard]] Tensor<const Real*> line(int z, int y) const {
    const int index = cells_.line_of(cells_.fold({z, y, 0}));
    return by_entry([=](const Plane<Real>& plane) { return plane.row(index); }, planes_);
  }

 private:
  Domain domain_;
  Domain cells_;
  Tensor<Plane<Real>> planes_;
};

template <class Real>
auto tensor_at(const Tensor<Real*>& line, int x) {
  return by_entry([x](const Real* entries) { return entries[x]; }, line);
}

template <class Real>
void set_tensor(const Tensor<Real*>& line, int x, const Tensor<Real>& tensor) {
  by_entry([x](Real* entries, Real entry) { return entries[x] = entry; }, line, tensor);
}

/// Averages the tensors onto the cells of the next multigrid level.
template <class Real>
void coarsen(const CellTensors<Real>& fine, CellTensors<Real>& coarse);

/// Sums `CellEnergy` over the cells of the mirrored domain, where those across the border count
/// half. It works from the tensors' six planes, since the weights of its links would take thirteen.
template <class Real>
class CellMatrix final : public StencilOperator<Real> {
 public:
  using Tensors = CellTensors<Real>;

  CellMatrix(const Domain& domain, const Eed& parameters) : energy_(domain, parameters) {}

  /// The tensors must outlive their use here.
  void assemble(const Tensors& tensors) { tensors_ = &tensors; }

  void apply_rows(const Plane<Real>& in, int first, int last, Plane<Real>& out) const override;
  void bound_row(int y, int width, Real* out) const override;

 private:
  struct Faces;

  /// For the cells [start, start + count] between the rows y - 1 and y, on either side of slice z.
  void find_fluxes(const Plane<Real>& in, int z, int y, int start, int count, Faces& faces) const;

  CellEnergy<Real> energy_;
  const Tensors* tensors_ = nullptr;
};

}  // namespace featinp::detail
