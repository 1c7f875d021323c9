// The state that selection policies work on.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <memory>
#include <vector>

#include "base/image_access.hpp"
#include "featinp/features.hpp"
#include "linear/projected_cg.hpp"
#include "operators/description.hpp"
#include "selection/candidates.hpp"
#include "selection/cells.hpp"

namespace featinp::detail {

struct Point {
  int kind;
  Place at;
};

/// The largest distance along any axis, in samples.
inline int steps_between(Place a, Place b) {
  return std::max({std::abs(a.z - b.z), std::abs(a.y - b.y), std::abs(a.x - b.x)});
}

/// An image, a set of points that changes little from step to step, and an approximate
/// reconstruction that follows it by a few warm-started iterations. It works in float, on an image
/// that is centred and scaled to [-1, 1]; everything that it returns is in those units.
class Workbench {
 public:
  /// The image must outlive the workbench. A user's operator, unless it is a symmetric matrix, is
  /// replaced by the nearest built-in one.
  Workbench(const InputImage& image, const Domain& domain, std::vector<Feature> features,
            const Operator& op, double data_range);

  [[nodiscard]] Grid grid() const { return grid_; }
  [[nodiscard]] const Domain& domain() const { return model_.domain; }
  [[nodiscard]] int channels() const { return static_cast<int>(image_.size()); }
  [[nodiscard]] int kinds() const { return static_cast<int>(features_.size()); }
  [[nodiscard]] Units units(int channel) const { return units_[channel]; }

  /// Leaves the samples out of all errors at which this view of the image's shape is not zero. The
  /// image must be finite there all the same.
  void ignore(const ImageView<const std::uint8_t>& unknown);

  /// Takes points as kind · pixels + position, and ignores those of nonlinear features. Returns the
  /// indices of the points that add nothing to the rest.
  std::vector<int> set_points(const std::int64_t* points, int count);

  /// Moves the reconstruction towards the inpainting of the image's own feature values, by `steps`
  /// Kačanov steps (one for a linear operator) of `iterations` each.
  void inpaint(int steps, int iterations);

  void store_reconstruction(const OutputImage& out) const;

  /// Takes a reconstruction from elsewhere.
  void set_reconstruction(const InputImage& image);

  /// Makes the reconstruction, which another decoder has found from the present points, a solution
  /// of the workbench's own equation: what it leaves of L u becomes a source in all later fits.
  void adopt_defect();

  [[nodiscard]] double mse();

  /// (u - f)², summed over channels. It holds until u changes.
  [[nodiscard]] MapLines squared_error();

  /// Writes the 2-norm over channels of ψ(f), as a packed image.
  void operator_magnitude(float* out);

  /// Algorithm 1's scores: the squared products of u - f with the normalised rows.
  void error_scores(CandidateMaps out);

  /// The point with the best score in each of some cells, as in `best_in_cells`. These scores hold
  /// back wide stencils and nonlinear features, which the paper's overrate.
  std::vector<std::int64_t> best_points(const std::uint8_t* blocked, const ChosenCells& cells);

  Planes<float>& image() { return image_; }
  /// 1 where a sample counts and 0 elsewhere, or null if all count.
  [[nodiscard]] const Plane<float>* counted(int channel) const {
    return counted_.empty() ? nullptr : &counted_[channel];
  }
  /// The source that `adopt_defect` has made, or null.
  [[nodiscard]] const Plane<float>* defect(int channel) const {
    return defects_.empty() ? nullptr : &defects_[channel];
  }
  Planes<float>& reconstruction() { return reconstruction_; }
  Constraints& constraints();
  /// Bound to the present points.
  ProjectedCg<float>& solver();
  Diffusion<float>& diffusion() { return *diffusion_; }
  /// The built-in operator that the workbench's is, or is most like.
  [[nodiscard]] const OperatorDescription& model() const { return model_; }
  /// Whether the workbench's operator is the Laplacian to the model's power.
  [[nodiscard]] bool is_power() const { return is_power_; }
  [[nodiscard]] const std::vector<Feature>& features() const { return features_; }
  [[nodiscard]] const StencilResponse& response(int kind) const { return *responses_[kind]; }

  /// One for each row of the constraints.
  [[nodiscard]] const std::vector<std::int64_t>& points() const { return points_; }
  /// Makes `point` valid until the points change. Densification has no need of it.
  void decode_points();
  [[nodiscard]] const Point& point(int row) const { return decoded_[row]; }
  [[nodiscard]] std::int64_t number_of(const Point& point) const {
    return point.kind * grid_.pixels() + domain().position_of(point.at);
  }
  /// Counts the calls of `set_points`.
  [[nodiscard]] std::uint64_t version() const { return version_; }

 private:
  /// Makes the image agree with the reconstruction where it does not count.
  void hide_ignored_errors();

  /// Calls use(score), with a function as TileBest::find takes it.
  template <class Use>
  void with_error_scores(bool tempered, const Use& use);

  InputImage source_;
  Grid grid_;
  OperatorDescription model_;
  std::vector<Feature> features_;
  std::vector<std::unique_ptr<StencilResponse>> responses_;  ///< Null for a nonlinear feature.
  ChannelUnits units_;
  Planes<float> image_;
  Planes<float> reconstruction_;
  Planes<float> counted_;
  Planes<float> defects_;
  double counted_samples_;
  bool started_ = false;
  std::unique_ptr<Diffusion<float>> diffusion_;
  std::unique_ptr<Constraints> constraints_;
  ProjectedCg<float> solver_;
  bool bound_ = false;
  bool is_power_ = false;
  std::vector<std::int64_t> points_;
  std::vector<Point> decoded_;
  std::uint64_t version_ = 0;
};

}  // namespace featinp::detail
