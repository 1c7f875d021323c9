// Features: what can be measured, and stored, at a pixel.
#pragma once

#include <cstddef>
#include <memory>
#include <variant>
#include <vector>

namespace featinp {

/// The pixels that a feature reads: entry (i, j) of the window at pixel (y, x) is pixel
/// (y + i - origin_y, x + j - origin_x) of the mirrored image. In a volume it has `depth` such
/// slices, and the one numbered `origin_z` is the pixel's own.
struct Window {
  int height = 1;
  int width = 1;
  int origin_y = 0;
  int origin_x = 0;
  int depth = 1;
  int origin_z = 0;

  [[nodiscard]] std::size_t size() const {
    return static_cast<std::size_t>(depth) * static_cast<std::size_t>(height) *
           static_cast<std::size_t>(width);
  }

  /// Throws std::invalid_argument unless the origin lies inside the window.
  void validate() const;
};

/// A linear feature: the sum over the window of weight times pixel.
struct Stencil {
  Window window;
  std::vector<double> weights{1.0};  ///< Row-major, slice after slice.

  static Stencil value();
  static Stencil dx();  ///< u(y, x + 1) - u(y, x)
  static Stencil dy();  ///< u(y + 1, x) - u(y, x)
  static Stencil binomial3();
  static Stencil binomial5();

  /// For volumes.
  static Stencil dz();  ///< u(z + 1, y, x) - u(z, y, x)
  static Stencil binomial3_3d();
  static Stencil binomial5_3d();

  /// Throws std::invalid_argument unless the weights fill the window and are finite.
  void validate() const;
};

/// A twice differentiable function of one channel's pixels in a window.
///
/// Each method takes `count` row-major windows, one after the other. The solvers call them from
/// the calling thread only, and let their exceptions pass.
class NonlinearFeature {
 public:
  virtual ~NonlinearFeature() = default;

  [[nodiscard]] virtual Window window() const = 0;

  /// Writes one number per window.
  virtual void values(const double* patches, std::size_t count, double* out) const = 0;

  /// Writes one window of partial derivatives per window.
  virtual void gradients(const double* patches, std::size_t count, double* out) const = 0;

  /// Writes the Hessian times a direction, per window. The default differences `gradients`.
  virtual void hessian_products(const double* patches, const double* directions, std::size_t count,
                                double* out) const;
};

/// The affine-invariant curvature uy² uxx - 2 ux uy uxy + ux² uyy, by central differences.
std::shared_ptr<const NonlinearFeature> curvature();

using Feature = std::variant<Stencil, std::shared_ptr<const NonlinearFeature>>;

}  // namespace featinp
