// One channel of an image, laid out for stencil kernels.
#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <vector>

#include "base/grid.hpp"

namespace featinp::detail {

struct ReleaseAligned {
  std::size_t alignment = 0;
  void operator()(void* memory) const;
};

using AlignedMemory = std::unique_ptr<void, ReleaseAligned>;

/// Uninitialised memory that starts on a cache line. Throws std::bad_alloc.
AlignedMemory allocate_aligned(std::size_t bytes);

/// Rows start on cache lines, and a frame of zeros surrounds the pixels: `halo` rows above and
/// below, and the padding between the rows. Kernels may read the frame and must leave it zero.
template <class Real>
class Plane {
 public:
  static constexpr int halo = 2;

  Plane() = default;

  /// All zeros.
  explicit Plane(Grid grid) : grid_(grid), stride_(grid.stride()) {
    const std::ptrdiff_t frame = halo * stride_ + 2 * lanes;
    memory_ = allocate_aligned((2 * frame + grid.height * stride_) * sizeof(Real));
    origin_ = static_cast<Real*>(memory_.get()) + frame;
    std::fill(origin_ - frame, origin_, Real{0});
    std::fill_n(row(grid.height), frame, Real{0});
    clear();
  }

  [[nodiscard]] Grid grid() const { return grid_; }
  [[nodiscard]] int height() const { return grid_.height; }
  [[nodiscard]] int width() const { return grid_.width; }
  /// The width, rounded up into the padding to a multiple of `lanes`.
  [[nodiscard]] int padded_width() const { return round_up(grid_.width, lanes); }
  [[nodiscard]] bool empty() const { return memory_ == nullptr; }

  [[nodiscard]] Real* row(int y) { return origin_ + y * stride_; }
  [[nodiscard]] const Real* row(int y) const { return origin_ + y * stride_; }

  void clear() {
    for_bands(grid_, [&](int first, int last) { std::fill(row(first), row(last), Real{0}); });
  }

 private:
  Grid grid_;
  std::ptrdiff_t stride_ = 0;
  AlignedMemory memory_;
  Real* origin_ = nullptr;
};

/// One plane per channel.
template <class Real>
using Planes = std::vector<Plane<Real>>;

template <class Real>
Planes<Real> make_planes(Grid grid, std::size_t count) {
  Planes<Real> planes;
  planes.reserve(count);
  while (planes.size() < count) planes.emplace_back(grid);
  return planes;
}

}  // namespace featinp::detail
