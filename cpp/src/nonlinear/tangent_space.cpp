#include "nonlinear/tangent_space.hpp"

#include <utility>

#include "nonlinear/equation.hpp"

namespace featinp::detail {

TangentSpace::TangentSpace(Constraints& linear, const NonlinearRows& nonlinear, int channels)
    : linear_(&linear), norms_(nonlinear.size()), plane_(linear.grid()) {
  for (int channel = 0; channel < channels && nonlinear.size() > 0; ++channel) {
    FeatureRows rows = linear.rows();
    std::vector<Eigen::Index> indices = nonlinear.append_to(rows, channel);
    int row = linear.size();
    for (const Eigen::Index index : indices) norms_[index] = rows.patch(row++).norm;
    channels_.push_back(
        {std::make_unique<Constraints>(std::move(rows), linear.pins_mean()), std::move(indices)});
  }
}

void TangentSpace::project(Vector& v, Vector* multipliers) {
  if (multipliers != nullptr) multipliers->resize(norms_.size());
  map_channels(v, v, plane_, [&](int channel, Plane<double>& plane) {
    Constraints& constraints = channels_.empty() ? *linear_ : *channels_[channel].constraints;
    if (multipliers == nullptr || channels_.empty()) {
      constraints.project(plane);
      return;
    }
    std::vector<double> all(constraints.size());
    constraints.project(plane, nullptr, all.data());
    int row = linear_->size();
    for (const Eigen::Index index : channels_[channel].nonlinear_rows) {
      (*multipliers)[index] = norms_[index] > 0.0 ? all[row] / norms_[index] : 0.0;
      ++row;
    }
  });
}

Vector TangentSpace::shortest_step(const Vector& change) {
  Vector step = Vector::Zero(plane_.grid().pixels() * static_cast<int>(channels_.size()));
  map_channels(step, step, plane_, [&](int channel, Plane<double>& plane) {
    Constraints& constraints = *channels_[channel].constraints;
    std::vector<double> values(linear_->size(), 0.0);
    for (const Eigen::Index index : channels_[channel].nonlinear_rows) {
      values.push_back(norms_[index] > 0.0 ? change[index] / norms_[index] : 0.0);
    }
    constraints.reconcile(values.data());
    constraints.project(plane, values.data());
    // Where rows contradict each other, the nonlinear ones must yield.
    if (constraints.ill_conditioned()) linear_->project(plane);
  });
  return step;
}

}  // namespace featinp::detail
