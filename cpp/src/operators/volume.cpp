#include "operators/volume.hpp"

#include <deque>

#include "base/plane_math.hpp"
#include "linear/chebyshev_multigrid.hpp"
#include "linear/volume_transfer.hpp"

namespace featinp::detail {
namespace {

/// One multigrid level, whose cells have the given widths and hold `voxels` of the finest.
template <class Real>
class VolumeLevel final : public StencilOperator<Real> {
 public:
  VolumeLevel(Extents size, std::array<double, 3> widths, double voxels, bool squared)
      : size_(size), once_(squared ? Plane<Real>(stacked(size)) : Plane<Real>()) {
    for (int axis = 0; axis < 3; ++axis) {
      const double weight = (squared ? std::sqrt(voxels) : voxels) / (widths[axis] * widths[axis]);
      weights_[axis] = size[axis] > 1 ? static_cast<Real>(weight) : 0;
      bound_ += 4 * weights_[axis];
    }
    if (squared) bound_ *= bound_;
  }

  void prepare(const Plane<Real>& in) const override {
    if (!once_.empty()) for_rows(in.grid(), [&](int line) { laplacian(in, line, once_); });
  }

  void apply_rows(const Plane<Real>& in, int first, int last, Plane<Real>& out) const override {
    vectorized([&] {
      for (int line = first; line < last; ++line) laplacian(once_.empty() ? in : once_, line, out);
    });
  }

  void bound_row(int /*y*/, int width, Real* out) const override {
    std::fill_n(out, width, bound_);
  }

 private:
  void laplacian(const Plane<Real>& in, int line, Plane<Real>& out) const {
    const int height = size_[1];
    const int y = line % height;
    const auto flow = [u = in.row(line), above = in.row(y > 0 ? line - 1 : line),
                       below = in.row(y + 1 < height ? line + 1 : line),
                       before = in.row(line >= height ? line - height : line),
                       behind = in.row(line + height < in.height() ? line + height : line),
                       deep = weights_[0], down = weights_[1],
                       across = weights_[2]](int left, int x, int right) {
      return deep * ((u[x] - before[x]) + (u[x] - behind[x])) +
             down * ((u[x] - above[x]) + (u[x] - below[x])) +
             across * ((u[x] - u[left]) + (u[x] - u[right]));
    };
    Real* target = out.row(line);
    const int last = size_[2] - 1;
    FEATINP_SIMD
    for (int x = 0; x <= last; ++x) target[x] = flow(x - 1, x, x + 1);
    for (const int x : {0, last}) target[x] = flow(std::max(x - 1, 0), x, std::min(x + 1, last));
  }

  Extents size_;
  std::array<Real, 3> weights_{};
  Real bound_ = 0;
  mutable Plane<Real> once_;  ///< The Laplacian of the input, if this is its square.
};

template <class Real>
class VolumeDiffusion final : public Diffusion<Real> {
 public:
  VolumeDiffusion(Grid grid, const VolumeLaplacian& parameters)
      : squared_(parameters.squared), multigrid_(squared_ ? 3 : 2, squared_ ? 0.02 : 0.15) {
    const Extents finest{parameters.slices, grid.height / parameters.slices, grid.width};
    const double unit = *std::min_element(parameters.spacing.begin(), parameters.spacing.end());
    const Transfer<Real>* transfer = nullptr;
    for (Extents size = finest;;) {
      std::array<double, 3> widths{};
      double voxels = 1.0;
      double narrowest = HUGE_VAL;
      for (int axis = 0; axis < 3; ++axis) {
        const double cells = static_cast<double>(finest[axis]) / size[axis];
        widths[axis] = cells * parameters.spacing[axis] / unit;
        voxels *= cells;
        if (size[axis] > 1) narrowest = std::min(narrowest, widths[axis]);
      }
      multigrid_.add_level(stacked(size), levels_.emplace_back(size, widths, voxels, squared_),
                           transfer);
      if (stacked(size).pixels() == 1) break;
      // Jacobi smooths only along the strong links, so only those axes are halved.
      Extents coarse = size;
      for (int axis = 0; axis < 3; ++axis) {
        if (widths[axis] < std::sqrt(2.0) * narrowest) coarse[axis] = (size[axis] + 1) / 2;
      }
      transfer = &transfers_.emplace_back(size, coarse);
      size = coarse;
    }
  }

  double apply(const Plane<Real>& in, Plane<Real>& out) override {
    return levels_.front().apply(in, out);
  }

  double precondition(const Plane<Real>& in, Plane<Real>& out) override {
    return multigrid_.apply(in, out);
  }

  [[nodiscard]] Penalty penalty() const override { return {squared_ ? 60.0 : 7.0, 0.0}; }

  void screen(const Plane<Real>& weights) override { multigrid_.screen(weights); }

 private:
  bool squared_;
  std::deque<VolumeLevel<Real>> levels_;
  std::deque<VolumeTransfer<Real>> transfers_;
  ChebyshevMultigrid<Real> multigrid_;
};

}  // namespace

template <class Real>
std::unique_ptr<Diffusion<Real>> make_volume(Grid grid, const VolumeLaplacian& parameters) {
  return std::make_unique<VolumeDiffusion<Real>>(grid, parameters);
}

template std::unique_ptr<Diffusion<float>> make_volume(Grid, const VolumeLaplacian&);
template std::unique_ptr<Diffusion<double>> make_volume(Grid, const VolumeLaplacian&);

}  // namespace featinp::detail
