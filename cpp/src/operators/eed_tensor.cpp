#include "operators/eed_tensor.hpp"

#include <algorithm>
#include <cmath>

namespace featinp::detail {
namespace {

/// out = Σ taps[|i|] · line(i)
template <class Real, class Line>
void convolve(const std::vector<Real>& taps, const Line& line, int width, Real* out) {
  const Real* centre = line(0);
  const Real centre_tap = taps[0];
  FEATINP_SIMD
  for (int x = 0; x < width; ++x) out[x] = centre_tap * centre[x];
  for (int i = 1; i < static_cast<int>(taps.size()); ++i) {
    const Real* before = line(-i);
    const Real* after = line(i);
    const Real tap = taps[i];
    FEATINP_SIMD
    for (int x = 0; x < width; ++x) out[x] += tap * (before[x] + after[x]);
  }
}

template <class Real>
void apply_diffusivity(int width, Real* a, Real* b, Real* c) {
  FEATINP_SIMD
  for (int x = 0; x < width; ++x) to_diffusivity(a[x], b[x], c[x]);
}

}  // namespace

template <class Real>
EedTensor<Real>::EedTensor(Grid grid, double contrast, double sigma)
    : contrast_(std::max(contrast, 1e-7)),  // Keeps fourth powers of gradients within float.
      taps_(gaussian_taps<Real>(sigma)),
      lines_({Bands(grid).count(), grid.width + 2 * static_cast<int>(taps_.size())}),
      smoothed_(grid) {}

template <class Real>
void EedTensor<Real>::smooth(const Plane<Real>& u) {
  const Bands bands(u.grid());
  const int radius = static_cast<int>(taps_.size()) - 1;
  const int width = u.width();
  parallel_for(bands.count(), [&](int band) {
    Real* line = lines_.row(band) + radius;
    for (int y = bands.start(band); y < bands.start(band + 1); ++y) {
      vectorized([&] {
        convolve(taps_, [&](int i) { return u.row(mirror(y + i, u.height())); }, width, line);
        for (int i = 1; i <= radius; ++i) {
          line[-i] = line[mirror(-i, width)];
          line[width - 1 + i] = line[mirror(width - 1 + i, width)];
        }
        convolve(taps_, [&](int i) { return line + i; }, width, smoothed_.row(y));
      });
    }
  });
}

template <class Real>
void EedTensor<Real>::add_outer_product(int y, Real weight, bool first,
                                        TensorField<Real>& tensor) const {
  const Real keep = first ? 0 : 1;
  const auto add = [=, above = smoothed_.row(std::max(y - 1, 0)),
                    below = smoothed_.row(std::min(y, smoothed_.height() - 1)), a = tensor.a.row(y),
                    b = tensor.b.row(y), c = tensor.c.row(y)](int x, int left, int right) {
    const Real gx = weight * ((above[right] - above[left]) + (below[right] - below[left]));
    const Real gy = weight * ((below[left] - above[left]) + (below[right] - above[right]));
    a[x] = keep * a[x] + gx * gx;
    b[x] = keep * b[x] + gx * gy;
    c[x] = keep * c[x] + gy * gy;
  };
  const int width = smoothed_.width();
  add(0, 0, 0);
  FEATINP_SIMD
  for (int x = 1; x < width; ++x) add(x, x - 1, x);
  add(width, width - 1, width - 1);
}

template <class Real>
void EedTensor<Real>::compute(const Planes<Real>& u, TensorField<Real>& tensor) {
  const auto weight =
      static_cast<Real>(0.5 / (contrast_ * std::sqrt(static_cast<double>(u.size()))));
  for (const Plane<Real>& channel : u) {
    smooth(channel);
    for_rows(tensor.a.grid(), [&](int y) {
      add_outer_product(y, weight, &channel == &u.front(), tensor);
      if (&channel != &u.back()) return;
      apply_diffusivity(tensor.a.width(), tensor.a.row(y), tensor.b.row(y), tensor.c.row(y));
    });
  }
}

template class EedTensor<float>;
template class EedTensor<double>;

}  // namespace featinp::detail
