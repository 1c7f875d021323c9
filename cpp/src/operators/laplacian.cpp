#include "operators/laplacian.hpp"

#include <algorithm>
#include <cmath>

namespace featinp::detail {
namespace {

/// The Laplacian along one line, with weights for the two directions.
template <class Real>
struct Line {
  [[nodiscard]] Real between(int left, int x, int right) const {
    const Real u = centre[x];
    return horizontal * ((u - centre[left]) + (u - centre[right])) +
           vertical * ((u - above[x]) + (u - below[x]));
  }

  /// Writes entries [0, count), and reads one more on either side.
  void write(int count, Real* out) const {
    const Line line = *this;
    FEATINP_SIMD
    for (int x = 0; x < count; ++x) out[x] = line.between(x - 1, x, x + 1);
  }

  const Real* above;
  const Real* centre;
  const Real* below;
  Real horizontal;
  Real vertical;
};

/// Around pixel (y, x), with mirrored rows.
template <class Real>
Line<Real> line_at(const Plane<Real>& in, int y, int x, Real horizontal, Real vertical) {
  return {in.row(std::max(y - 1, 0)) + x, in.row(y) + x,
          in.row(std::min(y + 1, in.height() - 1)) + x, horizontal, vertical};
}

/// The Laplacian at entry x of a line that spans the image.
template <class Real>
Real mirrored(const Line<Real>& line, int x, int width) {
  x = std::clamp(x, 0, width - 1);
  return line.between(std::max(x - 1, 0), x, std::min(x + 1, width - 1));
}

}  // namespace

// The vector loops run over whole rows, which keeps them aligned, and the ends are then redone.

template <class Real>
void Laplacian<Real>::apply_rows(const Plane<Real>& in, int first, int last,
                                 Plane<Real>& out) const {
  vectorized([&] {
    const int width = in.width();
    for (int y = first; y < last; ++y) {
      const Line<Real> line = line_at<Real>(in, y, 0, 1, 1);
      line.write(width, out.row(y));
      for (const int x : {0, width - 1}) out.row(y)[x] = mirrored(line, x, width);
    }
  });
}

template <class Real>
void Laplacian<Real>::bound_row(int /*y*/, int width, Real* out) const {
  std::fill_n(out, width, Real{8});
}

template <class Real>
Bilaplacian<Real>::Bilaplacian(Grid grid, Spacing spacing) {
  const double root_area = std::sqrt(spacing.x * spacing.y);
  horizontal_ = static_cast<Real>(grid.width > 1 ? spacing.horizontal() / root_area : 0.0);
  vertical_ = static_cast<Real>(grid.height > 1 ? spacing.vertical() / root_area : 0.0);
}

// In pieces of the rows, with the first Laplacian in a ring of lines on the stack.
template <class Real>
void Bilaplacian<Real>::apply_rows(const Plane<Real>& in, int first, int last,
                                   Plane<Real>& out) const {
  vectorized([&] {
    constexpr int piece = 1024;
    alignas(64) Real ring[4][lanes + piece + lanes];
    const int width = in.width();
    for (int start = 0; start < width; start += piece) {
      const int count = std::min(piece, width - start);
      const auto inner = [&](int y) { return &ring[y & 3][lanes]; };
      for (int y = first - 1; y <= last; ++y) {
        const int row = std::clamp(y, 0, in.height() - 1);
        line_at(in, row, start, horizontal_, vertical_).write(round_up(count, lanes), inner(y));
        const Line<Real> whole = line_at(in, row, 0, horizontal_, vertical_);
        for (const int x : {-1, 0, count - 1, count})
          inner(y)[x] = mirrored(whole, start + x, width);
        if (y <= first) continue;
        Line<Real>{inner(y - 2), inner(y - 1), inner(y), horizontal_, vertical_}.write(
            count, out.row(y - 1) + start);
      }
    }
  });
}

template <class Real>
void Bilaplacian<Real>::bound_row(int /*y*/, int width, Real* out) const {
  const Real single = 4 * (horizontal_ + vertical_);
  std::fill_n(out, width, single * single);
}

template class Laplacian<float>;
template class Laplacian<double>;
template class Bilaplacian<float>;
template class Bilaplacian<double>;

}  // namespace featinp::detail
