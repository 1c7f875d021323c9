#include "operators/eed_tensor.hpp"

#include <algorithm>
#include <cmath>

#include "operators/eed_formulas.hpp"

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

template <bool RankOne, class Real>
void apply_diffusivity(int width, const Tensor<Real*>& line) {
  const auto apply = [line](int x) {
    set_tensor(line, x, diffusivity<RankOne>(tensor_at(line, x)));
  };
  FEATINP_SIMD
  for (int x = 0; x < width; ++x) apply(x);
}

}  // namespace

template <class Real>
EedTensor<Real>::EedTensor(const Domain& domain, const Eed& parameters, double white)
    : domain_(domain),
      contrast_(contrast_of(parameters, white)),
      taps_(gaussian_taps<Real>(domain, parameters.sigma)),
      lines_({Bands(domain.grid()).count(),
              domain.columns().size + 2 * static_cast<int>(taps_[2].size())}),
      across_slices_(domain.is_flat() ? Plane<Real>() : Plane<Real>(domain.grid())),
      smoothed_(domain.grid()) {}

template <class Real>
void EedTensor<Real>::smooth(const Plane<Real>& u) {
  const Bands bands(u.grid());
  const int radius = static_cast<int>(taps_[2].size()) - 1;
  const int width = u.width();
  if (!domain_.is_flat()) {
    for_rows(u.grid(), [&](int y) {
      convolve(
          taps_[0], [&](int i) { return u.row(domain_.line_at(y, i, 0)); }, width,
          across_slices_.row(y));
    });
  }
  const Plane<Real>& in = domain_.is_flat() ? u : across_slices_;
  parallel_for(bands.count(), [&](int band) {
    Real* line = lines_.row(band) + radius;
    for (int y = bands.start(band); y < bands.start(band + 1); ++y) {
      vectorized([&] {
        convolve(taps_[1], [&](int i) { return in.row(domain_.line_at(y, 0, i)); }, width, line);
        for (int i = 1; i <= radius; ++i) {
          line[-i] = line[domain_.columns().fold(-i)];
          line[width - 1 + i] = line[domain_.columns().fold(width - 1 + i)];
        }
        convolve(taps_[2], [&](int i) { return line + i; }, width, smoothed_.row(y));
      });
    }
  });
}

template <class Real>
void EedTensor<Real>::add_outer_product(int y, Real weight, bool first,
                                        TensorField<Real>& tensor) const {
  const Real keep = first ? 0 : 1;
  const auto add = [=, above = smoothed_.row(domain_.rows().fold(y - 1)),
                    below = smoothed_.row(domain_.rows().fold(y)), a = tensor.a.row(y),
                    b = tensor.b.row(y), c = tensor.c.row(y)](int x, int left, int right) {
    const Real gx = weight * ((above[right] - above[left]) + (below[right] - below[left]));
    const Real gy = weight * ((below[left] - above[left]) + (below[right] - above[right]));
    a[x] = keep * a[x] + gx * gx;
    b[x] = keep * b[x] + gx * gy;
    c[x] = keep * c[x] + gy * gy;
  };
  const int width = smoothed_.width();
  add(0, domain_.columns().fold(-1), 0);
  FEATINP_SIMD
  for (int x = 1; x < width; ++x) add(x, x - 1, x);
  add(width, width - 1, domain_.columns().fold(width));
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

template <class Real>
void EedTensor<Real>::add_outer_product(int line, Real weight, bool first,
                                        CellTensors<Real>& tensors) const {
  const Place cell = tensors.cells().place_of(Site{line, 0});
  const auto row = [&](int deeper, int down) {
    return smoothed_.row(domain_.line_of(domain_.fold({cell.z + deeper, cell.y + down, 0})));
  };
  const auto factor = [weight, samples = samples_per_unit(domain_)](int axis) {
    return weight * static_cast<Real>(samples[axis]);
  };
  const auto add = [keep = static_cast<Real>(first ? 0 : 1), out = tensors.line(line),
                    u = std::array{row(-1, -1), row(-1, 0), row(0, -1), row(0, 0)},
                    per_slice = factor(0), per_row = factor(1),
                    per_column = factor(2)](int x, int left, int right) {
    const Cube<Real> m = modes_of<Real>({u[0][left], u[0][right], u[1][left], u[1][right],
                                         u[2][left], u[2][right], u[3][left], u[3][right]});
    const Tensor<Real> kept = by_entry([&](Real entry) { return keep * entry; }, tensor_at(out, x));
    set_tensor(out, x,
               plus_outer_product(kept, per_slice * m[along_z], per_row * m[along_y],
                                  per_column * m[along_x]));
  };
  const int width = smoothed_.width();
  add(0, domain_.columns().fold(-1), 0);
  FEATINP_SIMD
  for (int x = 1; x < width; ++x) add(x, x - 1, x);
  if (tensors.cells().columns().size > width) add(width, width - 1, width - 1);
}

template <class Real>
void EedTensor<Real>::compute(const Planes<Real>& u, CellTensors<Real>& tensors) {
  const auto weight =
      static_cast<Real>(0.25 / (contrast_ * std::sqrt(static_cast<double>(u.size()))));
  const Grid cells = tensors.cells().grid();
  for (const Plane<Real>& channel : u) {
    smooth(channel);
    for_rows(cells, [&](int line) {
      add_outer_product(line, weight, &channel == &u.front(), tensors);
      if (u.size() == 1) {
        apply_diffusivity<true>(cells.width, tensors.line(line));
      } else if (&channel == &u.back()) {
        apply_diffusivity<false>(cells.width, tensors.line(line));
      }
    });
  }
}

template class EedTensor<float>;
template class EedTensor<double>;

}  // namespace featinp::detail
