#include "holes/hole_eed.hpp"

#include <algorithm>
#include <cmath>

#include "operators/eed_formulas.hpp"

namespace featinp::detail {
namespace {

constexpr std::array bit_of_axis{along_z, along_y, along_x};

/// The index so many steps away, or -1 beyond a mirrored border.
int next_to(int index, int step, const Axis& axis) {
  const int folded = axis.fold(index + step);
  return folded == index + step || axis.wraps() ? folded : -1;
}

std::array<int, 3> indices_of(Site at, const Domain& domain) {
  return {at.line / domain.rows().size, at.line % domain.rows().size, at.x};
}

}  // namespace

HoleEed::HoleEed(const Filling& job, const HoleGraph& graph)
    : graph_(graph),
      parameters_(job.op.eed),
      energy_(job.op.domain, parameters_),
      samples_per_unit_(samples_per_unit(job.op.domain)),
      smoothed_(job, graph),
      layers_(job.op.domain.is_flat() ? 1 : 3),
      around_(graph.unknowns.size() * layers_) {
  const Domain& domain = job.op.domain;
  for_each_index(static_cast<int>(graph.unknowns.size()), [&](int i) {
    const std::array at = indices_of(graph.sites[graph.unknowns[i]], domain);
    for (int layer = 0; layer < layers_; ++layer) {
      const int z = next_to(at[0], layer - layers_ / 2, domain.slices());
      Around& nodes = around_[static_cast<std::size_t>(i) * layers_ + layer];
      for (int place = 0; place < 9; ++place) {
        const int y = next_to(at[1], place / 3 - 1, domain.rows());
        const int x = next_to(at[2], place % 3 - 1, domain.columns());
        const int line = z * domain.rows().size + y;
        const bool exists = std::min({z, y, x}) >= 0 && !job.ignores(line, x);
        nodes[place / 3][place % 3] = exists ? graph.region.find(line, x) : -1;
      }
    }
  });
}

Tensor<double> HoleEed::structure_of(const Cube<int>& nodes) const {
  const auto slope = [&](int channel, int axis) {
    const unsigned bit = bit_of_axis[axis];
    double sum = 0.0;
    int count = 0;
    for (unsigned from = 0; from < nodes.size(); ++from) {
      if ((from & bit) != 0 || nodes[from] < 0 || nodes[from | bit] < 0) continue;
      sum += smoothed_.at(nodes[from | bit], channel) - smoothed_.at(nodes[from], channel);
      ++count;
    }
    return samples_per_unit_[axis] * sum / std::max(count, 1);
  };
  Tensor<double> sum{};
  for (int c = 0; c < smoothed_.channels(); ++c) {
    sum = plus_outer_product(sum, slope(c, 0), slope(c, 1), slope(c, 2));
  }
  return by_entry([share = 1.0 / smoothed_.channels()](double entry) { return share * entry; },
                  sum);
}

Cube<double> HoleEed::links_of(const Cube<int>& nodes) const {
  const Tensor<double> structure = structure_of(nodes);
  const Tensor<double> tensor =
      smoothed_.channels() == 1 ? diffusivity<true>(structure) : diffusivity<false>(structure);
  if (*std::min_element(nodes.begin(), nodes.end()) >= 0) return energy_.times(tensor, {-1.0});
  const std::array edges = energy_.edge_weights(tensor);
  Cube<double> links{};
  for (int axis = 0; axis < 3; ++axis) links[bit_of_axis[axis]] = edges[axis];
  return links;
}

// A cell's energy is the same in a mirror, so each is turned to have the unknown as its first node.
void HoleEed::add_cells(int unknown, Weights* weights) const {
  const Domain& domain = graph_.region.domain();
  const std::array at = indices_of(graph_.sites[graph_.unknowns[unknown]], domain);
  const Around* around = &around_[static_cast<std::size_t>(unknown) * layers_];
  for (unsigned cell = 0; cell < 8; ++cell) {
    std::array<int, 3> steps{};  // Zero across a mirrored border.
    for (int axis = 0; axis < 3; ++axis) {
      const int step = (cell & bit_of_axis[axis]) != 0 ? 1 : -1;
      if (next_to(at[axis], step, domain.axes()[axis]) >= 0) steps[axis] = step;
    }
    const auto place = [&](auto* layers, unsigned corner) -> auto& {
      const auto step = [&](int axis) {
        return (corner & bit_of_axis[axis]) != 0 ? steps[axis] : 0;
      };
      return layers[layers_ / 2 + step(0)][1 + step(1)][1 + step(2)];
    };
    Cube<int> nodes{};
    for (unsigned corner = 0; corner < 8; ++corner) nodes[corner] = place(around, corner);
    const Cube<double> links = links_of(nodes);
    for (unsigned corner = 1; corner < 8; ++corner) place(weights, corner) += links[corner];
  }
}

/// Adds the weights of a cell's three links that end at the middle node.
void HoleEed::add_square_cell(const Around& nodes, int top, int left, Weights& weights) const {
  const int other_y = top == 0 ? 0 : 2;
  const int other_x = left == 0 ? 0 : 2;
  const auto slope = [&](int channel, int down, int right) {
    double sum = 0.0;
    int count = 0;
    for (int side = 0; side < 2; ++side) {
      const int from = nodes[top + side * right][left + side * down];
      const int to = nodes[top + side * right + down][left + side * down + right];
      if (from < 0 || to < 0) continue;
      sum += smoothed_.at(to, channel) - smoothed_.at(from, channel);
      ++count;
    }
    return count == 2 ? sum / 2 : sum;
  };
  double a = 0.0;
  double b = 0.0;
  double c = 0.0;
  const double share = 1.0 / smoothed_.channels();
  for (int channel = 0; channel < smoothed_.channels(); ++channel) {
    const double gx = slope(channel, 0, 1);
    const double gy = slope(channel, 1, 0);
    a += share * gx * gx;
    b += share * gx * gy;
    c += share * gy * gy;
  }
  to_diffusivity(a, b, c);
  const bool whole =
      nodes[1][other_x] >= 0 && nodes[other_y][1] >= 0 && nodes[other_y][other_x] >= 0;
  const CellLinks<double> links = CellFormula<double>(parameters_, whole)(a, b, c);
  if (whole) weights[other_y][other_x] += top == left ? links.falling() : links.rising();
  weights[1][other_x] += links.horizontal();
  weights[other_y][1] += links.vertical();
}

SparseRows HoleEed::rows() {
  smoothed_.update();
  const bool square = graph_.region.domain().has_square_pixels();
  const auto fill = [&](int i, Entries& entries) {
    const Around* around = &around_[static_cast<std::size_t>(i) * layers_];
    std::array<Weights, 3> weights;
    std::fill_n(weights.begin(), layers_, Weights{});
    if (square) {
      for (int cell = 0; cell < 4; ++cell) add_square_cell(*around, cell / 2, cell % 2, weights[0]);
    } else {
      add_cells(i, weights.data());
    }
    const int own = graph_.unknowns[i];
    double diagonal = 0.0;
    for (int layer = 0; layer < layers_; ++layer) {
      for (int place = 0; place < 9; ++place) {
        const int node = around[layer][place / 3][place % 3];
        const double weight = weights[layer][place / 3][place % 3];
        if (node < 0 || node == own || weight == 0.0) continue;
        entries.push_back({node, -weight});
        diagonal += weight;
      }
    }
    entries.push_back({own, diagonal});
  };
  return {static_cast<int>(graph_.unknowns.size()), graph_.region.size(), fill};
}

}  // namespace featinp::detail
