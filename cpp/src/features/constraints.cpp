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
/// Below this, the factor's shift is more than a rough solve may be off by.
constexpr double least_eigenvalue_for_shift = 1e5 * GramFactor::shift;
/// A row within about two degrees of the span of the others is redundant.
constexpr double least_useful_pivot = 1e-3;

}  // namespace

Constraints::Constraints(FeatureRows rows, bool pin_free_mean)
    : rows_(std::move(rows)),
      factor_(rows_),
      products_(rows_, factor_),
      pins_mean_(pin_free_mean && !rows_.fixes_mean()),
      smallest_eigenvalue_(factor_.smallest_eigenvalue()) {}

bool Constraints::ill_conditioned() const {
  return smallest_eigenvalue_ < least_eigenvalue_for_float;
}

Interleaved Constraints::slots(int count) {
  const int width = Interleaved{nullptr, count}.width();
  if (width > slots_width_) {
    slots_ = allocate_aligned(sizeof(double) * width * size());
    slots_width_ = width;
  }
  return {static_cast<double*>(slots_.get()), count};
}

template <class Body>
void Constraints::for_slots(const Body& body) const {
  for_each_index(size(), [&](int slot) { body(factor_.row(slot), slot); });
}

std::vector<int> Constraints::redundant_rows() const {
  std::vector<int> redundant;
  for (int i = 0; i < size(); ++i) {
    const bool dependent = ill_conditioned() && factor_.pivot(factor_.slot(i)) < least_useful_pivot;
    if (dependent || rows_.patch(i).norm == 0.0) redundant.push_back(i);
  }
  return redundant;
}

template <class Real>
void Constraints::measure(const Plane<Real>& plane, double* values) {
  const Interleaved found = slots();
  products_.gather<Real>({&plane}, found);
  for (int i = 0; i < size(); ++i) values[i] = found.data[factor_.slot(i)];
}

template <class Real>
void Constraints::add_transpose(const double* coefficients, Plane<Real>& plane) {
  const Interleaved negated = slots();
  for_slots([&](int i, int slot) { negated.data[slot] = -coefficients[i]; });
  products_.subtract_transpose<Real>(negated, {&plane});
}

template <class Real>
void Constraints::project_once(const Batch<Projection<Real>>& batch, bool rough) {
  const Interleaved lambda = slots(batch.size());
  products_.gather(batch.map([](auto job) -> const Plane<Real>* { return job.plane; }), lambda);
  for (int member = 0; member < batch.size(); ++member) {
    const double* values = batch[member].values;
    if (values != nullptr)
      for_slots([&](int i, int slot) { lambda.at(slot, member) -= values[i]; });
  }
  factor_.solve(lambda, rough);
  products_.subtract_transpose(lambda, batch.map([](auto job) { return job.plane; }));
  for (int member = 0; member < batch.size(); ++member) {
    double* multipliers = batch[member].multipliers;
    if (multipliers == nullptr) continue;
    for (int i = 0; i < size(); ++i) multipliers[i] += lambda.at(factor_.slot(i), member);
  }
}

void Constraints::project_in_double(const Batch<Projection<float>>& batch) {
  while (static_cast<int>(precise_.size()) < batch.size()) precise_.emplace_back(grid());
  Batch<Projection<double>> widened;
  for (int member = 0; member < batch.size(); ++member) {
    copy(*batch[member].plane, precise_[member]);
    widened.push_back({&precise_[member], batch[member].values, batch[member].multipliers});
  }
  project(widened, /*rough=*/true);
  for (int member = 0; member < batch.size(); ++member)
    copy(precise_[member], *batch[member].plane);
}

template <class Real>
void Constraints::project(const Batch<Projection<Real>>& batch) {
  if constexpr (std::is_same_v<Real, double>) {
    project(batch, rough_);
  } else if (ill_conditioned()) {
    project_in_double(batch);
  } else {
    project(batch, /*rough=*/true);
  }
}

template <class Real>
void Constraints::project(const Batch<Projection<Real>>& batch, bool rough) {
  if (batch.empty()) return;
  for (const Projection<Real>& job : batch) {
    if (job.multipliers != nullptr) std::fill_n(job.multipliers, size(), 0.0);
  }
  project_once(batch, /*rough=*/true);
  // A second pass squares the share that the first leaves behind.
  if (!rough || smallest_eigenvalue_ < least_eigenvalue_for_shift) project_once(batch, rough);
  if (!pins_mean_) return;
  for (const Projection<Real>& job : batch) add_constant(*job.plane, -mean(*job.plane));
}

// With G the shifted Gram matrix, shift · G⁻¹ keeps that part, and shrinks the rest. Applying it
// twice protects the rest.
void Constraints::keep_dependent_part(double* values) {
  const Interleaved part = slots();
  for (int i = 0; i < size(); ++i) part.data[factor_.slot(i)] = values[i];
  for (int pass = 0; pass < 2; ++pass) {
    factor_.solve(part);
    for (int slot = 0; slot < size(); ++slot) part.data[slot] *= GramFactor::shift;
  }
  for (int i = 0; i < size(); ++i) values[i] = part.data[factor_.slot(i)];
}

void Constraints::reconcile(double* values) {
  for (int i = 0; i < size(); ++i) {
    if (rows_.patch(i).norm == 0.0) values[i] = 0.0;
  }
  if (smallest_eigenvalue_ >= least_eigenvalue_for_shift) return;
  const auto largest = [&](const double* numbers) {
    return std::abs(*std::max_element(
        numbers, numbers + size(), [](double a, double b) { return std::abs(a) < std::abs(b); }));
  };
  std::vector<double> excess;
  for (int round = 0; round < 4; ++round) {  // Repeating removes the rounding errors.
    excess.assign(values, values + size());
    keep_dependent_part(excess.data());
    for (int i = 0; i < size(); ++i) values[i] -= excess[i];
    if (largest(excess.data()) <= GramFactor::shift * largest(values)) break;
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
  const Interleaved negated = slots();
  for_slots([&](int i, int slot) {
    const double value = values != nullptr ? values[i] : rows_.patch(i).sum;
    negated.data[slot] = -stiffness[rows_[i].patch] * value;
  });
  plane.clear();
  products_.subtract_transpose<Real>(negated, {&plane});
}

template <class Real>
void Constraints::screening(const Penalty& penalty, Plane<Real>& weights) {
  if (rows_.fixes_mean()) {
    pull(penalty, nullptr, weights);
    if (rows_.pulls_against_sum())
      assign(weights, [](Real weight) { return weight > 0 ? weight : Real{0}; }, weights);
  } else {
    assign(weights, [w = 1.0 / static_cast<double>(grid().pixels())] { return w; });
  }
}

template void Constraints::measure(const Plane<float>&, double*);
template void Constraints::measure(const Plane<double>&, double*);
template void Constraints::add_transpose(const double*, Plane<float>&);
template void Constraints::add_transpose(const double*, Plane<double>&);
template void Constraints::project(const Batch<Projection<float>>&);
template void Constraints::project(const Batch<Projection<double>>&);
template void Constraints::pull(const Penalty&, const double*, Plane<float>&);
template void Constraints::pull(const Penalty&, const double*, Plane<double>&);
template void Constraints::screening(const Penalty&, Plane<float>&);
template void Constraints::screening(const Penalty&, Plane<double>&);

}  // namespace featinp::detail
