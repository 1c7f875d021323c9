#include <algorithm>
#include <cmath>
#include <optional>

#include "base/image_access.hpp"
#include "base/plane_math.hpp"
#include "base/require.hpp"
#include "graph/algebraic_multigrid.hpp"
#include "operators/diffusion.hpp"

namespace featinp {

Guided::Guided(const InputImage& guide, double contrast, double guide_range)
    : guide_(guide), inverse_contrast_(255.0 / (contrast * guide_range)) {
  using detail::require;
  shape().validate();
  require(contrast > 0.0 && std::isfinite(contrast), "contrast must be positive, got ", contrast);
  require(guide_range > 0.0 && std::isfinite(guide_range) && std::isfinite(inverse_contrast_),
          "the guide's range must be positive, got ", guide_range);
}

Shape Guided::shape() const {
  return detail::shape_of(guide_);
}

double Guided::weight(int y, int x, int other_y, int other_x) const {
  constexpr double least = 1e-4;  // Keeps every region in touch with some data.
  const auto mean_square = [&](const auto& view) {
    double sum = 0.0;
    for (int c = 0; c < view.shape.channels; ++c) {
      const double step = static_cast<double>(view(y, x, c)) - view(other_y, other_x, c);
      sum += (step * inverse_contrast_) * (step * inverse_contrast_);
    }
    return sum / view.shape.channels;
  };
  const double weight = 1 / (1 + std::visit(mean_square, guide_));
  return weight > least ? weight : least;  // Also beside a NaN.
}

void Guided::apply(const double* channel, double* out) const {
  const Shape packed{shape().height, shape().width};
  const ImageView<const double> u(channel, packed);
  const ImageView<double> flow(out, packed);
  std::fill_n(out, packed.pixels(), 0.0);
  const auto link = [&](int y, int x, int other_y, int other_x) {
    const double flux = weight(y, x, other_y, other_x) * (u(y, x) - u(other_y, other_x));
    flow(y, x) += flux;
    flow(other_y, other_x) -= flux;
  };
  for (int y = 0; y < packed.height; ++y) {
    for (int x = 0; x < packed.width; ++x) {
      if (x > 0) link(y, x, y, x - 1);
      if (y > 0) link(y, x, y - 1, x);
    }
  }
}

bool Guided::apply_transpose(const double* channel, double* out) const {
  apply(channel, out);
  return true;
}

namespace detail {
namespace {

/// Bilinear transfer fails across weights that jump, so the multigrid is algebraic. It serves rows
/// of single pixels. A wider row may span regions that hardly touch, and holds only their sum,
/// which no diagonal can express: CG would take thousands of iterations. Then the matrix is
/// factored.
template <class Real>
class GuidedDiffusion final : public Diffusion<Real> {
 public:
  GuidedDiffusion(Grid grid, const Guided& guide)
      : east_(grid), south_(grid), r_(grid.pixels()), z_(grid.pixels()) {
    for_rows(grid, [&](int y) {
      for (int x = 0; x < grid.width; ++x) {
        if (x + 1 < grid.width) east_.row(y)[x] = static_cast<Real>(guide.weight(y, x, y, x + 1));
        if (y + 1 < grid.height) south_.row(y)[x] = static_cast<Real>(guide.weight(y, x, y + 1, x));
      }
    });
  }

  double apply(const Plane<Real>& in, Plane<Real>& out) override {
    return sum_rows(in.grid(), [&](int y) {
      const auto flow = [u = in.row(y), above = in.row(y - 1), below = in.row(y + 1),
                         east = east_.row(y), north = south_.row(y - 1), south = south_.row(y),
                         target = out.row(y)](int x) {
        target[x] = (east[x] * (u[x] - u[x + 1]) + east[x - 1] * (u[x] - u[x - 1])) +
                    (south[x] * (u[x] - below[x]) + north[x] * (u[x] - above[x]));
        return target[x] * u[x];
      };
      return lane_sum<Real>(in.padded_width(), flow);
    });
  }

  double precondition(const Plane<Real>& in, Plane<Real>& out) override {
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

  [[nodiscard]] Penalty penalty() const override { return {stiffness, 0.0}; }

  void inspect(const FeatureRows& rows) override {
    factor_.reset();
    multigrid_ = {};
    if (rows.tallest() == 1 && rows.widest() == 1) return;
    const SparseRows matrix = penalised(rows);
    scales_.resize(size());
    for_each_index(size(), [&](int i) {
      for (const Entry entry : matrix[i]) {
        if (entry.column == i) scales_[i] = 1 / std::sqrt(entry.value);
      }
    });
    const auto scaled = [&](int i, Entries& entries) {
      for (const auto [j, value] : matrix[i])
        entries.push_back({j, scales_[i] * value * scales_[j]});
    };
    factor_.emplace(east_.grid(), std::max(rows.tallest(), 2), SparseRows(size(), size(), scaled));
  }

  void screen(const Plane<Real>& weights) override {
    if (factor_) return;
    const auto fill = [&, width = weights.width()](int pixel, Entries& entries) {
      laplacian_row(pixel, weights.row(pixel / width)[pixel % width],
                    [&](int column, double value) { entries.push_back({column, value}); });
    };
    multigrid_ = AlgebraicMultigrid(SparseRows(size(), size(), fill));
  }

 private:
  /// Far above any link, so that the penalty is as good as the constraint.
  static constexpr double stiffness = 1e3;

  [[nodiscard]] int size() const { return static_cast<int>(r_.size()); }

  template <class Add>
  void laplacian_row(int pixel, double diagonal, const Add& add) const {
    const int width = east_.width();
    const int y = pixel / width;
    const int x = pixel % width;
    const auto link = [&](int other, double weight) {
      if (weight > 0) add(other, -weight);
      diagonal += weight;
    };
    link(pixel - width, south_.row(y - 1)[x]);
    link(pixel + width, south_.row(y)[x]);
    link(pixel - 1, east_.row(y)[x - 1]);
    link(pixel + 1, east_.row(y)[x]);
    add(pixel, diagonal);
  }

  /// L + stiffness · AᵀA
  [[nodiscard]] SparseRows penalised(const FeatureRows& rows) const {
    const SparseRows a(rows.size(), size(), [&](int row, Entries& entries) {
      rows.for_weights(row, [&](int y, int x, double weight) {
        entries.push_back({y * east_.width() + x, weight});
      });
    });
    const SparseRows columns = a.transposed();
    const double anchor = rows.fixes_mean() ? 0.0 : 1e-4 / size();
    return {size(), size(), [&, sum = RowSum(size())](int pixel, Entries& entries) mutable {
              sum.append(entries, [&](const auto& add) {
                laplacian_row(pixel, anchor, add);
                for (const Entry own : columns[pixel]) {
                  for (const Entry other : a[own.column]) {
                    add(other.column, stiffness * own.value * other.value);
                  }
                }
              });
            }};
  }

  Plane<Real> east_;  ///< Weights, zero for links that leave the image.
  Plane<Real> south_;
  AlgebraicMultigrid multigrid_;
  std::optional<GramFactor> factor_;
  Numbers scales_;  ///< They give the factored matrix a unit diagonal.
  Numbers r_;
  Numbers z_;
};

}  // namespace

void require_fit(const Guided& guide, Grid grid) {
  require(guide.shape().height == grid.height && guide.shape().width == grid.width,
          "the guide has ", guide.shape().height, "x", guide.shape().width,
          " pixels, but the image has ", grid.height, "x", grid.width);
}

template <class Real>
std::unique_ptr<Diffusion<Real>> make_guided(Grid grid, const Guided& guide) {
  require_fit(guide, grid);
  require(grid.pixels() <= std::numeric_limits<int>::max() / 2, "the guide is too large");
  return std::make_unique<GuidedDiffusion<Real>>(grid, guide);
}

template std::unique_ptr<Diffusion<float>> make_guided(Grid, const Guided&);
template std::unique_ptr<Diffusion<double>> make_guided(Grid, const Guided&);

}  // namespace detail
}  // namespace featinp
