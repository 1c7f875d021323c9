#include "operators/weighted.hpp"

#include <cmath>
#include <limits>
#include <utility>

#include "base/image_access.hpp"
#include "base/plane_math.hpp"
#include "base/require.hpp"

namespace featinp::detail {
namespace {

/// Far above any link, so that the penalty is as good as the constraint.
constexpr double stiffness = 1e3;

SparseRows laplacian_matrix(const OperatorDescription& op) {
  const Grid grid = op.domain.grid();
  require(grid.pixels() <= std::numeric_limits<int>::max() / 2, "the guide is too large");
  const auto size = static_cast<int>(grid.pixels());
  return {size, size, [&](int pixel, Entries& entries) {
            const auto node_of = [&](Site at) { return at.line * grid.width + at.x; };
            op.append_laplacian_row({pixel / grid.width, pixel % grid.width}, pixel, node_of,
                                    entries);
          }};
}

/// L + stiffness · AᵀA, and a little of the identity if that would be singular.
SparseRows penalised(const SparseRows& laplacian, const FeatureRows& rows) {
  const int size = laplacian.rows();
  const SparseRows a(rows.size(), size, [&, width = rows.grid().width](int row, Entries& entries) {
    rows.for_weights(
        row, [&](int y, int x, double weight) { entries.push_back({y * width + x, weight}); });
  });
  const SparseRows columns = a.transposed();
  const double anchor = rows.fixes_mean() ? 0.0 : 1e-4 / size;
  return {size, size, [&, sum = RowSum(size)](int pixel, Entries& entries) mutable {
            sum.append(entries, [&](const auto& add) {
              for (const Entry link : laplacian[pixel]) add(link.column, link.value);
              add(pixel, anchor);
              for (const Entry own : columns[pixel]) {
                for (const Entry other : a[own.column]) {
                  add(other.column, stiffness * own.value * other.value);
                }
              }
            });
          }};
}

SparseRows plus(const SparseRows& laplacian, const StencilMatrix& added, int width) {
  const int size = laplacian.rows();
  return {size, size, [&, sum = RowSum(size)](int pixel, Entries& entries) mutable {
            const std::size_t diagonal = entries.size();
            const int x = pixel % width;
            sum.append(entries, [&](const auto& add) {
              add(pixel, 0.0);
              for (const Entry link : laplacian[pixel]) add(link.column, link.value);
              added.for_runs(pixel / width, [&](const StencilMatrix::Run& run) {
                if (x < run.begin || x >= run.end || run.weights[x] == 0.0) return;
                add(run.line * width + x + run.shift, run.weights[x]);
              });
            });
            std::swap(entries[diagonal], entries.back());
          }};
}

}  // namespace

template <class Real>
WeightedDiffusion<Real>::WeightedDiffusion(const OperatorDescription& op)
    : Diffusion<Real>({stiffness, 0.0}), laplacian_(laplacian_matrix(op)), r_(size()), z_(size()) {}

template <class Real>
WeightedDiffusion<Real>::WeightedDiffusion(const OperatorDescription& op,
                                           const StencilMatrix& added)
    : WeightedDiffusion(op) {
  laplacian_ = plus(laplacian_, added, op.domain.columns().size);
  has_added_links_ = !added.is_diagonal();
}

template <class Real>
double WeightedDiffusion<Real>::apply(const Plane<Real>& in, Plane<Real>& out) {
  store_packed(in, r_.data());
  laplacian_.multiply(r_.data(), z_.data());
  load_packed(z_.data(), out);
  return dot(in, out);
}

template <class Real>
double WeightedDiffusion<Real>::precondition(const Plane<Real>& in, Plane<Real>& out) {
  store_packed(in, r_.data());
  if (factor_) {
    for_each_index(size(), [&](int i) { z_[i] = scales_[i] * r_[i]; });
    factor_->solve({z_.data(), 1});
    for_each_index(size(), [&](int i) { z_[i] *= scales_[i]; });
  } else {
    multigrid_.apply(r_, z_);
  }
  load_packed(z_.data(), out);
  return dot(in, out);
}

template <class Real>
void WeightedDiffusion<Real>::screen(const Plane<Real>& weights, const FeatureRows& rows) {
  factor_.reset();
  multigrid_ = {};
  if (rows.largest().product() > 1) {
    factor(rows.grid(), penalised(laplacian_, rows));
    return;
  }
  store_packed(weights, r_.data());
  SparseRows screened(size(), size(), [&](int pixel, Entries& entries) {
    entries.insert(entries.end(), laplacian_[pixel].begin(), laplacian_[pixel].end());
    entries.back().value += r_[pixel];
  });
  if (has_added_links_) {
    factor(rows.grid(), screened);
  } else {
    multigrid_ = AlgebraicMultigrid(std::move(screened));
  }
}

template <class Real>
void WeightedDiffusion<Real>::factor(Grid grid, const SparseRows& matrix) {
  scales_.resize(size());
  for_each_index(size(), [&](int i) {
    for (const Entry entry : matrix[i]) {
      if (entry.column == i) scales_[i] = 1 / std::sqrt(entry.value);
    }
  });
  factor_.emplace(grid, SparseRows(size(), size(), [&](int i, Entries& entries) {
                    for (const auto [j, value] : matrix[i])
                      entries.push_back({j, scales_[i] * value * scales_[j]});
                  }));
}

template class WeightedDiffusion<float>;
template class WeightedDiffusion<double>;

}  // namespace featinp::detail
