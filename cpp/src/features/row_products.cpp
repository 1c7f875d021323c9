#include "features/row_products.hpp"

#include <algorithm>
#include <array>
#include <tuple>
#include <type_traits>
#include <utility>

#include "base/buckets.hpp"
#include "features/balance.hpp"

namespace featinp::detail {
namespace {

using Piece = RowProducts::Piece;
using Item = RowProducts::Item;
using Run = RowProducts::Run;
using Strides = RowProducts::Strides;

/// A run's patches, as lines of `Width` weights. A `Height` of zero leaves their size to the run.
template <int Width, int Height>
struct Layout {
  static constexpr int width = Width;

  static bool fits(const Run& run) {
    return Height > 0 ? run.pitch == Width && run.height == Height && run.depth == 1
                      : run.pitch % Width == 0;
  }

  /// Calls visit(offset in the weights, offset in a plane) for each vector of a patch.
  template <class Visit>
  static void for_vectors(const Run& run, Strides strides, const Visit& visit) {
    const int depth = Height > 0 ? 1 : run.depth;
    const int height = Height > 0 ? Height : run.height;
    const int pitch = Height > 0 || Width < 8 ? Width : run.pitch;
    for (int k = 0; k < depth; ++k) {
      for (int i = 0; i < height; ++i) {
        for (int j = 0; j < pitch; j += Width)
          visit((k * height + i) * pitch + j, k * strides.slice + i * strides.row + j);
      }
    }
  }
};

/// The paper's five features get loops of fixed length.
using Layouts = std::tuple<Layout<1, 1>, Layout<4, 1>, Layout<1, 2>, Layout<4, 3>, Layout<8, 5>,
                           Layout<8, 0>, Layout<4, 0>, Layout<1, 0>>;

template <int Width, class Real>
Real total(const Real* sum) {
  if constexpr (Width == 1) {
    return sum[0];
  } else {
    Real half[Width / 2];
    FEATINP_SIMD
    for (int lane = 0; lane < Width / 2; ++lane) half[lane] = sum[lane] + sum[lane + Width / 2];
    return total<Width / 2>(half);
  }
}

template <class Layout, class Real>
Real product(const Run& run, const Real* weights, const Real* pixels, Strides strides) {
  Real sum[Layout::width] = {};
  Layout::for_vectors(run, strides, [&](int from, std::ptrdiff_t at) {
    FEATINP_SIMD
    for (int lane = 0; lane < Layout::width; ++lane) {
      const Real term = weights[from + lane] * pixels[at + lane];
      sum[lane] = from == 0 ? term : sum[lane] + term;
    }
  });
  return total<Layout::width>(sum);
}

template <class Layout, class Real>
void subtract(const Run& run, const Real* weights, Real factor, Real* pixels, Strides strides) {
  Layout::for_vectors(run, strides, [&](int from, std::ptrdiff_t at) {
    FEATINP_SIMD
    for (int lane = 0; lane < Layout::width; ++lane) {
      pixels[at + lane] -= factor * weights[from + lane];
    }
  });
}

/// Calls kernel(layout, run, weights, pixels, slot) for each item and member, with the first layout
/// that fits the run. Meanwhile it fetches the lines of the next piece at an even pace, since the
/// processor cannot foresee scattered accesses.
template <class Real, class Pixel, class Kernel>
void for_items(const Piece& piece, const Real* weights, const Batch<Pixel*>& planes,
               Interleaved slots, const Kernel& kernel) {
  constexpr std::ptrdiff_t items_ahead = 256;
  slots.with_width([&](auto width) {
    const int members = width == 1 ? 1 : planes.size();
    const std::ptrdiff_t step = piece.length / std::max(2 * piece.items, 1);
    std::ptrdiff_t ahead = piece.ahead;
    for (const Run run : piece.runs) {
      const auto if_it_fits = [=, &ahead](auto layout) {
        if (!layout.fits(run)) return false;
        for (const Item* at = run.first; at != run.last; ++at, ahead += 2 * step) {
          prefetch(at, items_ahead);
          const Item item = *at;
          for (int member = 0; member < width; ++member) {
            double& slot = slots.data[std::ptrdiff_t{item.slot} * width + member];
            if (member >= members) {
              slot = 0.0;  // Or solve after solve would drive it to infinity.
              continue;
            }
            if (step > 0) {
              prefetch(planes[member], ahead);
              prefetch(planes[member], ahead + step);
            }
            kernel(layout, run, weights + item.weights, planes[member] + item.corner, slot);
          }
        }
        return true;
      };
      std::apply([&](auto... layouts) { (if_it_fits(layouts) || ...); }, Layouts());
    }
  });
}

}  // namespace

RowProducts::RowProducts(const FeatureRows& rows, const GramFactor& factor)
    : strides_{rows.grid().stride(),
               std::ptrdiff_t{rows.grid().stride()} * rows.domain().rows().size},
      double_weights_(rows.weights()),
      float_weights_(rows.weights().size()) {
  std::transform(double_weights_.begin(), double_weights_.end(), float_weights_.begin(),
                 [](double weight) { return static_cast<float>(weight); });
  std::vector<std::array<int, 3>> shapes;
  std::vector<int> shape_of_patch;
  for (const FeatureRows::Patch& patch : rows.patches()) {
    const std::array shape{patch.depth, patch.height, patch.pitch};
    const auto known = std::find(shapes.begin(), shapes.end(), shape);
    shape_of_patch.push_back(static_cast<int>(known - shapes.begin()));
    if (known == shapes.end()) shapes.push_back(shape);
  }

  // No row reaches beyond the next band, so every second band can be written at once.
  const Grid grid = rows.grid();
  const int most = std::min(Bands::most, rows.size() / 128);
  const int count = Bands(grid, std::min(most, grid.height / rows.tallest())).count();
  std::vector<std::int64_t> work(grid.height);
  for (int i = 0; i < rows.size(); ++i) work[rows[i].top] += rows.patch(i).lines();
  const std::vector<int> starts = balanced_parts(std::move(work), count, rows.tallest());
  constexpr int piece_pixels = 16384;
  const int piece_lines = std::max(piece_pixels / grid.width, 1);
  std::vector<int> piece_of_line(grid.height);
  std::vector<int> first_pieces{0};
  for (int band = 0; band < count; ++band) {
    for (int line = starts[band]; line < starts[band + 1]; ++line)
      piece_of_line[line] = first_pieces.back() + (line - starts[band]) / piece_lines;
    first_pieces.push_back(piece_of_line[starts[band + 1] - 1] + 1);
  }
  const Buckets groups(rows.size(), first_pieces.back() * shapes.size(), [&](int i) {
    return piece_of_line[rows[i].top] * shapes.size() + shape_of_patch[rows[i].patch];
  });

  items_.resize(groups.items.size());
  bands_.resize(count);
  const bool beyond_cache = grid.pixels() > 500'000;
  parallel_for(count, [&](int band) {
    for (int top = starts[band]; top < starts[band + 1]; top += piece_lines) {
      Piece& piece = bands_[band].emplace_back();
      const int lines = std::min(piece_lines, starts[band + 1] - top);
      piece.ahead = (top + lines + rows.largest().y - 1) * strides_.row;
      if (beyond_cache) piece.length = lines * strides_.row;
      const int* const ends = &groups.start[piece_of_line[top] * shapes.size()];
      piece.items = ends[shapes.size()] - ends[0];
      for (int at = ends[0]; at < ends[shapes.size()]; ++at) {
        const int i = groups.items[at];
        items_[at] = {rows[i].top * strides_.row + rows[i].left, rows.patch(i).offset,
                      factor.slot(i)};
      }
      for (std::size_t shape = 0; shape < shapes.size(); ++shape) {
        if (ends[shape] == ends[shape + 1]) continue;
        const auto [depth, height, pitch] = shapes[shape];
        piece.runs.push_back(
            {depth, height, pitch, items_.data() + ends[shape], items_.data() + ends[shape + 1]});
      }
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
  const auto kernel = [strides = strides_](auto layout, const Run& run, const Real* weights,
                                           const Real* pixels, double& slot) {
    slot = product<decltype(layout)>(run, weights, pixels, strides);
  };
  const auto origins = planes.map([](const Plane<Real>* plane) { return plane->row(0); });
  const auto count = static_cast<int>(bands_.size());
  parallel_for(count, [&](int band) {
    for (const Piece& piece : bands_[band])
      for_items(piece, weights<Real>(), origins, slots, kernel);
  });
}

template <class Real>
void RowProducts::subtract_transpose(Interleaved slots, const Batch<Plane<Real>*>& planes) const {
  const auto kernel = [strides = strides_](auto layout, const Run& run, const Real* weights,
                                           Real* pixels, double slot) {
    subtract<decltype(layout)>(run, weights, static_cast<Real>(slot), pixels, strides);
  };
  const auto origins = planes.map([](Plane<Real>* plane) { return plane->row(0); });
  const auto count = static_cast<int>(bands_.size());
  for (const int parity : {0, 1}) {
    parallel_for((count + 1 - parity) / 2, [&](int pair) {
      for (const Piece& piece : bands_[2 * pair + parity])
        for_items(piece, weights<Real>(), origins, slots, kernel);
    });
  }
}

template void RowProducts::gather(const Batch<const Plane<float>*>&, Interleaved) const;
template void RowProducts::gather(const Batch<const Plane<double>*>&, Interleaved) const;
template void RowProducts::subtract_transpose(Interleaved, const Batch<Plane<float>*>&) const;
template void RowProducts::subtract_transpose(Interleaved, const Batch<Plane<double>*>&) const;

}  // namespace featinp::detail
