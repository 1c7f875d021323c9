#include "scattered/firm_rows.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace featinp::detail {

void FirmRows::append(const MeasuredRow& row, double compliance, double penalty) {
  rows_.push_back({row.index, compliance, penalty});
  for (const Tap& tap : row.taps) {
    if (tap.value != 0.0) entries_.push_back({offset_of(tap.at, measured_.domain()), tap.value});
  }
  starts_.push_back(entries_.size());
  values_.insert(values_.end(), row.values.begin(), row.values.end());
}

void FirmRows::factor(Plane<double> softness) {
  softness_ = std::move(softness);
  const double* soft = softness_.row(0);
  for_each_index(size(), [&](int i) {
    double diagonal = rows_[i].compliance;
    for (const auto [at, value] : entries(i)) diagonal += value * value * soft[at];
    rows_[i].scale = 1 / std::sqrt(diagonal);
  });
  const Grid grid = softness_.grid();
  const SparseRows columns =
      SparseRows(size(), grid.height * grid.stride(), [&](int i, Entries& scaled) {
        for (const auto [at, value] : entries(i)) scaled.push_back({at, rows_[i].scale * value});
      }).transposed();
  const auto edges_from = [&](int first, int last) {
    Edges edges;
    Entries later;
    RowSum sum(size());
    for (int i = first; i < last; ++i) {
      check_interrupt_at(i, 64);
      later.clear();
      sum.append(later, [&](const auto& add) {
        for (const auto [at, value] : entries(i)) {
          for (const Entry other : columns[at]) {
            if (other.column > i) add(other.column, value * soft[at] * other.value);
          }
        }
      });
      for (const auto [j, value] : later) edges.push_back({i, j, rows_[i].scale * value});
    }
    return edges;
  };
  // One strip, since a row may lie anywhere.
  factor_.emplace(StripedMatrix{{0, size()}, edges_from}, SparseFactor::Reach::far);
}

void FirmRows::solve(double* numbers) {
  if (!factor_) return;
  for_each_index(size(), [&](int i) { numbers[i] *= rows_[i].scale; });
  factor_->solve({numbers, 1});
  for_each_index(size(), [&](int i) { numbers[i] *= rows_[i].scale; });
}

// As in Constraints::reconcile, shift · G⁻¹ keeps the dependent part and shrinks the rest.
void FirmRows::load_values(int channel, double tolerance, double* b) {
  const std::size_t channels = measured_.channels();
  Numbers excess(size());
  for (int i = 0; i < size(); ++i) excess[i] = b[i] = values_[i * channels + channel];
  for (int pass = 0; pass < 2; ++pass) {
    solve(excess.data());
    for (int i = 0; i < size(); ++i)
      excess[i] *= SparseFactor::shift / rows_[i].scale / rows_[i].scale;
  }
  std::vector<int> missed;
  for (int i = 0; i < size(); ++i) {
    b[i] -= excess[i];
    if (std::abs(excess[i]) > tolerance) missed.push_back(i);
  }
  if (missed.empty()) return;
  std::sort(missed.begin(), missed.end(),
            [&](int i, int j) { return std::abs(excess[i]) > std::abs(excess[j]); });
  for (int& row : missed) row = rows_[row].index;
  measured_.refuse_contradiction(missed);
}

// The factor's shift counts as a compliance here, or dependent rows would make the system singular.
void FirmRows::apply(const Plane<double>& u, const double* lambda, Plane<double>& forces,
                     double* misses) const {
  for_each_index(size(), [&](int i) {
    const Row& row = rows_[i];
    const double compliance = row.compliance + SparseFactor::shift / row.scale / row.scale;
    misses[i] = entries(i).times(u.row(0)) - compliance * lambda[i];
  });
  double* out = forces.row(0);
  for (int i = 0; i < size(); ++i) {
    for (const auto [at, value] : entries(i)) out[at] += value * lambda[i];
  }
}

// By Woodbury's identity, a penalty in K adds itself to the inverse of A K⁻¹ Aᵀ.
void FirmRows::precondition(const double* in, double* out) {
  std::copy_n(in, size(), out);
  solve(out);
  for_each_index(size(), [&](int i) {
    const Row& row = rows_[i];
    out[i] += in[i] * row.penalty / (1 + row.penalty * row.compliance);
  });
}

void FirmRows::project(const double* b, Plane<double>& u, double* lambda) {
  Numbers step(size());
  for_each_index(size(), [&](int i) {
    step[i] = b[i] - entries(i).times(u.row(0)) + rows_[i].compliance * lambda[i];
  });
  solve(step.data());
  for (int i = 0; i < size(); ++i) {
    for (const auto [at, value] : entries(i))
      u.row(0)[at] += softness_.row(0)[at] * value * step[i];
    lambda[i] -= step[i];
  }
}

}  // namespace featinp::detail
