// The echo of white noise is a Gaussian field with covariance L⁻², conditioned on A z = 0. So
// variances and precisions are those of kriging, in which the nearest points screen off the rest.
#include <algorithm>
#include <cmath>
#include <utility>

#include "selection/echo_kernels.hpp"
#include "selection/echoes.hpp"
#include "selection/nearest_points.hpp"

namespace featinp::detail {
namespace {

/// The Cholesky factor of the covariance of up to `Most` points.
template <int Most>
class Kriging final : public Vicinity {
 public:
  Kriging(const Workbench& bench, const EchoKernels& kernels, const NearestPoints& points,
          int neighbours)
      : bench_(bench), kernels_(kernels), points_(points), neighbours_(neighbours) {}

  void centre_on(Place pixel) override { gather(pixel, -1); }
  void centre_on(int row) override { gather(bench_.point(row).at, row); }

  [[nodiscard]] double precision() const override {
    return inverse_[size_ - 1] * inverse_[size_ - 1];
  }

  void predict(const CandidateBlock& block, Prediction& out) override {
    vectorized([&] {
      if (block.step == 1) {
        condition(block.corner, std::integral_constant<int, 1>{}, out);
      } else {
        condition(block.corner, block.step, out);
      }
    });
  }

 private:
  static constexpr int width = CandidateBlock::side;

  /// Calls body(i, j) on each entry of some vectors, in a way that keeps them in registers.
  template <int Vectors, class Body>
  static void for_entries(const Body& body) {
    for (int i = 0; i < Vectors; ++i) {
      FEATINP_SIMD
      for (int j = 0; j < width; ++j) body(i, j);
    }
  }

  /// A row's own point comes last.
  void gather(Place centre, int row) {
    vectorized([&] {
      size_ = points_.find(centre, neighbours_ - 1, row, scratch_, members_.data());
      if (row >= 0) members_[size_++] = bench_.point(row);
      factorise();
    });
  }

  void factorise() {
    std::ptrdiff_t firsts[Most];
    for (int j = 0; j < Most; ++j) firsts[j] = kernels_.as_first(members_[j < size_ ? j : 0]);
    for (int m = 0; m < size_; ++m) {
      covariances_[m] = kernels_.as_second(members_[m]);
      const double prior = kernels_.prior(members_[m].kind);
      double pivot = prior;
      for (int k = 0; k < m; ++k) pivot -= upper_[k][m] * upper_[k][m];
      // The floor lets a point that repeats others count for nothing.
      inverse_[m] = 1.0 / std::sqrt(std::max(pivot, 0.0) + 1e-13 * prior);
      substitute<Most / width>(m, upper_, [&](int i, int j) {
        return kernels_[covariances_[m] + firsts[i * width + j]];
      });
    }
  }

  /// Row m of forward substitution with the factor, for the right-hand sides given(i, j).
  template <int Vectors, class Given>
  void substitute(int m, double (*solved)[Vectors * width], const Given& given) const {
    double sum[Vectors][width];
    for_entries<Vectors>([&](int i, int j) { sum[i][j] = given(i, j); });
    for (int k = 0; k < m; ++k) {
      for_entries<Vectors>([&, factor = upper_[k][m]](int i, int j) {
        sum[i][j] -= factor * solved[k][i * width + j];
      });
    }
    for_entries<Vectors>(
        [&, factor = inverse_[m]](int i, int j) { solved[m][i * width + j] = factor * sum[i][j]; });
  }

  template <class Step>
  void condition(const Point& corner, Step step, Prediction& out) {
    const std::ptrdiff_t first = kernels_.as_first(corner);
    const double prior = kernels_.prior(corner.kind);
    double left[width][width];
    for_entries<width>([&](int i, int j) { left[i][j] = prior; });
    for (int m = 0; m < size_; ++m) {
      const double* table = &kernels_[first + covariances_[m]];
      substitute<width>(m, whitened_, [table, step, stride = kernels_.stride()](int i, int j) {
        return table[(i * stride + j) * step];
      });
      for_entries<width>([&, found = whitened_[m]](int i, int j) {
        left[i][j] -= found[i * width + j] * found[i * width + j];
      });
    }
    // The coupling is the weight of the last point in the prediction of the candidate.
    const int last = std::max(size_ - 1, 0);
    for_entries<width>([&, least = 1e-12 * prior, factor = inverse_[last]](int i, int j) {
      out.variance[i * width + j] = left[i][j] > least ? left[i][j] : least;
      out.coupling[i * width + j] = factor * whitened_[last][i * width + j];
    });
  }

  const Workbench& bench_;
  const EchoKernels& kernels_;
  const NearestPoints& points_;
  int neighbours_;
  NearestPoints::Scratch scratch_;
  int size_ = 0;
  std::array<Point, Most> members_{};
  std::array<std::ptrdiff_t, Most> covariances_{};  ///< Where the members' tables start.
  std::array<double, Most> inverse_{};              ///< Of the factor's diagonal.
  alignas(64) double upper_[Most][Most] = {};       ///< Below the diagonal it means nothing.
  alignas(64) double whitened_[Most][CandidateBlock::size] = {};
};

/// Such that the tables have any two neighbours, and each with the candidates.
Place reach_of_neighbours(const EchoKernels& kernels, int stride) {
  return Place::of([&](int i) { return std::max(kernels.reach()[i] - 6 * stride, 0) / 2; });
}

class LocalEchoes final : public Echoes {
 public:
  LocalEchoes(const Workbench& bench, std::shared_ptr<const EchoKernels> kernels, int stride)
      : bench_(bench),
        kernels_(std::move(kernels)),
        points_(bench, reach_of_neighbours(*kernels_, stride)) {}

  [[nodiscard]] std::unique_ptr<Vicinity> vicinity(int neighbours) const override {
    if (neighbours <= 8)
      return std::make_unique<Kriging<8>>(bench_, *kernels_, points_, neighbours);
    if (neighbours <= 16)
      return std::make_unique<Kriging<16>>(bench_, *kernels_, points_, neighbours);
    return std::make_unique<Kriging<most_neighbours>>(bench_, *kernels_, points_, neighbours);
  }

 private:
  const Workbench& bench_;
  std::shared_ptr<const EchoKernels> kernels_;
  NearestPoints points_;
};

}  // namespace

std::unique_ptr<Echoes> local_echoes(Workbench& bench, std::shared_ptr<const EchoKernels> kernels,
                                     int stride) {
  return std::make_unique<LocalEchoes>(bench, std::move(kernels), stride);
}

}  // namespace featinp::detail
