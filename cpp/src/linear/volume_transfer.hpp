// Between the levels of a volume, whose slices lie below each other in a plane.
#pragma once

#include <array>

#include "linear/transfer.hpp"

namespace featinp::detail {

/// Slices, rows and columns.
using Extents = std::array<int, 3>;

inline Grid stacked(Extents size) {
  return {size[0] * size[1], size[2]};
}

/// Interpolates linearly along each axis that the coarse level has halved.
template <class Real>
class VolumeTransfer final : public Transfer<Real> {
 public:
  VolumeTransfer(Extents fine, Extents coarse)
      : fine_(fine), coarse_(coarse), lines_({Bands::most, fine[2]}) {}

  void down(const Plane<Real>& fine, Plane<Real>& coarse) const override {
    for_lines(coarse, [&](int z, int y, Real* out, Real* line) {
      std::fill_n(line, fine_[2], Real{0});
      for_children(0, z, [&](int i, Real deep) {
        for_children(1, y, [&](int j, Real tall) {
          add_row(line, deep * tall, fine.row(i * fine_[1] + j), fine_[2]);
        });
      });
      for (int x = 0; x < coarse_[2]; ++x) {
        out[x] = 0;
        for_children(2, x, [&](int k, Real wide) { out[x] += wide * line[k]; });
      }
    });
  }

  void down_weights(const Plane<Real>& fine, Plane<Real>& coarse) const override {
    down(fine, coarse);
  }

  void add_up(const Plane<Real>& coarse, Plane<Real>& fine) const override {
    for_lines(fine, [&](int z, int y, Real* out, Real* line) {
      std::fill_n(line, coarse_[2], Real{0});
      for_parents(0, z, [&](int i, Real deep) {
        for_parents(1, y, [&](int j, Real tall) {
          add_row(line, deep * tall, coarse.row(i * coarse_[1] + j), coarse_[2]);
        });
      });
      for (int x = 0; x < fine_[2]; ++x) {
        for_parents(2, x, [&](int k, Real wide) { out[x] += wide * line[k]; });
      }
    });
  }

 private:
  static void add_row(Real* sum, Real weight, const Real* row, int count) {
    FEATINP_SIMD
    for (int x = 0; x < count; ++x) sum[x] += weight * row[x];
  }

  /// Calls body(slice, row, its pixels, a scratch row) on each line of a level.
  template <class Body>
  void for_lines(Plane<Real>& level, const Body& body) const {
    const int height = level.height() == stacked(fine_).height ? fine_[1] : coarse_[1];
    const Bands bands(level.grid());
    parallel_for(bands.count(), [&](int band) {
      vectorized([&] {
        for (int line = bands.start(band); line < bands.start(band + 1); ++line) {
          body(line / height, line % height, level.row(line), lines_.row(band));
        }
      });
    });
  }

  template <class Visit>
  void for_parents(int axis, int index, const Visit& visit) const {
    if (fine_[axis] == coarse_[axis]) return visit(index, Real{1});
    visit(index / 2, Real{0.75});
    visit(farther_parent(index, coarse_[axis]), Real{0.25});
  }

  /// The transpose of `for_parents`.
  template <class Visit>
  void for_children(int axis, int index, const Visit& visit) const {
    if (fine_[axis] == coarse_[axis]) return visit(index, Real{1});
    const int last = fine_[axis] - 1;
    visit(2 * index, Real{0.75});
    visit(std::max(2 * index - 1, 0), Real{0.25});
    if (2 * index == last) return;
    visit(2 * index + 1, Real{0.75});
    visit(std::min(2 * index + 2, last), Real{0.25});
  }

  Extents fine_;
  Extents coarse_;
  mutable Plane<Real> lines_;
};

}  // namespace featinp::detail
