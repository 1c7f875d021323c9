#include <algorithm>
#include <cmath>
#include <vector>

#include "base/image_access.hpp"
#include "base/require.hpp"
#include "base/stopwatch.hpp"
#include "solve/hole_boxes.hpp"
#include "solve/paths.hpp"

namespace featinp {
namespace {

using detail::Box;
using Mask = ImageView<const std::uint8_t>;

/// How far from a hole the known pixels still matter, or zero if all of them do.
int reach_of(const Operator& op) {
  if (std::holds_alternative<Harmonic>(op)) return 1;
  if (const auto* eed = std::get_if<Eed>(&op)) return static_cast<int>(4.0 * eed->sigma) + 2;
  const auto* power = std::get_if<Polyharmonic>(&op);
  return power != nullptr && power->alpha == std::floor(power->alpha)
             ? static_cast<int>(power->alpha)
             : 0;
}

bool touches_hole(const Mask& missing, int y, int x) {
  return (missing(std::max(y - 1, 0), x) | missing(std::min(y + 1, missing.shape.height - 1), x) |
          missing(y, std::max(x - 1, 0)) | missing(y, std::min(x + 1, missing.shape.width - 1))) !=
         0;
}

/// The known pixels in a box, as an image of its own. Harmonic inpainting needs only the holes'
/// rims, and is quicker solving for the rest of the box than holding it fixed.
SparseImage known_pixels(const InputImage& image, const Mask& missing, const Box& box,
                         bool only_rims) {
  SparseImage data;
  data.shape = {box.bottom - box.top, box.right - box.left, detail::shape_of(image).channels};
  FeaturePoints& known = data.points.emplace_back();
  const auto collect = [&](const auto& view) {
    std::int64_t position = 0;
    for (int y = box.top; y < box.bottom; ++y) {
      detail::check_interrupt_at(y, 64);
      for (int x = box.left; x < box.right; ++x, ++position) {
        if (missing(y, x) != 0 || (only_rims && !touches_hole(missing, y, x))) continue;
        known.positions.push_back(position);
        for (int c = 0; c < data.shape.channels; ++c) known.values.push_back(view(y, x, c));
      }
    }
  };
  std::visit(collect, image);
  return data;
}

void copy_image(const InputImage& image, const OutputImage& out) {
  const auto convert = [](const auto& from, const auto& to) {
    using Sample = std::remove_pointer_t<decltype(to.data)>;
    const detail::Bands bands(detail::grid_of(from.shape));
    detail::parallel_for(bands.count(), [&](int band) {
      detail::check_interrupt();
      const auto source = from;  // Local copies, which stores of bytes cannot alias.
      const auto target = to;
      for (int y = bands.start(band); y < bands.start(band + 1); ++y) {
        for (int c = 0; c < source.shape.channels; ++c) {
          for (int x = 0; x < source.shape.width; ++x) {
            target(y, x, c) = detail::to_sample<Sample>(source(y, x, c));
          }
        }
      }
    });
  };
  std::visit(convert, image, out);
}

/// Writes the missing pixels of a box that belong to its own holes.
void paste(const ImageView<double>& filled, const Mask& missing, const Box& box,
           const detail::HoleBoxes& holes, int index, const OutputImage& out) {
  const auto write = [&](const auto& view) {
    using Sample = std::remove_pointer_t<decltype(view.data)>;
    for (int y = box.top; y < box.bottom; ++y) {
      detail::check_interrupt_at(y, 64);
      for (int x = box.left; x < box.right; ++x) {
        if (missing(y, x) == 0 || holes.owner(y, x) != index) continue;
        for (int c = 0; c < filled.shape.channels; ++c) {
          view(y, x, c) = detail::to_sample<Sample>(filled(y - box.top, x - box.left, c));
        }
      }
    }
  };
  std::visit(write, out);
}

Report worse_of(const Report& a, const Report& b) {
  return {std::max(a.status, b.status),
          std::max(a.iterations, b.iterations),
          std::max(a.steps, b.steps),
          std::max(a.residual, b.residual),
          std::max(a.constraint_violation, b.constraint_violation),
          std::max(a.stationarity, b.stationarity),
          0.0};
}

}  // namespace

Report inpaint(const InputImage& image, ImageView<const std::uint8_t> missing,
               const OutputImage& out, const Operator& op, double data_range,
               const SolveOptions& options) {
  const detail::Stopwatch stopwatch;
  const Shape shape = detail::shape_of(image);
  shape.validate();
  options.validate();
  if (const auto* eed = std::get_if<Eed>(&op)) eed->validate();
  if (const auto* power = std::get_if<Polyharmonic>(&op)) power->validate();
  detail::require_shape(missing.shape, {shape.height, shape.width, 1}, "missing");
  detail::require_shape(detail::shape_of(out), shape, "the output");
  const detail::ExecutionScope scope(options.threads, options.poll);

  const detail::HoleBoxes holes(missing, reach_of(op));
  copy_image(image, out);
  Report report;
  for (int index = 0; index < static_cast<int>(holes.boxes().size()); ++index) {
    const Box& box = holes.boxes()[index];
    SparseImage data =
        known_pixels(image, missing, box,
                     std::holds_alternative<Harmonic>(op) && options.solver == Solver::automatic);
    detail::require(!data.points[0].positions.empty(), "every pixel is missing");
    data.op = op;
    data.data_range = data_range;
    std::vector<double> buffer(data.shape.pixels() * shape.channels);
    const ImageView<double> filled(buffer.data(), data.shape);
    report = worse_of(report, reconstruct(data, filled, options));
    paste(filled, missing, box, holes, index, out);
  }
  report.seconds = stopwatch.seconds();
  return report;
}

}  // namespace featinp
