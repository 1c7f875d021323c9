#include "features/row_products.hpp"

#include <algorithm>
#include <tuple>
#include <type_traits>
#include <utility>

#include "base/buckets.hpp"

namespace featinp::detail {
namespace {

using Item = RowProducts::Item;
using Run = RowProducts::Run;

/// A run's patches, as lines of `Width` weights. A `Height` of zero leaves their size to the run.
template <int Width, int Height>
struct Layout {
  static constexpr int width = Width;

  static bool fits(const Run& run) {
    return Height > 0 ? run.pitch == Width && run.height == Height : run.pitch % Width == 0;
  }

  /// Calls visit(offset in the weights, offset in a plane) for each vector of a patch.
  template <class Visit>
  static void for_vectors(const Run& run, std::ptrdiff_t stride, const Visit& visit) {
    const int height = Height > 0 ? Height : run.height;
    const int pitch = Height > 0 || Width < 8 ? Width : run.pitch;
    for (int i = 0; i < height; ++i) {
      for (int j = 0; j < pitch; j += Width) visit(i * pitch + j, i * stride + j);
    }
  }
};

/// The paper's five features get loops of fixed length.
using Layouts = std::tuple<Layout<1, 1>, Layout<4, 1>, Layout<1, 2>, Layout<4, 3>, Layout<8, 5>,
                           Layout<8, 0>, Layout<4, 0>, Layout<1, 0>>;

template <int Width, class Real>
Real total(const Real* sum) {
  if constexpr (Width == 8) {
    return ((sum[0] + sum[4]) + (sum[2] + sum[6])) + ((sum[1] + sum[5]) + (sum[3] + sum[7]));
  } else if constexpr (Width == 4) {
    return (sum[0] + sum[2]) + (sum[1] + sum[3]);
  } else {
    return sum[0];
  }
}

template <class Layout, class Real>
void gather_run(const Run& run, const Real* weights, const Plane<Real>& plane, Interleaved slots) {
  constexpr int width = Layout::width;
  const std::ptrdiff_t stride = plane.grid().stride();
  for (const Item* item = run.first; item != run.last; ++item) {
    const Real* weight = weights + item->weights;
    const Real* pixel = plane.row(0) + item->corner;
    Real sum[width] = {};
    Layout::for_vectors(run, stride, [&](int from, std::ptrdiff_t at) {
      FEATINP_SIMD
      for (int lane = 0; lane < width; ++lane) sum[lane] += weight[from + lane] * pixel[at + lane];
    });
    slots.at(item->slot, 0) = total<width>(sum);
  }
}

template <class Layout, class Real>
void subtract_run(const Run& run, const Real* weights, Interleaved slots, Plane<Real>& plane) {
  const std::ptrdiff_t stride = plane.grid().stride();
  Real* const pixels = plane.row(0);
  for (const Item* item = run.first; item != run.last; ++item) {
    const Real* weight = weights + item->weights;
    Real* pixel = pixels + item->corner;
    const auto factor = static_cast<Real>(slots.at(item->slot, 0));
    Layout::for_vectors(run, stride, [&](int from, std::ptrdiff_t at) {
      FEATINP_SIMD
      for (int lane = 0; lane < Layout::width; ++lane)
        pixel[at + lane] -= factor * weight[from + lane];
    });
  }
}

/// Calls kernel(layout, run) on each run, with the first layout that fits it.
template <class Kernel>
void for_runs(const std::vector<Run>& runs, const Kernel& kernel) {
  vectorized([&] {
    for (const Run run : runs) {
      const auto if_it_fits = [&](auto layout) {
        if (layout.fits(run)) kernel(layout, run);
        return layout.fits(run);
      };
      std::apply([&](auto... layouts) { (if_it_fits(layouts) || ...); }, Layouts());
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
void RowProducts::gather(const Batch<const Plane<Real>*>& planes, Interleaved slots) const {
  parallel_for(static_cast<int>(bands_.size()), [&](int band) {
    for_runs(bands_[band], [&](auto layout, const Run& run) {
      for (int member = 0; member < planes.size(); ++member) {
        gather_run<decltype(layout)>(run, weights<Real>(), *planes[member], slots.from(member));
      }
    });
  });
}

template <class Real>
void RowProducts::subtract_transpose(Interleaved slots, const Batch<Plane<Real>*>& planes) const {
  for (const int parity : {0, 1}) {
    parallel_for((static_cast<int>(bands_.size()) + 1 - parity) / 2, [&](int pair) {
      for_runs(bands_[2 * pair + parity], [&](auto layout, const Run& run) {
        for (int member = 0; member < planes.size(); ++member) {
          subtract_run<decltype(layout)>(run, weights<Real>(), slots.from(member), *planes[member]);
        }
      });
    });
  }
}

template void RowProducts::gather(const Batch<const Plane<float>*>&, Interleaved) const;
template void RowProducts::gather(const Batch<const Plane<double>*>&, Interleaved) const;
template void RowProducts::subtract_transpose(Interleaved, const Batch<Plane<float>*>&) const;
template void RowProducts::subtract_transpose(Interleaved, const Batch<Plane<double>*>&) const;

}  // namespace featinp::detail
