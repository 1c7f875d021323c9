#include <algorithm>
#include <vector>

#include "base/require.hpp"
#include "holes/filling.hpp"
#include "operators/volume.hpp"

namespace featinp::detail {
namespace {

using Mask = ImageView<const std::uint8_t>;

bool touches_hole(const Mask& missing, int y, int x) {
  return (missing(std::max(y - 1, 0), x) | missing(std::min(y + 1, missing.shape.height - 1), x) |
          missing(y, std::max(x - 1, 0)) | missing(y, std::min(x + 1, missing.shape.width - 1))) !=
         0;
}

/// The known pixels in a box, as an image of its own. Harmonic inpainting needs only the holes'
/// rims, and is quicker solving for the rest of the box than holding it fixed.
SparseImage known_pixels(const Filling& job, const Box& box) {
  const bool only_rims = std::holds_alternative<Harmonic>(job.op) &&
                         job.options.solver == Solver::automatic && !job.holes.bounds.any() &&
                         job.holes.ignored.data == nullptr && job.holes.slices == 1;
  const Mask missing = job.missing;
  SparseImage data;
  data.shape = {box.bottom - box.top, box.right - box.left, job.shape().channels};
  FeaturePoints& known = data.points.emplace_back();
  const auto collect = [&](const auto& view) {
    std::int64_t position = 0;
    for (int y = box.top; y < box.bottom; ++y) {
      check_interrupt_at(y, 64);
      for (int x = box.left; x < box.right; ++x, ++position) {
        if (missing(y, x) != 0 || job.ignores(y, x)) continue;
        if (only_rims && !touches_hole(missing, y, x)) continue;
        known.positions.push_back(position);
        for (int c = 0; c < data.shape.channels; ++c) known.values.push_back(view(y, x, c));
      }
    }
  };
  std::visit(collect, job.image);
  return data;
}

/// Writes the missing pixels of a box that belong to its own holes.
void paste(const ImageView<double>& filled, const Mask& missing, const Box& box,
           const HoleBoxes& holes, int index, const OutputImage& out) {
  const auto write = [&](const auto& view) {
    using Sample = std::remove_pointer_t<decltype(view.data)>;
    for (int y = box.top; y < box.bottom; ++y) {
      check_interrupt_at(y, 64);
      for (int x = box.left; x < box.right; ++x) {
        if (missing(y, x) == 0 || holes.owner(y, x) != index) continue;
        for (int c = 0; c < filled.shape.channels; ++c) {
          view(y, x, c) = to_sample<Sample>(filled(y - box.top, x - box.left, c));
        }
      }
    }
  };
  std::visit(write, out);
}

Bound cropped(const Bound& bound, const Box& box) {
  ImageView<const double> view = bound.view();
  if (view.data == nullptr) return bound;
  view.data = &view(box.top, box.left);
  view.shape = {box.bottom - box.top, box.right - box.left, view.shape.channels};
  return view;
}

}  // namespace

Report fill_box(const Filling& job, const HoleBoxes& boxes, int index) {
  const Box& box = boxes.boxes()[index];
  SparseImage data = known_pixels(job, box);
  require(!data.points[0].positions.empty(), "every pixel is missing");
  data.op = job.op;
  if (!job.is_plain_grid()) {
    data.op = std::make_shared<VolumeLaplacian>(job.holes.slices, job.holes.spacing,
                                                is_fourth_order(job.op));
  }
  data.data_range = job.data_range;
  const AlignedMemory buffer = allocate_aligned(sizeof(double) * box.area() * data.shape.channels);
  const ImageView<double> filled(static_cast<double*>(buffer.get()), data.shape);
  const Bounds bounds{cropped(job.holes.bounds.lower, box), cropped(job.holes.bounds.upper, box)};
  const Report report = reconstruct(data, filled, job.options, {bounds, {}});
  paste(filled, job.missing, box, boxes, index, job.out);
  return report;
}

}  // namespace featinp::detail
