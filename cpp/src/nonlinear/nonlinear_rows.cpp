#include "nonlinear/nonlinear_rows.hpp"

#include <cmath>

namespace featinp::detail {

Eigen::MatrixXd NonlinearRows::Group::gather(const Vector& v) const {
  return pixels.unaryExpr([&](std::int64_t pixel) { return v[pixel]; });
}

void NonlinearRows::Group::scatter(const Eigen::MatrixXd& windows, const Vector& coefficients,
                                   Vector& out) const {
  for (Eigen::Index row = 0; row < pixels.cols(); ++row) {
    for (Eigen::Index entry = 0; entry < pixels.rows(); ++entry) {
      out[pixels(entry, row)] += coefficients[first_row + row] * windows(entry, row);
    }
  }
}

NonlinearRows::NonlinearRows(const SparseImage& data, ChannelRange channels)
    : unknowns_(data.shape.pixels() * channels.count) {
  const Grid grid = grid_of(data.shape);
  for (const FeaturePoints& points : data.points) {
    const auto* feature = std::get_if<NonlinearFeaturePtr>(&points.feature);
    if (feature == nullptr || points.positions.empty()) continue;
    const Window window = (*feature)->window();
    const auto count = static_cast<Eigen::Index>(points.positions.size());
    Group& group = groups_.emplace_back();
    group.feature = feature->get();
    group.positions = &points.positions;
    group.first_row = size_;
    group.pixels.resize(static_cast<Eigen::Index>(window.size()), count * channels.count);
    group.wanted.resize(count * channels.count);
    for (Eigen::Index row = 0; row < group.wanted.size(); ++row) {
      const Eigen::Index channel = row / count;
      group.wanted[row] =
          points.values[row % count * data.shape.channels + channels.first + channel];
      visit_window(grid, window, points.positions[row % count],
                   [&](std::size_t entry, int y, int x) {
                     group.pixels(static_cast<Eigen::Index>(entry), row) =
                         channel * grid.pixels() + std::int64_t{y} * grid.width + x;
                   });
    }
    size_ += group.wanted.size();
  }
}

Vector NonlinearRows::residuals(const Vector& u) const {
  Vector out(size_);
  for (const Group& group : groups_) {
    const Eigen::Index count = group.wanted.size();
    group.feature->values(group.gather(u).data(), count, out.data() + group.first_row);
    out.segment(group.first_row, count) -= group.wanted;
  }
  return out;
}

void NonlinearRows::linearize(const Vector& u) {
  for (Group& group : groups_) {
    group.patches = group.gather(u);
    group.gradients.resizeLike(group.patches);
    group.feature->gradients(group.patches.data(), group.wanted.size(), group.gradients.data());
    // A point without a derivative, such as the tip of a norm, counts as flat.
    for (auto gradient : group.gradients.colwise()) {
      if (!gradient.allFinite()) gradient.setZero();
    }
  }
}

Vector NonlinearRows::product(const Vector& v) const {
  Vector out(size_);
  for (const Group& group : groups_) {
    out.segment(group.first_row, group.wanted.size()) =
        group.gather(v).cwiseProduct(group.gradients).colwise().sum();
  }
  return out;
}

Vector NonlinearRows::transpose_product(const Vector& coefficients) const {
  Vector out = Vector::Zero(unknowns_);
  for (const Group& group : groups_) group.scatter(group.gradients, coefficients, out);
  return out;
}

Vector NonlinearRows::hessian_product(const Vector& multipliers, const Vector& v) const {
  Vector out = Vector::Zero(unknowns_);
  for (const Group& group : groups_) {
    Eigen::MatrixXd products(group.patches.rows(), group.patches.cols());
    group.feature->hessian_products(group.patches.data(), group.gather(v).data(), products.cols(),
                                    products.data());
    products = products.unaryExpr([](double entry) { return std::isfinite(entry) ? entry : 0.0; });
    group.scatter(products, multipliers, out);
  }
  return out;
}

Vector NonlinearRows::windows_of(const Vector& weights) const {
  Vector out = Vector::Zero(unknowns_);
  for (const Group& group : groups_) {
    group.scatter(Eigen::MatrixXd::Ones(group.pixels.rows(), group.pixels.cols()), weights, out);
  }
  return out;
}

std::vector<Eigen::Index> NonlinearRows::append_to(FeatureRows& rows, int channel) const {
  std::vector<Eigen::Index> indices;
  for (const Group& group : groups_) {
    const Window window = group.feature->window();
    auto row = static_cast<Eigen::Index>(channel * group.positions->size());
    for (const std::int64_t position : *group.positions) {
      rows.append(window, group.gradients.col(row).data(), position);
      indices.push_back(group.first_row + row++);
    }
  }
  return indices;
}

}  // namespace featinp::detail
