#include "linear/red_black_multigrid.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>
#include <vector>

#include "base/plane_math.hpp"
#include "linear/red_black_pass.hpp"

namespace featinp::detail {
namespace {

/// Writes entry(x, columns beside it) for a row's even pixels into out[0], and the odd into out[1].
template <class Real, class Entry>
void fill_by_phase(int width, const std::array<Real*, 2>& out, const Entry& entry) {
  const std::ptrdiff_t half = (width + 1) / 2;
  FEATINP_SIMD
  for (std::ptrdiff_t i = 0; i < half; ++i) {
    out[0][i] = entry(2 * i, 2);
    out[1][i] = entry(2 * i + 1, 2);
  }
  for (const int x : {0, width - 1}) out[x % 2][x / 2] = entry(x, width > 1 ? 1 : 0);
  out[width % 2][width / 2] = 0;
}

template <class Real, int Fields>
class RedBlackMultigrid final : public Diffusion<Real> {
 public:
  RedBlackMultigrid(const Domain& domain, std::unique_ptr<StencilOperator<Real>> stencil,
                    Penalty penalty, LevelWeights weights)
      : Diffusion<Real>(penalty),
        stencil_(std::move(stencil)),
        weights_(weights),
        scratch_(make_planes<Real>(
            {LongPass::scratch_rows, round_up((domain.columns().size + 1) / 2, lanes)},
            Bands(domain.grid(), thread_count()).count())),
        row_products_(domain.rows().size) {
    const std::vector<Domain> domains = domain.multigrid_levels();
    for (std::size_t depth = 0; depth < domains.size(); ++depth) {
      const Domain& next = domains[std::min(depth + 1, domains.size() - 1)];
      add_level(domains[depth], next);
      if (depth + 1 < domains.size()) transfers_.emplace_back(domains[depth], next);
    }
  }

  double apply(const Plane<Real>& in, Plane<Real>& out) override {
    return stencil_->apply(in, out);
  }

  double precondition(const Plane<Real>& r, Plane<Real>& z) override {
    cycle<ShortPass>(0, {&r}, {&z});
    if (levels_.size() == 1) return dot(r, z);
    return std::accumulate(row_products_.begin(), row_products_.end(), 0.0);
  }

  void screen(const Plane<Real>& screening, const FeatureRows& /*rows*/) override {
    invert_diagonal(screening, weights_.linear, weights_.quadratic, levels_[0]);
    for (std::size_t depth = 1; depth < levels_.size(); ++depth) {
      Level& level = levels_[depth];
      transfers_[depth - 1].sum_cells(depth == 1 ? screening : levels_[depth - 1].r[0], level.r[0]);
      invert_diagonal(level.r[0], std::pow(weights_.decay, static_cast<double>(depth - 1)), 0.0,
                      level);
    }
  }

  [[nodiscard]] bool keeps_constants() const override { return weights_.decay == 1.0; }
  [[nodiscard]] bool is_definite() const override { return Fields == 1; }

 private:
  using ShortPass = RedBlackPass<Real, Fields, Fields + 1>;
  using LongPass = RedBlackPass<Real, Fields, Fields + 2>;
  template <class Item>
  using PerField = std::array<Item*, Fields>;

  struct Level : RedBlackLevel<Real> {
    std::array<Plane<Real>, Fields> r;  ///< These two are the caller's on the finest level.
    std::array<Plane<Real>, Fields> z;
  };

  template <class Item>
  static PerField<Item> addresses(std::array<Plane<Real>, Fields>& planes) {
    PerField<Item> found{};
    for (int field = 0; field < Fields; ++field) found[field] = &planes[field];
    return found;
  }

  void add_level(const Domain& domain, const Domain& next) {
    const Grid grid = domain.grid();
    const Grid one_colour{grid.height, (grid.width + 1) / 2};
    const bool finest = levels_.empty();
    // With cells of the volume V, the square is K V⁻¹ K. Each factor takes its part of that.
    const double stiffness =
        (finest ? 1.0 : weights_.stiffness) / (Fields == 1 ? 1.0 : std::sqrt(domain.cell_volume()));
    Level& level = levels_.emplace_back();
    level.horizontal = static_cast<Real>(stiffness * domain.conductance(domain.columns()));
    level.vertical = static_cast<Real>(stiffness * domain.conductance(domain.rows()));
    level.share_of_v = static_cast<Real>(std::sqrt(domain.cell_volume() / next.cell_volume()));
    for (Plane<Real>& plane : level.inverse_diagonal) plane = Plane<Real>(one_colour);
    for (int field = 0; field < Fields && !finest; ++field) {
      level.r[field] = Plane<Real>(grid);
      level.z[field] = Plane<Real>(grid);
    }
    if (Fields == 1) return;
    level.degrees = Plane<Real>({6, one_colour.width});
    for (int rows = 0; rows <= 2; ++rows) {
      fill_by_phase<Real>(grid.width,
                          {level.degrees.row(2 * rows), level.degrees.row(2 * rows + 1)},
                          [&](std::ptrdiff_t, int columns) { return level.degree(rows, columns); });
    }
  }

  static void invert_diagonal(const Plane<Real>& screening, double linear, double quadratic,
                              Level& level) {
    for_rows(screening.grid(), [&](int y) {
      std::array<Real, 3> unscreened{};
      for (int columns = 0; columns <= 2; ++columns) {
        const Real degree = level.degree(level.rows_beside(y), columns);
        unscreened[columns] = Fields == 1 ? degree : degree * degree;
      }
      fill_by_phase<Real>(screening.width(),
                          {level.inverse_diagonal[phase(red, y)].row(y),
                           level.inverse_diagonal[phase(black, y)].row(y)},
                          [=, w = screening.row(y), a = static_cast<Real>(linear),
                           b = static_cast<Real>(quadratic)](std::ptrdiff_t x, int columns) {
                            return 1 / ((a + b * w[x]) * w[x] + unscreened[columns]);
                          });
    });
  }

  template <class Pass>
  void cycle(std::size_t depth, PerField<const Plane<Real>> r, PerField<Plane<Real>> z) {
    const Level& level = levels_[depth];
    if (depth + 1 == levels_.size()) {
      // A single cell has no links.
      z[0]->row(0)[0] = level.inverse_diagonal[red].row(0)[0] * r[0]->row(0)[0];
      if (Fields > 1 && depth > 0) z.back()->row(0)[0] = -r.back()->row(0)[0];
      return;
    }
    Level& next = levels_[depth + 1];
    // Bands recompute the rows that they share, so the result does not depend on the split.
    const Bands bands(r[0]->grid(), std::min(ready_threads(), static_cast<int>(scratch_.size())));
    parallel_for(bands.count(), [&](int band) {
      vectorized([&] {
        Pass(level, r, scratch_[band])
            .descend((bands.start(band) + 1) / 2, (bands.start(band + 1) + 1) / 2,
                     addresses<Plane<Real>>(next.r));
      });
    });
    const auto below = weights_.smoother_below ? &RedBlackMultigrid::cycle<LongPass>
                                               : &RedBlackMultigrid::cycle<ShortPass>;
    (this->*below)(depth + 1, addresses<const Plane<Real>>(next.r), addresses<Plane<Real>>(next.z));
    parallel_for(bands.count(), [&](int band) {
      vectorized([&] {
        Pass(level, r, scratch_[band])
            .ascend(bands.start(band), bands.start(band + 1), addresses<Plane<Real>>(next.z), z,
                    [&](int y) {
                      if (depth == 0) row_products_[y] = row_dot(*r[0], *z[0], y);
                    });
      });
    });
  }

  std::unique_ptr<StencilOperator<Real>> stencil_;
  LevelWeights weights_;
  std::vector<Level> levels_;
  std::vector<Transfer<Real>> transfers_;  ///< To the next level, for the screening.
  Planes<Real> scratch_;                   ///< One per thread.
  std::vector<double> row_products_;
};

}  // namespace

template <class Real, int Power>
std::unique_ptr<Diffusion<Real>> red_black_multigrid(const Domain& domain,
                                                     std::unique_ptr<StencilOperator<Real>> stencil,
                                                     Penalty penalty, LevelWeights weights) {
  return std::make_unique<RedBlackMultigrid<Real, Power>>(domain, std::move(stencil), penalty,
                                                          weights);
}

template std::unique_ptr<Diffusion<float>> red_black_multigrid<float, 1>(
    const Domain&, std::unique_ptr<StencilOperator<float>>, Penalty, LevelWeights);
template std::unique_ptr<Diffusion<double>> red_black_multigrid<double, 1>(
    const Domain&, std::unique_ptr<StencilOperator<double>>, Penalty, LevelWeights);
template std::unique_ptr<Diffusion<float>> red_black_multigrid<float, 2>(
    const Domain&, std::unique_ptr<StencilOperator<float>>, Penalty, LevelWeights);

}  // namespace featinp::detail
