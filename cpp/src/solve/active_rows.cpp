#include "solve/active_rows.hpp"

#include <array>
#include <cmath>

#include "base/require.hpp"
#include "solve/bounds.hpp"
#include "solve/paths.hpp"

namespace featinp::detail {

ActiveRows::ActiveRows(const SparseImage& data, const Inequalities& inequalities,
                       LinearData& linear, int channel, double tolerance)
    : data_(data),
      bounds_(inequalities.bounds),
      linear_(linear),
      channel_(channel),
      tolerance_(tolerance),
      units_(linear.units[channel]),
      measured_(linear.constraints.size()),
      rows_(measured_.size(), tolerance / 2, tolerance * force_noise),
      pixels_(bounds_.any() ? data.shape.pixels() : 0, tolerance / 2, tolerance * force_noise),
      values_(linear.values[channel]),
      multipliers_(values_.size()) {
  const FeatureRows& rows = linear.constraints.rows();
  const std::vector<double> given = linear_values(data, rows, channel);
  const std::vector<double> none;
  for (std::size_t group = 0; group < data.points.size(); ++group) {
    const auto& margins = inequalities.margins.empty() ? none : inequalities.margins[group];
    for (std::size_t i = 0; i < data.points[group].positions.size(); ++i) {
      const auto row = static_cast<int>(intervals_.size());
      const FeatureRows::Patch& patch = rows.patch(row);
      const double margin = margins.empty() ? 0.0 : margins[margins.size() > 1 ? i : 0];
      // Exact values that contradict each other have been reconciled. A margin is about the given.
      const double radius = patch.norm > 0.0 ? margin / patch.norm / units_.scale : 0.0;
      const double centre =
          radius > 0.0 ? (given[row] - units_.offset * patch.sum) / units_.scale : values_[row];
      intervals_.push_back({centre - radius, centre + radius});
      positions_.push_back(data.points[group].positions[i]);
      if (bounds_.any()) compare_with_bounds(row);
    }
  }
}

Interval ActiveRows::bounds_at(int y, int x) const {
  return {units_.number(bounds_.lower(y, x, channel_)),
          units_.number(bounds_.upper(y, x, channel_))};
}

// A mean of zero over pixels that cannot be negative, say, leaves them no choice. Their forces are
// not unique, and the active set would never settle on them.
void ActiveRows::compare_with_bounds(int row) {
  const FeatureRows& rows = linear_.constraints.rows();
  Interval reach{0.0, 0.0};
  rows.for_weights(row, [&](int y, int x, double weight) {
    const Interval pixel = bounds_at(y, x);
    reach.lower += weight * (weight > 0 ? pixel.lower : pixel.upper);
    reach.upper += weight * (weight > 0 ? pixel.upper : pixel.lower);
  });
  const double room_above = intervals_[row].upper - reach.lower;
  const double room = std::min(room_above, reach.upper - intervals_[row].lower);
  constexpr double rounding = 1e-10;
  if (room > rounding) return;
  if (room < -tolerance_ / 2)
    contradict("the bounds contradict the value stored at ", positions_[row]);
  intervals_[row] = {-HUGE_VAL, HUGE_VAL};
  rows.for_weights(row, [&](int y, int x, double weight) {
    const std::int64_t pixel = std::int64_t{y} * data_.shape.width + x;
    if (!pixels_.holds(pixel)) forced_pixels_.push_back(pixel);
    pixels_.hold_against(pixel, room == room_above ? weight : -weight);
  });
}

void ActiveRows::contradict(const char* what, std::int64_t position) const {
  const int width = data_.shape.width;
  refuse(what, place_name(static_cast<int>(position / width), static_cast<int>(position % width),
                          channel_, data_.shape.height, data_.slices));
}

void ActiveRows::note_excess(double excess, std::int64_t position) {
  if (excess <= worst_excess_) return;
  worst_excess_ = excess;
  worst_position_ = position;
}

// Where the held pixels repeat what some rows say, many multipliers balance the same image, and the
// solver gives the shortest. Another may show that no pixel needs to be let go. So each that pulls
// inwards is moved to zero along the dependencies, by a step that a trial has measured.
void ActiveRows::redistribute_forces() {
  if (!constraints().ill_conditioned()) return;
  constexpr double least_dependence = 1e-6;
  constexpr double overshoot = 3;  // The trial counts the other pixels' steps too.
  const std::size_t first = multipliers_.size() - held_pixels_.size();
  const auto pulls_in = [&](std::size_t i) {
    return pixels_.pull(held_pixels_[i - first], -multipliers_[i]) > 0;
  };
  std::vector<double> trial(multipliers_.size());
  for (std::size_t i = first; i < trial.size(); ++i) trial[i] = pulls_in(i) ? -multipliers_[i] : 0;
  constraints().keep_dependent_part(trial.data());
  std::vector<double> step(trial.size());
  for (std::size_t i = first; i < trial.size(); ++i) {
    const double share = pulls_in(i) ? trial[i] / -multipliers_[i] : 0.0;
    if (share > least_dependence) step[i] = -overshoot * multipliers_[i] / share;
  }
  constraints().keep_dependent_part(step.data());
  for (std::size_t i = 0; i < step.size(); ++i) multipliers_[i] += step[i];
}

bool ActiveRows::revise_rows() {
  bool changed = false;
  for (std::size_t row = 0, held = 0; row < intervals_.size(); ++row) {
    const Interval interval = intervals_[row];
    note_excess(interval.excess(measured_[row]), positions_[row]);
    if (!started_) {
      if (interval.lower > -HUGE_VAL) rows_.hold_against(row, -multipliers_[row]);
      changed |= interval.lower < interval.upper;
    } else if (rows_.holds(row)) {
      changed |= rows_.judge_held(row, interval, measured_[row], -multipliers_[held++]);
    } else {
      changed |= rows_.judge_free(row, interval, measured_[row], [] { return true; });
    }
  }
  return changed;
}

template <class Real>
bool ActiveRows::revise_pixels(const Plane<Real>& u) {
  const int width = u.width();
  const auto excess = [&](int y, int x) { return bounds_at(y, x).excess(u.row(y)[x]); };
  std::array<std::vector<std::int64_t>, Bands::most> outside;
  const Bands bands(u.grid());
  parallel_for(bands.count(), [&](int band) {
    const bool uniform =
        bounds_.lower.view().data == nullptr && bounds_.upper.view().data == nullptr;
    const Interval usual = bounds_at(0, 0);
    for (int y = bands.start(band); y < bands.start(band + 1); ++y) {
      for (int x = 0; x < width; ++x) {
        const double beyond = uniform ? usual.excess(u.row(y)[x]) : excess(y, x);
        if (beyond > tolerance_ / 2) outside[band].push_back(std::int64_t{y} * width + x);
      }
    }
  });

  bool changed = false;
  std::vector<std::int64_t> held;
  for (const auto& some : outside) {
    for (const std::int64_t pixel : some) {
      const auto y = static_cast<int>(pixel / width);
      const auto x = static_cast<int>(pixel % width);
      note_excess(excess(y, x), pixel);
      if (pixels_.holds(pixel)) continue;
      changed |= pixels_.judge_free(pixel, bounds_at(y, x), u.row(y)[x], [&] {
        bool worst = true;
        linear_.constraints.domain().for_neighbours({y, x}, [&](const Axis& /*axis*/, Site other) {
          worst &= excess(y, x) >= excess(other.line, other.x) ||
                   pixels_.holds(std::int64_t{other.line} * width + other.x);
        });
        return worst;
      });
      if (pixels_.holds(pixel)) held.push_back(pixel);
    }
  }
  const double* multiplier = multipliers_.data() + multipliers_.size() - held_pixels_.size();
  for (const std::int64_t pixel : held_pixels_) {
    const auto y = static_cast<int>(pixel / width);
    const auto x = static_cast<int>(pixel % width);
    changed |= pixels_.judge_held(pixel, bounds_at(y, x), u.row(y)[x], -*multiplier++);
    if (pixels_.holds(pixel)) held.push_back(pixel);
  }
  std::sort(held.begin(), held.end());
  held_pixels_ = std::move(held);
  return changed;
}

template <class Real>
bool ActiveRows::revise(const Plane<Real>& u) {
  rows_.next_round();
  pixels_.next_round();
  worst_excess_ = 0.0;
  linear_.constraints.measure(u, measured_.data());
  for (int pass = 0; pass < 2; ++pass) redistribute_forces();
  bool changed = revise_rows();
  if (bounds_.any()) changed |= revise_pixels(u);
  started_ = true;
  if (changed) rebuild();
  return changed;
}

void ActiveRows::rebuild() {
  values_.clear();
  std::vector<int> held;
  for (int row = 0; row < static_cast<int>(intervals_.size()); ++row) {
    if (!rows_.holds(row)) continue;
    held.push_back(row);
    values_.push_back(rows_.target(row, intervals_[row]));
  }
  FeatureRows rows(linear_.constraints.domain());
  rows.append(linear_.constraints.rows(), held);
  const int width = data_.shape.width;
  for (const auto* pixels : {&forced_pixels_, &held_pixels_}) {
    rows.append(Stencil::value(), pixels->data(), pixels->size());
    for (const std::int64_t pixel : *pixels) {
      const Interval own =
          bounds_at(static_cast<int>(pixel / width), static_cast<int>(pixel % width));
      values_.push_back(pixels_.target(pixel, own));
    }
  }
  own_.reset();
  own_ = std::make_unique<Constraints>(std::move(rows));
  own_->reconcile(values_.data());
  multipliers_.assign(values_.size(), 0.0);
}

double ActiveRows::violation(bool settled) const {
  constexpr double rounding = 1e-6;  // Least squares of nearly dependent rows is no more exact.
  if (settled && worst_excess_ > 10 * tolerance_ + rounding) {
    contradict("the bounds or margins contradict the data near ", worst_position_);
  }
  return worst_excess_ * units_.scale;
}

template bool ActiveRows::revise(const Plane<float>&);
template bool ActiveRows::revise(const Plane<double>&);

}  // namespace featinp::detail
