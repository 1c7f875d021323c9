#include "selection/moves.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>

namespace featinp::detail {
namespace {

/// The index of the largest number, to six digits, or -1 if none is above `least`. It needs no
/// branch: positive floats are ordered as their bits are, and the last bits make room for the
/// index.
int largest_above(const std::array<float, CandidateBlock::size>& numbers, float least) {
  constexpr std::int32_t index_bits = CandidateBlock::size - 1;
  std::array<int, CandidateBlock::size> keys;
  FEATINP_SIMD
  for (int i = 0; i < CandidateBlock::size; ++i) {
    const float excess = numbers[i] - least;
    std::int32_t bits = 0;
    std::memcpy(&bits, &excess, sizeof bits);
    keys[i] = excess > 0 ? (bits & ~index_bits) | i : -1;
  }
  const int largest = largest_of(keys);
  return largest < 0 ? -1 : largest & index_bits;
}

}  // namespace

MoveFinder::MoveFinder(const Workbench& bench, const std::vector<Fit>& fits, const Echoes& echoes,
                       int stride, const MoveOptions& options)
    : bench_(bench),
      fits_(fits),
      stride_(stride),
      options_(options),
      rough_(echoes.vicinity(options.neighbours_to_rank)),
      fine_(echoes.vicinity(options.neighbours_to_judge)) {}

MoveFinder::Numbers MoveFinder::savings_of(const CandidateBlock& block) const {
  constexpr int side = CandidateBlock::side;
  const Place from = bench_.point(row_).at;
  const auto bar = [&](int axis, int steps) {
    const int to = block.corner.at[axis] + steps * stride_;
    const bool open = to >= 0 && to < bench_.domain().sizes()[axis] &&
                      std::abs(to - from[axis]) <= options_.radius * stride_;
    return open ? 0.0F : -HUGE_VALF;
  };
  const std::array<float, side> down{bar(1, 0), bar(1, 1), bar(1, 2), bar(1, 3)};
  const std::array<float, side> across{bar(2, 0), bar(2, 1), bar(2, 2), bar(2, 3)};
  Numbers savings;
  for (int i = 0; i < side; ++i) {
    for (int j = 0; j < side; ++j) savings[i * side + j] = down[i] + across[j];
  }
  const auto cost = [&](Place at) { return options_.point_costs[bench_.domain().position_of(at)]; };
  for (int i = 0; options_.point_costs != nullptr && i < CandidateBlock::size; ++i) {
    if (savings[i] == 0) savings[i] = cost(from) - cost(block[i].at);
  }
  return savings;
}

void MoveFinder::measure(Offer& offer) const {
  constexpr int side = CandidateBlock::side;
  const CandidateBlock block = offer.block;
  const StencilResponse& stencil = bench_.response(block.corner.kind);
  for (const Fit& fit : fits_) {
    float t[side][segment_width];
    const auto segments_from = [&](int j, float* out) {
      const auto start = [&](int i) { return block[i * side + j].at; };
      stencil.measure<side>(fit.echo, {start(0), start(1), start(2), start(3)}, out);
    };
    segments_from(0, t[0]);
    for (int j = 1; stride_ > 1 && j < side; ++j) {
      float column[side][segment_width];
      segments_from(j, column[0]);
      for (int i = 0; i < side; ++i) t[i][j] = column[i][0];
    }
    const auto c = static_cast<float>(fit.coefficients[row_]);
    const float keep = &fit == fits_.data() ? 0.0F : 1.0F;
    for (int i = 0; i < side; ++i) {
      FEATINP_SIMD
      for (int j = 0; j < side; ++j) {
        offer.squares[i * side + j] = keep * offer.squares[i * side + j] + t[i][j] * t[i][j];
        offer.products[i * side + j] = keep * offer.products[i * side + j] + t[i][j] * c;
      }
    }
  }
}

// Without the point, the candidate has the response t + c h / d and the variance v + h² / d, with
// h the coupling and d the precision. Its gain then, less the point's cost c² / d, is the quotient
// below.
void MoveFinder::judge(Vicinity& vicinity, double least, Offer& offer) const {
  Prediction found;
  vicinity.predict(offer.block, found);
  const auto d = static_cast<float>(vicinity.precision());
  const auto cc = static_cast<float>(squared_coefficient_);
  // A few neighbours screen less than all points do, so variances come out a little high.
  const auto factor = static_cast<float>(0.9 * options_.variance_factor);
  Numbers gains;
  FEATINP_SIMD
  for (int i = 0; i < CandidateBlock::size; ++i) {
    const float v = factor * found.variance[i] + least_variance;
    const float h = found.coupling[i];
    gains[i] = (d * offer.squares[i] + 2 * h * offer.products[i] - cc * v) / (d * v + h * h) +
               offer.savings[i];
  }
  offer.best = {bench_.points()[row_], least};
  for (int i = 0; (i = largest_above(gains, static_cast<float>(least))) >= 0;) {
    const std::int64_t target = bench_.number_of(offer.block[i]);
    if (options_.blocked[target] == 0) {
      offer.best = {target, gains[i]};
      return;
    }
    gains[i] = -HUGE_VALF;
  }
}

Move MoveFinder::best_for(int row) {
  const Point& from = bench_.point(row);
  Move best{bench_.points()[row], 0.0};
  row_ = row;
  squared_coefficient_ = 0.0;
  for (const Fit& fit : fits_)
    squared_coefficient_ += fit.coefficients[row] * fit.coefficients[row];
  vectorized([&] {
    rough_->centre_on(row);
    // The ranking is off by up to about a quarter of the point's cost.
    const double least = -0.25 * squared_coefficient_ / rough_->precision();
    // A block reaches two steps to one side and one to the other. The sides take turns.
    const int up = 1 + options_.turn % 2;
    const int left = 1 + (options_.turn + options_.turn / 2) % 2;
    const int first = std::max(from.at.z - 1, 0);
    const int last = std::min(from.at.z + 1, bench_.domain().slices().size - 1);
    offers_.resize(static_cast<std::size_t>(last - first + 1) * bench_.kinds());
    auto next = offers_.begin();
    for (int z = first; z <= last; ++z) {
      const Place corner{z, from.at.y - up * stride_, from.at.x - left * stride_};
      const Numbers savings = savings_of({{0, corner}, stride_});
      for (int kind = 0; kind < bench_.kinds(); ++kind, ++next) {
        next->block = {{kind, corner}, stride_};
        next->savings = savings;
        measure(*next);
        judge(*rough_, least, *next);
      }
    }
    // The best quarter of them are judged.
    for (std::size_t rank = 0; rank < (offers_.size() + 3) / 4; ++rank) {
      Offer& offer = *std::max_element(
          offers_.begin(), offers_.end(),
          [](const Offer& a, const Offer& b) { return a.best.gain < b.best.gain; });
      if (!(offer.best.gain > least)) break;
      if (rank == 0) fine_->centre_on(row);
      judge(*fine_, best.gain, offer);
      if (offer.best.gain > best.gain) best = offer.best;
      offer.best.gain = least;
    }
  });
  return best;
}

}  // namespace featinp::detail
