#include "features/row_products.hpp"

#include <algorithm>
#include <type_traits>
#include <utility>

#include "base/buckets.hpp"

namespace featinp::detail {
namespace {

using Item = RowProducts::Item;
using Run = RowProducts::Run;

template <int Width, class Real>
void gather_run(const Run& run, const Real* weights, const Real* pixels, std::ptrdiff_t stride,
                double* slots) {
  for (const Item* item = run.first; item != run.last; ++item) {
    const Real* weight = weights + item->weights;
    const Real* line = pixels + item->corner;
    Real sum[Width] = {};
    for (int i = 0; i < run.height; ++i, line += stride) {
      for (int j = 0; j < (Width < 8 ? Width : run.pitch); j += Width, weight += Width) {
        FEATINP_SIMD
        for (int lane = 0; lane < Width; ++lane) sum[lane] += weight[lane] * line[j + lane];
      }
    }
    if constexpr (Width == 8) {
      slots[item->slot] =
          ((sum[0] + sum[4]) + (sum[2] + sum[6])) + ((sum[1] + sum[5]) + (sum[3] + sum[7]));
    } else if constexpr (Width == 4) {
      slots[item->slot] = (sum[0] + sum[2]) + (sum[1] + sum[3]);
    } else {
      slots[item->slot] = sum[0];
    }
  }
}

template <int Width, class Real>
void subtract_run(const Run& run, const Real* weights, const double* slots, std::ptrdiff_t stride,
                  Real* pixels) {
  for (const Item* item = run.first; item != run.last; ++item) {
    const Real* weight = weights + item->weights;
    Real* line = pixels + item->corner;
    const auto factor = static_cast<Real>(slots[item->slot]);
    for (int i = 0; i < run.height; ++i, line += stride) {
      for (int j = 0; j < (Width < 8 ? Width : run.pitch); j += Width, weight += Width) {
        FEATINP_SIMD
        for (int lane = 0; lane < Width; ++lane) line[j + lane] -= factor * weight[lane];
      }
    }
  }
}

/// Calls kernel(width, run) on each run, with the widest vector that divides its pitch.
template <class Kernel>
void for_runs(const std::vector<Run>& runs, const Kernel& kernel) {
  vectorized([&] {
    for (const Run run : runs) {
      if (run.pitch == 1) {
        kernel(std::integral_constant<int, 1>{}, run);
      } else if (run.pitch == 4) {
        kernel(std::integral_constant<int, 4>{}, run);
      } else {
        kernel(std::integral_constant<int, 8>{}, run);
      }
    }
  });
}

}  // namespace

RowProducts::RowProducts(const FeatureRows& rows, const GramFactor& factor)
    : double_weights_(rows.weights()), float_weights_(rows.weights().size()) {
  std::transform(double_weights_.begin(), double_weights_.end(), float_weights_.begin(),
                 [](double weight) { return static_cast<float>(weight); });
  std::vector<std::pair<int, int>> shapes;
  std::vector<int> shape_of_patch;
  for (const FeatureRows::Patch& patch : rows.patches()) {
    const std::pair shape(patch.height, patch.pitch);
    const auto known = std::find(shapes.begin(), shapes.end(), shape);
    shape_of_patch.push_back(static_cast<int>(known - shapes.begin()));
    if (known == shapes.end()) shapes.push_back(shape);
  }

  // No row reaches beyond the next band, so every second band can be written at once.
  const Grid grid = rows.grid();
  const int most = std::min(Bands::most, rows.size() / 128);
  const int count = Bands(grid, std::min(most, grid.height / rows.tallest())).count();
  const std::vector<int> starts = rows.balanced_bands(count);
  std::vector<int> band_of_line(grid.height);
  for (int band = 0; band < count; ++band) {
    std::fill(band_of_line.begin() + starts[band], band_of_line.begin() + starts[band + 1], band);
  }
  const Buckets groups(rows.size(), count * shapes.size(), [&](int i) {
    return band_of_line[rows[i].top] * shapes.size() + shape_of_patch[rows[i].patch];
  });

  items_.resize(groups.items.size());
  bands_.resize(count);
  const std::ptrdiff_t stride = grid.stride();
  parallel_for(count, [&](int band) {
    for (std::size_t shape = 0; shape < shapes.size(); ++shape) {
      const int first = groups.start[band * shapes.size() + shape];
      const int last = groups.start[band * shapes.size() + shape + 1];
      for (int at = first; at < last; ++at) {
        const int i = groups.items[at];
        items_[at] = {rows[i].top * stride + rows[i].left, rows.patch(i).offset, factor.slot(i)};
      }
      if (first == last) continue;
      bands_[band].push_back(
          {shapes[shape].first, shapes[shape].second, items_.data() + first, items_.data() + last});
    }
  });
}

template <class Real>
const Real* RowProducts::weights() const {
  if constexpr (std::is_same_v<Real, float>) {
    return float_weights_.data();
  } else {
    return double_weights_.data();
  }
}

template <class Real>
void RowProducts::gather(const Plane<Real>& plane, double* slots) const {
  parallel_for(static_cast<int>(bands_.size()), [&](int band) {
    for_runs(bands_[band], [&](auto width, const Run& run) {
      gather_run<width()>(run, weights<Real>(), plane.row(0), plane.grid().stride(), slots);
    });
  });
}

template <class Real>
void RowProducts::subtract_transpose(const double* slots, Plane<Real>& plane) const {
  for (const int parity : {0, 1}) {
    parallel_for((static_cast<int>(bands_.size()) + 1 - parity) / 2, [&](int pair) {
      for_runs(bands_[2 * pair + parity], [&](auto width, const Run& run) {
        subtract_run<width()>(run, weights<Real>(), slots, plane.grid().stride(), plane.row(0));
      });
    });
  }
}

template void RowProducts::gather(const Plane<float>&, double*) const;
template void RowProducts::gather(const Plane<double>&, double*) const;
template void RowProducts::subtract_transpose(const double*, Plane<float>&) const;
template void RowProducts::subtract_transpose(const double*, Plane<double>&) const;

}  // namespace featinp::detail
