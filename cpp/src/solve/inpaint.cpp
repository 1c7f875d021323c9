#include <algorithm>
#include <cmath>
#include <vector>

#include "base/require.hpp"
#include "base/stopwatch.hpp"
#include "holes/filling.hpp"
#include "operators/diffusion.hpp"
#include "solve/bounds.hpp"
#include "solve/paths.hpp"

namespace featinp {
namespace {

using namespace detail;

// What the two ways cost, in pixels of a box.
constexpr int setup_of_box = 1000;
constexpr int cost_of_missing_pixel = 8;

/// How far from a hole the known pixels still matter, or zero if all of them do.
int reach_of(const Operator& op) {
  if (const auto* eed = std::get_if<Eed>(&op)) return static_cast<int>(4.0 * eed->sigma) + 2;
  const double power = power_of(op);
  return power == std::floor(power) ? static_cast<int>(power) : 0;
}

bool has_sparse_matrix(const Operator& op, const SolveOptions& options) {
  const bool local = power_of(op) == 1.0 || power_of(op) == 2.0 || std::holds_alternative<Eed>(op);
  return options.solver == Solver::automatic && (local || as<Guided>(op) != nullptr);
}

void copy_image(const InputImage& image, const OutputImage& out) {
  const auto convert = [](const auto& from, const auto& to) {
    using Sample = std::remove_pointer_t<decltype(to.data)>;
    const Shape shape = from.shape;
    const auto is_packed = [&](const auto& view) {
      return view.column_stride == shape.channels &&
             (view.channel_stride == 1 || shape.channels == 1);
    };
    const auto run = [](const auto* source, std::ptrdiff_t source_step, Sample* target,
                        std::ptrdiff_t target_step, std::ptrdiff_t count) {
      for (std::ptrdiff_t i = 0; i < count; ++i) {
        target[i * target_step] = to_sample<Sample>(source[i * source_step]);
      }
    };
    const Bands bands(grid_of(shape));
    parallel_for(bands.count(), [&](int band) {
      check_interrupt();
      for (int y = bands.start(band); y < bands.start(band + 1); ++y) {
        if (is_packed(from) && is_packed(to)) {
          run(&from(y, 0), 1, &to(y, 0), 1, std::ptrdiff_t{shape.width} * shape.channels);
          continue;
        }
        for (int c = 0; c < shape.channels; ++c) {
          run(&from(y, 0, c), from.column_stride, &to(y, 0, c), to.column_stride, shape.width);
        }
      }
    });
  };
  std::visit(convert, image, out);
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

bool meets_ignored(const Filling& job, const Box& box) {
  for (int y = box.top; job.holes.ignored.data != nullptr && y < box.bottom; ++y) {
    for (int x = box.left; x < box.right; ++x) {
      if (job.ignores(y, x)) return true;
    }
  }
  return false;
}

Report fill_in_boxes(const Filling& job) {
  const Grid grid = grid_of(job.shape());
  HoleBoxes boxes(job.missing, reach_of(job.op));
  std::int64_t cost = 0;
  for (const Box& box : boxes.boxes()) cost += box.area() + setup_of_box;
  if (reach_of(job.op) == 0 || cost >= grid.pixels() || job.holes.ignored.data != nullptr) {
    boxes.join_all(grid);
  }
  Report report;
  for (int index = 0; index < static_cast<int>(boxes.boxes().size()); ++index) {
    report = worse_of(report, fill_box(job, boxes, index));
  }
  return report;
}

/// Holes that fill a good share of their box are solved there, and all others together.
Report fill(const Filling& job) {
  if (!has_sparse_matrix(job.op, job.options)) return fill_in_boxes(job);
  HoleBoxes boxes(job.missing, reach_of(job.op));
  if (job.holes.slices > 1) boxes.join_all(grid_of(job.shape()));
  std::vector<bool> done(boxes.boxes().size());
  Report report;
  const bool boxes_apply = as<Guided>(job.op) == nullptr;
  for (int index = 0; boxes_apply && index < static_cast<int>(done.size()); ++index) {
    const Box& box = boxes.boxes()[index];
    done[index] = cost_of_missing_pixel * box.missing >= box.area() + setup_of_box &&
                  !meets_ignored(job, box);
    if (done[index]) report = worse_of(report, fill_box(job, boxes, index));
  }
  if (std::all_of(done.begin(), done.end(), [](bool each) { return each; })) return report;
  const Region rest(job.extent(), [&](int y, Region::Runs& runs) {
    for_marked_runs(job.missing, y, [&](int begin, int end) {
      if (!done[boxes.owner(y, begin)]) runs.push_back({begin, end});
    });
  });
  return worse_of(report, fill_pixels(job, rest));
}

template <class Sample>
ImageView<Sample> channel_of(ImageView<Sample> view, int channel) {
  if (view.data != nullptr && view.shape.channels > 1) view.data = &view(0, 0, channel);
  view.shape.channels = 1;
  return view;
}

Filling channel_of(Filling job, int channel) {
  std::visit([&](auto& view) { view = channel_of(view, channel); }, job.image);
  std::visit([&](auto& view) { view = channel_of(view, channel); }, job.out);
  job.missing = channel_of(job.missing, channel);
  job.holes.ignored = channel_of(job.holes.ignored, channel);
  for (Bound* bound : {&job.holes.bounds.lower, &job.holes.bounds.upper}) {
    if (bound->view().data != nullptr) *bound = channel_of(bound->view(), channel);
  }
  return job;
}

void validate(const Filling& job) {
  const Shape shape = job.shape();
  const HoleOptions& holes = job.holes;
  shape.validate();
  job.options.validate();
  validate_operator(job.op, shape);
  require(job.data_range > 0.0 && std::isfinite(job.data_range),
          "data_range must be positive, got ", job.data_range);
  require_channels_or_one(job.missing.shape, shape, "missing");
  if (holes.ignored.data != nullptr) require_channels_or_one(holes.ignored.shape, shape, "ignored");
  require_shape(shape_of(job.out), shape, "the output");
  require(holes.slices > 0 && shape.height % holes.slices == 0, shape.height, " rows do not make ",
          holes.slices, " slices");
  const auto [finest, coarsest] = std::minmax_element(holes.spacing.begin(), holes.spacing.end());
  constexpr double most_unequal = 1e4;  // Its fourth power is within the precision of a double.
  require(*finest > 0.0 && *coarsest / *finest <= most_unequal &&
              std::isfinite(holes.spacing[0] + holes.spacing[1] + holes.spacing[2]),
          "spacing must be positive, with ratios of at most ", most_unequal);
  require(job.is_plain_grid() ||
              (has_sparse_matrix(job.op, job.options) && !std::holds_alternative<Eed>(job.op)),
          "volumes and unequal spacing need the harmonic, biharmonic or guided operator, and the "
          "automatic solver");
  validate_bounds(holes.bounds, shape, holes.slices);
}

void require_known_within_bounds(const Filling& job, int first_channel) {
  if (!job.holes.bounds.any()) return;
  const auto check = [&](const auto& view) {
    for (int y = 0; y < view.shape.height; ++y) {
      check_interrupt_at(y, 64);
      for (int x = 0; x < view.shape.width; ++x) {
        if (job.missing(y, x) != 0 || job.ignores(y, x)) continue;
        for (int c = 0; c < view.shape.channels; ++c) {
          const double value = view(y, x, c);
          if (within(job.holes.bounds, value, y, x, c) == value) continue;
          require(false, "the bounds contradict the known value ", value, " at ",
                  place_name(y, x, first_channel + c, view.shape.height, job.holes.slices));
        }
      }
    }
  };
  std::visit(check, job.image);
}

}  // namespace

Report inpaint(const InputImage& image, ImageView<const std::uint8_t> missing,
               const OutputImage& out, const Operator& op, double data_range,
               const SolveOptions& options, const HoleOptions& holes) {
  const Stopwatch stopwatch;
  const Filling whole{image, missing, out, op, data_range, options, holes};
  validate(whole);
  const ExecutionScope scope(options.threads, options.poll);
  copy_image(image, out);
  const bool shared = missing.shape.channels == 1 && holes.ignored.shape.channels == 1;
  Report report;
  for (int c = 0; c < (shared ? 1 : whole.shape().channels); ++c) {
    const Filling job = shared ? whole : channel_of(whole, c);
    require_known_within_bounds(job, c);
    report = worse_of(report, fill(job));
  }
  report.seconds = stopwatch.seconds();
  return report;
}

Report inpaint(const InputImage& image, ImageView<const std::uint8_t> missing,
               const OutputImage& out, const Operator& op, double data_range,
               const SolveOptions& options) {
  return inpaint(image, missing, out, op, data_range, options, {});
}

}  // namespace featinp
