// The echo of white noise is a Gaussian field with covariance L⁻², conditioned on A z = 0. So
// variances and precisions are those of kriging, in which the nearest points screen off the rest.
#include <algorithm>
#include <cmath>
#include <cstring>
#include <limits>
#include <type_traits>
#include <utility>

#include "base/pack.hpp"
#include "selection/echo_kernels.hpp"
#include "selection/echoes.hpp"
#include "selection/nearest_points.hpp"

namespace featinp::detail {
namespace {

/// The Cholesky factor of the covariance of some points.
template <class Real>
class Kriging final : public Vicinity {
 public:
  Kriging(const Workbench& bench, const EchoKernels& kernels, const Real* tables,
          const NearestPoints& points, int neighbours)
      : bench_(bench),
        kernels_(kernels),
        tables_(tables),
        points_(points),
        neighbours_(std::clamp(neighbours, 1, most_neighbours)) {}

  void centre_on(Place pixel) override { gather(pixel, -1); }
  void centre_on(int row) override { gather(bench_.point(row).at, row); }

  [[nodiscard]] double precision() const override {
    return double{inverse_[size_ - 1]} * inverse_[size_ - 1];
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
  /// Substitution takes so many rows at once, which then stay in registers. Rows of zeros fill up
  /// the last panel.
  static constexpr int panel = 4;
  static_assert(most_neighbours % pack_size == 0 && pack_size % panel == 0);
  static constexpr int packs = CandidateBlock::size / pack_size;
  /// Some columns of a matrix with a row for each point.
  using Columns = Pack<Real>[most_neighbours];

  static Real* entries(Pack<Real>& pack) { return reinterpret_cast<Real*>(&pack); }

  /// A row's own point comes last.
  void gather(Place centre, int row) {
    vectorized([&] {
      size_ = points_.find(centre, neighbours_ - 1, row, scratch_, members_.data());
      if (row >= 0) members_[size_++] = bench_.point(row);
      factorise();
    });
  }

  void factorise() {
    std::ptrdiff_t firsts[most_neighbours];
    Real floors[most_neighbours];
    const int size = size_;
    for (int m = 0; m < round_up(size, pack_size); ++m) {
      const Point& member = members_[m < size ? m : 0];
      firsts[m] = kernels_.as_first(member);
      covariances_[m] = kernels_.as_second(member);
      floors[m] = noise_of(member.kind);
    }
    for (int left = 0; left < size; left += pack_size) {
      Columns& columns = upper_[left / pack_size];
      for (int m = 0; m < left + pack_size; ++m) {
        const auto at = [&, second = covariances_[m]](int j) {
          return tables_[second + firsts[left + j]];
        };
        columns[m] = Pack<Real>{at(0), at(1), at(2), at(3), at(4), at(5), at(6), at(7)};
      }
    }
    for (int left = 0; left < size; left += pack_size) {
      Columns* const columns = &upper_[left / pack_size];
      substitute<1>(columns, 0, left, [&](int m, const auto& /*row*/) { return inverse_[m]; });
      substitute<1>(columns, left, std::min(left + pack_size, size), [&](int m, const auto& row) {
        Pack<Real>& own = (*columns)[m] = row[0];
        // The floor lets a point that repeats others count for nothing.
        const Real pivot = std::abs(entries(own)[m - left]) + floors[m];
        return inverse_[m] = std::sqrt(pivot) * (static_cast<Real>(m < size) / pivot);
      });
    }
  }

  /// What rounding leaves of a feature's variance.
  [[nodiscard]] Real noise_of(int kind) const {
    constexpr double share = std::is_same_v<Real, float> ? 2e-7 : 1e-13;
    return static_cast<Real>(share * kernels_.prior(kind));
  }

  /// The rows [first, last) of forward substitution with the factor, in place. scale(m, row) is the
  /// inverse of the factor's diagonal, and is asked for when nothing else is left to do to the row.
  template <int Count, class Scale>
  void substitute(Columns* sides, int first, int last, const Scale& scale) {
    for (int top = first; top < last; top += panel) {
      Pack<Real> rows[panel][Count];
      const Real* const factors = entries(upper_[top / pack_size][0]) + top % pack_size;
      const auto subtract = [&](int k, int r, const auto& solved) {
        unrolled<Count>([&](int i) { rows[r][i] -= factors[k * pack_size + r] * solved[i]; });
      };
      unrolled<panel * Count>(
          [&](int i) { rows[i / Count][i % Count] = sides[i % Count][top + i / Count]; });
      for (int k = 0; k < top; ++k) {
        Pack<Real> solved[Count];
        unrolled<Count>([&](int i) { solved[i] = sides[i][k]; });
        unrolled<panel>([&](int r) { subtract(k, r, solved); });
      }
      unrolled<panel>([&](int r) {
        const Real factor = scale(top + r, rows[r]);
        unrolled<Count>([&](int i) { sides[i][top + r] = rows[r][i] *= factor; });
        unrolled<panel>([&](int later) {
          if (later > r) subtract(top + r, later, rows[r]);
        });
      });
    }
  }

  template <class Step>
  void condition(const Point& corner, Step step, Prediction& out) {
    constexpr int side = CandidateBlock::side;
    const int rows = round_up(size_, panel);
    if (rows == 0) unrolled<packs>([&](int i) { whitened_[i][0] *= 0; });
    const std::ptrdiff_t first = kernels_.as_first(corner);
    const std::ptrdiff_t stride = kernels_.stride();
    for (int m = 0; m < rows; ++m) {
      unrolled<side>([&, table = tables_ + (covariances_[m] + first)](int i) {
        Real* const to = entries(whitened_[i * side / pack_size][m]) + i * side % pack_size;
        if constexpr (std::is_same_v<Step, int>) {
          for (int j = 0; j < side; ++j) to[j] = table[(i * stride + j) * step];
        } else {
          std::memcpy(to, table + i * stride, side * sizeof(Real));
        }
      });
    }
    substitute<packs>(whitened_, 0, rows, [&](int m, const auto& /*row*/) { return inverse_[m]; });

    const auto prior = static_cast<Real>(kernels_.prior(corner.kind));
    Pack<Real> left[packs];
    unrolled<packs>([&](int i) { left[i] = prior - whitened_[i][0] * whitened_[i][0]; });
    for (int m = 1; m < rows; ++m)
      unrolled<packs>([&](int i) { left[i] -= whitened_[i][m] * whitened_[i][m]; });
    // The coupling is the weight of the last point in the prediction of the candidate.
    const int last = std::max(size_ - 1, 0);
    const Real least = 10 * noise_of(corner.kind);
    unrolled<packs>([&, factor = inverse_[last]](int i) {
      const Real* const variances = entries(left[i]);
      const Real* const weights = entries(whitened_[i][last]);
      FEATINP_SIMD
      for (int j = 0; j < pack_size; ++j) {
        out.variance[i * pack_size + j] =
            static_cast<float>(variances[j] > least ? variances[j] : least);
        out.coupling[i * pack_size + j] = static_cast<float>(factor * weights[j]);
      }
    });
  }

  const Workbench& bench_;
  const EchoKernels& kernels_;
  const Real* tables_;
  const NearestPoints& points_;
  int neighbours_;
  NearestPoints::Scratch scratch_;
  int size_ = 0;
  std::array<Point, most_neighbours> members_{};
  std::array<std::ptrdiff_t, most_neighbours> covariances_{};  ///< Where the members' tables start.
  std::array<Real, most_neighbours> inverse_{};                ///< Of the factor's diagonal.
  alignas(64) Columns upper_[most_neighbours / pack_size] = {};  ///< Void below the diagonal.
  alignas(64) Columns whitened_[packs] = {};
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
    const auto make = [&](const auto& tables) -> std::unique_ptr<Vicinity> {
      using Real = std::decay_t<decltype(tables[0])>;
      return std::make_unique<Kriging<Real>>(bench_, *kernels_, tables.data(), points_, neighbours);
    };
    return std::visit(make, kernels_->tables());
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
