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

constexpr int most_points = 24;
constexpr int batch = 32;

/// Up to `batch` candidates around a centre, as offsets into a kernel table.
using Offsets = std::array<int, batch>;

Offsets block_offsets(int rows, int columns, int stride, const EchoKernels& kernels) {
  Offsets offsets{};
  for (int i = 0; i < rows * columns; ++i) {
    offsets[i] = stride * ((i / columns - rows / 2) * kernels.stride() + i % columns - columns / 2);
  }
  return offsets;
}

/// The Cholesky factor of the covariance of a few points.
class Neighbourhood {
 public:
  Neighbourhood(const EchoKernels& kernels, const NearestPoints& points, int stride)
      : kernels_(kernels), points_(points), reach_((kernels.reach() - 6 * stride) / 2) {}

  /// Takes the points near `centre`. If that is the point of a row, it comes last.
  void gather(const Point& centre, int row = -1) {
    points_.find(centre.y, centre.x, most_points - 1, reach_, row, found_);
    size_ = 0;
    for (const std::int64_t index : found_) members_[size_++] = points_[static_cast<int>(index)];
    if (row >= 0) members_[size_++] = centre;
    for (int i = 0; i < size_; ++i) {
      std::fill(upper_[i].begin(), upper_[i].end(), 0.0);
      for (int j = i; j < size_; ++j) upper_[i][j] = *kernels_.at(members_[j], members_[i]);
    }
    for (int i = 0; i < size_; ++i) {
      // The floor lets a point that repeats others count for nothing.
      const double floor = 1e-13 * *kernels_.at(members_[i], members_[i]);
      inverse_[i] = 1.0 / std::sqrt(std::max(upper_[i][i], 0.0) + floor);
      double pivot_row[most_points];
      FEATINP_SIMD
      for (int j = 0; j < most_points; ++j) pivot_row[j] = upper_[i][j] *= inverse_[i];
      for (int k = i + 1; k < size_; ++k) {
        const double factor = pivot_row[k];
        double* target = upper_[k].data();
        FEATINP_SIMD
        for (int j = 0; j < most_points; ++j) target[j] -= factor * pivot_row[j];
      }
    }
  }

  /// Of the last point.
  [[nodiscard]] double precision() const { return inverse_[size_ - 1] * inverse_[size_ - 1]; }

  /// Writes the variances of the candidates around `centre`, which also gives their feature.
  void condition(const Point& centre, const Offsets& offsets, double* variances) {
    const double prior = *kernels_.at(centre, centre);
    double left[batch];
    std::fill_n(left, batch, prior);
    for (int i = 0; i < size_; ++i) {
      const double* covariance = kernels_.at(centre, members_[i]);
      double sum[batch];
      for (int lane = 0; lane < batch; ++lane) sum[lane] = covariance[offsets[lane]];
      for (int k = 0; k < i; ++k) {
        const double factor = upper_[k][i];
        for (int lane = 0; lane < batch; ++lane) sum[lane] -= factor * whitened_[k][lane];
      }
      for (int lane = 0; lane < batch; ++lane) {
        const double value = sum[lane] * inverse_[i];
        whitened_[i][lane] = value;
        left[lane] -= value * value;
      }
    }
    for (int lane = 0; lane < batch; ++lane) variances[lane] = std::max(left[lane], 1e-12 * prior);
  }

  /// The weight of the last point in the prediction of a candidate of the last `condition`.
  [[nodiscard]] double coupling(int lane) const {
    return whitened_[size_ - 1][lane] * inverse_[size_ - 1];
  }

 private:
  const EchoKernels& kernels_;
  const NearestPoints& points_;
  int reach_;
  int size_ = 0;
  std::vector<std::int64_t> found_;
  std::array<Point, most_points> members_{};
  alignas(64) std::array<std::array<double, most_points>, most_points> upper_{};
  alignas(64) std::array<std::array<double, batch>, most_points> whitened_{};
  std::array<double, most_points> inverse_{};
};

class LocalEchoes final : public Echoes {
 public:
  LocalEchoes(Workbench& bench, std::shared_ptr<const EchoKernels> kernels, int stride)
      : bench_(bench), kernels_(std::move(kernels)), stride_(stride), points_(bench) {}

  const Planes<float>& variances() override {
    if (!variances_.empty()) return variances_;
    constexpr int rows = 5;
    constexpr int columns = 6;
    const Grid grid = bench_.grid();
    variances_ = make_planes<float>(grid, bench_.kinds());
    const Offsets offsets = block_offsets(rows, columns, stride_, *kernels_);
    const Grid lattice = lattice_of(grid, stride_);
    const auto fill_tile = [&](Neighbourhood& near, int top, int left) {
      Point centre{0, (top + rows / 2) * stride_, (left + columns / 2) * stride_};
      near.gather({0, std::min(centre.y, grid.height - 1), std::min(centre.x, grid.width - 1)});
      for (; centre.kind < bench_.kinds(); ++centre.kind) {
        double block[batch];
        near.condition(centre, offsets, block);
        for (int i = 0; i < std::min(rows, lattice.height - top); ++i) {
          float* line = variances_[centre.kind].row((top + i) * stride_);
          for (int j = 0; j < std::min(columns, lattice.width - left); ++j) {
            line[(left + j) * stride_] = static_cast<float>(block[i * columns + j]);
          }
        }
      }
    };
    parallel_for((lattice.height + rows - 1) / rows, [&](int line) {
      check_interrupt();
      Neighbourhood near(*kernels_, points_, stride_);
      vectorized([&] {
        for (int left = 0; left < lattice.width; left += columns)
          fill_tile(near, line * rows, left);
      });
    });
    return variances_;
  }

  const std::vector<double>& precisions() override {
    precisions_.resize(bench_.points().size());
    for_points([&](Neighbourhood& near, int row) { precisions_[row] = near.precision(); });
    return precisions_;
  }

  void for_moves(const MoveVisitor& visit) override {
    const Offsets offsets = block_offsets(move_side, move_side, stride_, *kernels_);
    for_points([&](Neighbourhood& near, int row) {
      for (Point centre{0, bench_.point(row).y, bench_.point(row).x}; centre.kind < bench_.kinds();
           ++centre.kind) {
        double block[batch];
        near.condition(centre, offsets, block);
        Moves moves{centre.kind, near.precision(), {}, {}};
        for (int place = 0; place < move_count; ++place) {
          moves.variance[place] = block[place];
          moves.coupling[place] = near.coupling(place);
        }
        visit(row, moves);
      }
    });
  }

 private:
  /// Calls body(neighbourhood, row) for each point, in parallel.
  template <class Body>
  void for_points(const Body& body) {
    constexpr int chunk = 128;
    const auto count = static_cast<int>(bench_.points().size());
    parallel_for((count + chunk - 1) / chunk, [&](int task) {
      check_interrupt();
      Neighbourhood near(*kernels_, points_, stride_);
      vectorized([&] {
        for (int index = task * chunk; index < std::min(count, (task + 1) * chunk); ++index) {
          near.gather(points_[index], points_.row_of(index));
          body(near, points_.row_of(index));
        }
      });
    });
  }

  Workbench& bench_;
  std::shared_ptr<const EchoKernels> kernels_;
  int stride_;
  NearestPoints points_;
  Planes<float> variances_;
  std::vector<double> precisions_;
};

}  // namespace

std::unique_ptr<Echoes> local_echoes(Workbench& bench, std::shared_ptr<const EchoKernels> kernels,
                                     int stride) {
  return std::make_unique<LocalEchoes>(bench, std::move(kernels), stride);
}

}  // namespace featinp::detail
