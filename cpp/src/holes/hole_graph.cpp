#include "holes/hole_graph.hpp"

#include <cmath>
#include <limits>

#include "base/require.hpp"
#include "operators/diffusion.hpp"

namespace featinp::detail {
namespace {

SparseRows weighted_laplacian(const Filling& job, const HoleGraph& graph) {
  const Extent extent = job.extent();
  const auto* guide = as<Guided>(job.op);
  const auto& spacing = job.holes.spacing;
  const double unit = std::min(spacing[1], spacing[2]);
  const auto conductance = [&](int axis) {
    return (unit / spacing[axis]) * (unit / spacing[axis]);
  };
  const auto fill = [&, deep = conductance(0), down = conductance(1), across = conductance(2)](
                        int node, Entries& entries) {
    const Region::Site at = graph.sites[node];
    if (job.ignores(at.line, at.x)) return;
    double diagonal = 0.0;
    const auto link = [&](bool inside, int line, int x, double weight) {
      const int other = inside ? graph.region.find(line, x) : -1;
      if (other < 0 || job.ignores(line, x)) return;
      if (guide != nullptr) weight *= guide->weight(at.line, at.x, line, x);
      entries.push_back({other, -weight});
      diagonal += weight;
    };
    const int y = at.line % extent.height;
    link(at.line >= extent.height, at.line - extent.height, at.x, deep);
    link(at.line + extent.height < extent.lines(), at.line + extent.height, at.x, deep);
    link(y > 0, at.line - 1, at.x, down);
    link(y + 1 < extent.height, at.line + 1, at.x, down);
    link(at.x > 0, at.line, at.x - 1, across);
    link(at.x + 1 < extent.width, at.line, at.x + 1, across);
    entries.push_back({node, diagonal});
  };
  return {graph.region.size(), graph.region.size(), fill};
}

/// Which nodes a path of links joins with a known one.
std::vector<bool> reached_from(std::vector<int> open, const SparseRows& links) {
  std::vector<bool> reached(links.rows());
  for (const int node : open) reached[node] = true;
  for (std::size_t next = 0; next < open.size(); ++next) {
    check_interrupt_at(next);
    for (const Entry link : links[open[next]]) {
      if (!reached[link.column]) open.push_back(link.column);
      reached[link.column] = true;
    }
  }
  return reached;
}

}  // namespace

HoleGraph::HoleGraph(const Filling& job, const Region& missing, int reach)
    : region(missing.grown(reach, reach, reach)),
      sites(region.sites()),
      laplacian(weighted_laplacian(job, *this)) {
  std::vector<int> known;
  unknowns.reserve(missing.size());
  for (int node = 0; node < region.size(); ++node) {
    const auto [line, x] = sites[node];
    if (!job.ignores(line, x)) (job.missing(line, x) != 0 ? unknowns : known).push_back(node);
  }
  if (job.holes.ignored.data != nullptr) {
    const std::vector<bool> reached = reached_from(known, laplacian);
    const auto is_cut_off = [&](int node) { return !reached[node]; };
    std::copy_if(unknowns.begin(), unknowns.end(), std::back_inserter(cut_off), is_cut_off);
    const auto end = std::remove_if(unknowns.begin(), unknowns.end(), is_cut_off);
    unknowns.erase(end, unknowns.end());
  } else {
    require(!known.empty(), "every pixel is missing");
  }

  for (int c = 0; c < job.shape().channels; ++c) {
    Numbers& u = values.emplace_back(region.size());
    const auto load = [&](const auto& view) {
      for (const int node : known) u[node] = view(sites[node].line, sites[node].x, c);
    };
    std::visit(load, job.image);
    double sum = 0.0;
    for (const int node : known) {
      sum += u[node];
      squared_norm += u[node] * u[node];
    }
    require(std::isfinite(sum), "a known value is NaN or infinite");
    offsets.push_back(known.empty() ? 0.0 : sum / static_cast<double>(known.size()));
    for (const int node : known) scale = std::max(scale, std::abs(u[node] - offsets[c]));
  }
  if (scale < std::numeric_limits<double>::min()) scale = 1.0;
  for (int c = 0; c < job.shape().channels; ++c) {
    for (const int node : known) values[c][node] = scaled(values[c][node], c);
  }
}

}  // namespace featinp::detail
