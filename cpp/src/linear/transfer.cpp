#include "linear/transfer.hpp"

#include <algorithm>

namespace featinp::detail {

template <class Real>
void sum_blocks(const Plane<Real>& fine, Plane<Real>& coarse) {
  for_rows(coarse.grid(), [&](int y) {
    const Real* upper = fine.row(2 * y);
    const Real* lower = fine.row(2 * y + 1);
    Real* out = coarse.row(y);
    const std::ptrdiff_t width = coarse.width();
    FEATINP_SIMD
    for (std::ptrdiff_t x = 0; x < width; ++x) {
      out[x] = (upper[2 * x] + lower[2 * x]) + (upper[2 * x + 1] + lower[2 * x + 1]);
    }
  });
}

template <class Real>
void add_interpolated(const Plane<Real>& coarse, Plane<Real>& fine) {
  for_rows(fine.grid(), [&](int y) {
    const auto column = [nearer = coarse.row(y / 2),
                         farther = coarse.row(farther_parent(y, coarse.height()))](
                            std::ptrdiff_t x) { return blend(nearer[x], farther[x]); };
    Real* out = fine.row(y);
    const std::ptrdiff_t width = coarse.width();
    FEATINP_SIMD
    for (std::ptrdiff_t x = 0; x < width; ++x) {
      out[2 * x] += blend(column(x), column(x - 1));
      out[2 * x + 1] += blend(column(x), column(x + 1));
    }
    out[0] += column(0) / 4;
    out[2 * width - 1] += column(width - 1) / 4;
    out[fine.width()] = 0;
  });
}

template <class Real>
void restrict_to(const Plane<Real>& fine, Plane<Real>& coarse) {
  for_rows(coarse.grid(), [&](int y) {
    // At the border, the quarter that has no cell to go to stays with the nearer one.
    const auto column = [a = fine.row(std::max(2 * y - 1, 0)), b = fine.row(2 * y),
                         c = fine.row(2 * y + 1),
                         d = fine.row(y == coarse.height() - 1 ? 2 * y + 1 : 2 * y + 2)](
                            std::ptrdiff_t x) { return blend(b[x] + c[x], a[x] + d[x]); };
    constexpr std::ptrdiff_t piece = 256;
    Real columns[2 * piece + 2];
    Real* out = coarse.row(y);
    const std::ptrdiff_t width = coarse.width();
    for (std::ptrdiff_t start = 0; start < width; start += piece) {
      const std::ptrdiff_t count = std::min(piece, width - start);
      FEATINP_SIMD
      for (std::ptrdiff_t i = 0; i < 2 * count; ++i) columns[i + 1] = column(2 * start + i);
      const std::ptrdiff_t end = 2 * (start + count);
      columns[0] = column(std::max<std::ptrdiff_t>(2 * start - 1, 0));
      columns[2 * count + 1] = column(std::min(end, 2 * width - 1));
      FEATINP_SIMD
      for (std::ptrdiff_t i = 0; i < count; ++i) {
        out[start + i] =
            blend(columns[2 * i + 1] + columns[2 * i + 2], columns[2 * i] + columns[2 * i + 3]);
      }
    }
  });
}

template void sum_blocks(const Plane<float>&, Plane<float>&);
template void sum_blocks(const Plane<double>&, Plane<double>&);
template void add_interpolated(const Plane<float>&, Plane<float>&);
template void add_interpolated(const Plane<double>&, Plane<double>&);
template void restrict_to(const Plane<float>&, Plane<float>&);
template void restrict_to(const Plane<double>&, Plane<double>&);

}  // namespace featinp::detail
