#include "features/constraints.hpp"

#include <algorithm>
#include <cmath>
#include <type_traits>
#include <utility>

#include "base/plane_math.hpp"

namespace featinp::detail {
namespace {

/// Rounding errors grow by the inverse square root of the Gram matrix's smallest eigenvalue.
constexpr double least_eigenvalue_for_float = 2e-5;
constexpr double least_useful_pivot = 1e-3;

}  // namespace

Constraints::Constraints(FeatureRows rows, bool pin_free_mean)
    : matrices_(std::make_shared<const Matrices>(std::move(rows))),
      pins_mean_(pin_free_mean && !rows_.fixes_mean()),
      ill_conditioned_(factor_.smallest_eigenvalue() < least_eigenvalue_for_float),
      slots_(rows_.size()) {}

Constraints::Constraints(const Constraints& other)
    : matrices_(other.matrices_),
      pins_mean_(other.pins_mean_),
      ill_conditioned_(other.ill_conditioned_),
      slots_(other.slots_.size()) {}

std::vector<int> Constraints::redundant_rows() const {
  std::vector<int> redundant;
  for (int i = 0; i < size(); ++i) {
    const bool dependent = ill_conditioned_ && factor_.pivot(i) < least_useful_pivot;
    if (dependent || rows_.patch(i).norm == 0.0) redundant.push_back(i);
  }
  return redundant;
}

template <class Real>
void Constraints::measure(const Plane<Real>& plane, double* values) {
  products_.gather(plane, slots_.data());
  for (int i = 0; i < size(); ++i) values[i] = slots_[factor_.slot(i)];
}

template <class Real>
void Constraints::add_transpose(const double* coefficients, Plane<Real>& plane) {
  for (int i = 0; i < size(); ++i) slots_[factor_.slot(i)] = -coefficients[i];
  products_.subtract_transpose(slots_.data(), plane);
}

template <class Real>
void Constraints::project_once(Plane<Real>& plane, const double* values, double* multipliers) {
  products_.gather(plane, slots_.data());
  if (values != nullptr) {
    for (int i = 0; i < size(); ++i) slots_[factor_.slot(i)] -= values[i];
  }
  factor_.solve(slots_.data());
  products_.subtract_transpose(slots_.data(), plane);
  if (multipliers != nullptr) {
    for (int i = 0; i < size(); ++i) multipliers[i] += slots_[factor_.slot(i)];
  }
}

template <class Real>
void Constraints::project(Plane<Real>& plane, const double* values, double* multipliers) {
  if constexpr (std::is_same_v<Real, float>) {
    if (ill_conditioned_) {
      if (precise_.empty()) precise_ = Plane<double>(grid());
      copy(plane, precise_);
      project(precise_, values, multipliers);
      copy(precise_, plane);
      return;
    }
  }
  if (multipliers != nullptr) std::fill_n(multipliers, size(), 0.0);
  project_once(plane, values, multipliers);
  // A second pass squares the share that the factor's shift leaves behind.
  if constexpr (std::is_same_v<Real, double>) project_once(plane, values, multipliers);
  if (pins_mean_) add_constant(plane, -mean(plane));
}

// With G the shifted Gram matrix, shift · G⁻¹ keeps the part of b that no image can produce, and
// shrinks the rest. Applying it twice protects the rest; repeating removes the rounding errors.
void Constraints::reconcile(double* values) {
  for (int i = 0; i < size(); ++i) {
    if (rows_.patch(i).norm == 0.0) values[i] = 0.0;
  }
  if (!ill_conditioned_) return;
  for (int round = 0; round < 4; ++round) {
    for (int i = 0; i < size(); ++i) slots_[factor_.slot(i)] = values[i];
    for (int pass = 0; pass < 2; ++pass) {
      factor_.solve(slots_.data());
      for (double& slot : slots_) slot *= GramFactor::shift;
    }
    for (int i = 0; i < size(); ++i) values[i] -= slots_[factor_.slot(i)];
  }
}

template <class Real>
void Constraints::pull(const Penalty& penalty, const double* values, Plane<Real>& plane) {
  std::vector<double> stiffness;
  stiffness.reserve(rows_.patches().size());
  for (const FeatureRows::Patch& patch : rows_.patches()) {
    const double area = patch.sum * patch.sum;
    stiffness.push_back(penalty.strength * (area > 1.0 ? std::pow(area, -penalty.exponent) : 1.0));
  }
  for (int i = 0; i < size(); ++i) {
    const double value = values != nullptr ? values[i] : rows_.patch(i).sum;
    slots_[factor_.slot(i)] = -stiffness[rows_[i].patch] * value;
  }
  plane.clear();
  products_.subtract_transpose(slots_.data(), plane);
}

template <class Real>
void Constraints::screening(const Penalty& penalty, Plane<Real>& weights) {
  if (rows_.fixes_mean()) {
    pull(penalty, nullptr, weights);
    assign(weights, [](Real weight) { return weight > 0 ? weight : Real{0}; }, weights);
  } else {
    assign(weights, [w = 1.0 / static_cast<double>(grid().pixels())] { return w; });
  }
}

template void Constraints::measure(const Plane<float>&, double*);
template void Constraints::measure(const Plane<double>&, double*);
template void Constraints::add_transpose(const double*, Plane<float>&);
template void Constraints::add_transpose(const double*, Plane<double>&);
template void Constraints::project(Plane<float>&, const double*, double*);
template void Constraints::project(Plane<double>&, const double*, double*);
template void Constraints::pull(const Penalty&, const double*, Plane<float>&);
template void Constraints::pull(const Penalty&, const double*, Plane<double>&);
template void Constraints::screening(const Penalty&, Plane<float>&);
template void Constraints::screening(const Penalty&, Plane<double>&);

}  // namespace featinp::detail
