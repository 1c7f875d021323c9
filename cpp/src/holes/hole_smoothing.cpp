#include "holes/hole_smoothing.hpp"

#include <cmath>
#include <utility>

#include "base/require.hpp"
#include "operators/eed_formulas.hpp"

namespace featinp::detail {
namespace {

/// Calls body(line, run) on each run, in parallel.
template <class Body>
void for_runs(const Region& region, const Body& body) {
  const int lines = region.domain().grid().height;
  const Bands bands({lines, region.size() / lines + 1});
  parallel_for(bands.count(), [&](int band) {
    for (int line = bands.start(band); line < bands.start(band + 1); ++line) {
      check_interrupt_at(line, 64);
      for (const Region::Run& run : region.runs(line)) body(line, run);
    }
  });
}

}  // namespace

HoleSmoothing::HoleSmoothing(const Filling& job, const HoleGraph& graph)
    : graph_(graph),
      inverse_contrast_(1 / contrast_of(job.op.eed, job.data_range / graph.units.scale())),
      taps_(gaussian_taps<double>(job.op.domain, job.op.eed.sigma)),
      depth_(job.shape().channels + 1),
      unknowns_in_image_(graph.unknowns.size()),
      smoothed_(static_cast<std::size_t>(graph.region.size()) * depth_) {
  const auto add_stage = [&](Region region) {
    Numbers values(static_cast<std::size_t>(region.size()) * depth_);
    stages_.push_back({std::move(region), std::move(values)});
  };
  add_stage(graph.region.grown(0, 0, radius(2)));
  add_stage(stages_.back().region.grown(0, radius(1), 0));
  if (radius(0) > 0) add_stage(stages_.back().region.grown(radius(0), 0, 0));

  Stage& image = stages_.back();
  const auto load = [&](const auto& view) {
    for_runs(image.region, [&](int y, const Region::Run& run) {
      double* out = &image.values[static_cast<std::size_t>(run.first_node) * depth_];
      for (int x = run.begin; x < run.end; ++x, out += depth_) {
        if (job.ignores(y, x) || job.missing(y, x) != 0) continue;
        for (int c = 0; c + 1 < depth_; ++c) {
          out[c] = graph.units[c].number(view(y, x, c));
          require(std::isfinite(out[c]), "a known value is NaN or infinite");
        }
        out[depth_ - 1] = 1;
      }
    });
  };
  std::visit(load, job.image);
  for_each_index(static_cast<int>(graph.unknowns.size()), [&](int i) {
    const Site site = graph.sites[graph.unknowns[i]];
    unknowns_in_image_[i] = image.region.find(site.line, site.x);
  });
}

void HoleSmoothing::update() {
  for_each_index(static_cast<int>(graph_.unknowns.size()), [&](int i) {
    double* out = &stages_.back().values[std::ptrdiff_t{unknowns_in_image_[i]} * depth_];
    for (const Numbers& u : graph_.values) *out++ = u[graph_.unknowns[i]];
    *out = 1;
  });
  if (radius(0) > 0) convolve_lines(0, stages_[2], stages_[1]);
  convolve_lines(1, stages_[1], stages_[0]);
  convolve_columns(stages_[0]);
}

void HoleSmoothing::convolve_lines(int axis, const Stage& from, Stage& to) const {
  const Domain& domain = to.region.domain();
  const std::ptrdiff_t depth = depth_;
  for_runs(to.region, [&](int y, const Region::Run& run) {
    double* out = &to.values[run.first_node * depth];
    const std::ptrdiff_t count = (run.end - run.begin) * depth;
    std::fill_n(out, count, 0.0);
    for (int i = -radius(axis); i <= radius(axis); ++i) {
      const int line = axis == 0 ? domain.line_at(y, i, 0) : domain.line_at(y, 0, i);
      const double* in = &from.values[from.region.find(line, run.begin) * depth];
      const double tap = taps_[axis][std::abs(i)];
      for (std::ptrdiff_t k = 0; k < count; ++k) out[k] += tap * in[k];
    }
  });
}

void HoleSmoothing::convolve_columns(const Stage& from) {
  const Domain& domain = from.region.domain();
  const std::ptrdiff_t depth = depth_;
  for_runs(graph_.region, [&](int y, const Region::Run& run) {
    const int line = from.region.find(y, run.begin) - run.begin;
    double* out = &smoothed_[run.first_node * depth];
    for (int x = run.begin; x < run.end; ++x, out += depth) {
      std::fill_n(out, depth, 0.0);
      for (int i = -radius(2); i <= radius(2); ++i) {
        const int column = domain.columns().fold(x + i);
        const int node = column == x + i ? line + column : from.region.find(y, column);
        const double* in = &from.values[node * depth];
        for (int c = 0; c < depth; ++c) out[c] += taps_[2][std::abs(i)] * in[c];
      }
      const double factor = out[depth - 1] > 0 ? inverse_contrast_ / out[depth - 1] : 0.0;
      for (int c = 0; c + 1 < depth; ++c) out[c] *= factor;
    }
  });
}

}  // namespace featinp::detail
