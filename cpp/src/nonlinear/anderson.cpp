#include "nonlinear/anderson.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numeric>

#include "base/plane_math.hpp"

namespace featinp::detail {
namespace {

constexpr int most_memory = 8;
using SmallMatrix = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::DontAlign,
                                  most_memory, most_memory>;
using SmallVector = Eigen::Matrix<double, Eigen::Dynamic, 1, Eigen::DontAlign, most_memory, 1>;

}  // namespace

template <class Real>
Anderson<Real>::Anderson(Grid grid, std::size_t channels, int memory)
    : products_(std::size_t{most_memory} * most_memory) {
  for (int i = 0; i < std::min(memory, most_memory); ++i) {
    images_.push_back(make_planes<Real>(grid, channels));
    steps_.push_back(make_planes<Real>(grid, channels));
  }
}

template <class Real>
void Anderson<Real>::remember(const Planes<Real>& u) {
  for (std::size_t c = 0; c < u.size(); ++c) copy(u[c], steps_[count_ % memory()][c]);
}

template <class Real>
typename Anderson<Real>::StepSize Anderson<Real>::record(const Planes<Real>& mapped) {
  const int newest = count_++ % memory();
  const int kept = std::min(count_, memory());
  const Grid grid = mapped[0].grid();
  const Bands bands(grid);
  std::array<std::array<double, most_memory>, Bands::most> sums{};
  std::array<double, Bands::most> largest{};
  std::array<double, Bands::most> magnitude{};
  parallel_for(bands.count(), [&](int band) {
    for (std::size_t c = 0; c < mapped.size(); ++c) {
      for (int y = bands.start(band); y < bands.start(band + 1); ++y) {
        vectorized([&] {
          const auto difference = [now = mapped[c].row(y), image = images_[newest][c].row(y),
                                   step = steps_[newest][c].row(y)](int x) {
            image[x] = now[x];
            step[x] = now[x] - step[x];
            return std::abs(step[x]);
          };
          largest[band] =
              std::max(largest[band], lane_max<Real>(mapped[c].padded_width(), difference));
          magnitude[band] += lane_sum<Real>(
              mapped[c].padded_width(),
              [step = steps_[newest][c].row(y)](int x) { return std::abs(step[x]); });
          for (int i = 0; i < kept; ++i)
            sums[band][i] += row_dot(steps_[newest][c], steps_[i][c], y);
        });
      }
    }
  });
  for (int i = 0; i < kept; ++i) {
    double total = 0.0;
    for (const auto& band : sums) total += band[i];
    products_[newest * most_memory + i] = products_[i * most_memory + newest] = total;
  }
  const auto samples = static_cast<double>(grid.pixels() * mapped.size());
  return {*std::max_element(largest.begin(), largest.end()),
          std::accumulate(magnitude.begin(), magnitude.end(), 0.0) / samples};
}

template <class Real>
void Anderson<Real>::extrapolate(Planes<Real>& u) {
  const int kept = std::min(count_, memory());
  if (kept < 2) return;
  SmallMatrix gram =
      Eigen::Map<const Eigen::Matrix<double, most_memory, most_memory>>(products_.data())
          .topLeftCorner(kept, kept);
  gram.diagonal() *= 1.0 + 100.0 * std::numeric_limits<Real>::epsilon();  // The products' rounding.
  SmallVector weights = gram.ldlt().solve(SmallVector::Ones(kept));
  weights /= weights.sum();
  if (!weights.allFinite()) return;

  // As a correction to the newest image, so that large weights do not amplify rounding errors.
  const int newest = (count_ - 1) % memory();
  for (std::size_t c = 0; c < u.size(); ++c) {
    for_rows(u[c].grid(), [&](int y) {
      Real* out = u[c].row(y);
      const Real* base = images_[newest][c].row(y);
      const int width = u[c].width();
      for (int i = 0; i < kept; ++i) {
        if (i == newest) continue;
        const Real* image = images_[i][c].row(y);
        const auto weight = static_cast<Real>(weights[i]);
        FEATINP_SIMD
        for (int x = 0; x < width; ++x) out[x] += weight * (image[x] - base[x]);
      }
    });
  }
}

template <class Real>
void Anderson<Real>::shorten(double share, Planes<Real>& u) const {
  const Planes<Real>& step = steps_[(count_ - 1) % memory()];
  for (std::size_t c = 0; c < u.size(); ++c) add_scaled(u[c], share - 1.0, step[c]);
}

template class Anderson<float>;
template class Anderson<double>;

}  // namespace featinp::detail
