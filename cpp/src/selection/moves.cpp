#include "selection/moves.hpp"

#include <algorithm>
#include <array>

namespace featinp::detail {

MoveFinder::MoveFinder(const Workbench& bench, const std::vector<Fit>& fits, const Echoes& echoes,
                       int stride, const MoveOptions& options)
    : bench_(bench),
      fits_(fits),
      stride_(stride),
      options_(options),
      rough_(echoes.vicinity(options.neighbours_to_rank)),
      fine_(echoes.vicinity(options.neighbours_to_judge)) {}

double MoveFinder::squared_coefficient(int row) const {
  double sum = 0.0;
  for (const Fit& fit : fits_) sum += fit.coefficients[row] * fit.coefficients[row];
  return sum;
}

void MoveFinder::measure(int row, Offer& offer) const {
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
    const auto c = static_cast<float>(fit.coefficients[row]);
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
void MoveFinder::judge(Vicinity& vicinity, int row, double least, Offer& offer) const {
  Prediction found;
  vicinity.predict(offer.block, found);
  const double d = vicinity.precision();
  const double cc = squared_coefficient(row);
  // A few neighbours screen less than all points do, so variances come out a little high.
  const double factor = 0.9 * options_.variance_factor;
  double gains[CandidateBlock::size];
  FEATINP_SIMD
  for (int i = 0; i < CandidateBlock::size; ++i) {
    const double v = factor * found.variance[i] + least_variance;
    const double h = found.coupling[i];
    gains[i] = (d * offer.squares[i] + 2 * h * offer.products[i] - cc * v) / (d * v + h * h);
  }
  const Point& from = bench_.point(row);
  const float* const costs = options_.point_costs;
  offer.best = {bench_.points()[row], least};
  for (int i = 0; i < CandidateBlock::size; ++i) {
    if (costs == nullptr && !(gains[i] > offer.best.gain)) continue;
    const Point to = offer.block[i];
    if (!bench_.domain().contains(to.at) ||
        steps_between(to.at, from.at) > options_.radius * stride_)
      continue;
    if (costs != nullptr) {
      gains[i] += costs[bench_.number_of({0, from.at})] - costs[bench_.number_of({0, to.at})];
    }
    const std::int64_t target = bench_.number_of(to);
    if (gains[i] > offer.best.gain && options_.blocked[target] == 0)
      offer.best = {target, gains[i]};
  }
}

Move MoveFinder::best_for(int row) {
  const Point& from = bench_.point(row);
  Move best{bench_.points()[row], 0.0};
  vectorized([&] {
    rough_->centre_on(row);
    // The ranking is off by up to about a quarter of the point's cost.
    const double least = -0.25 * squared_coefficient(row) / rough_->precision();
    // A block reaches two steps to one side and one to the other. The sides take turns.
    const int up = 1 + options_.turn % 2;
    const int left = 1 + (options_.turn + options_.turn / 2) % 2;
    const int first = std::max(from.at.z - 1, 0);
    const int last = std::min(from.at.z + 1, bench_.domain().slices().size - 1);
    offers_.resize(static_cast<std::size_t>(last - first + 1) * bench_.kinds());
    auto next = offers_.begin();
    for (int z = first; z <= last; ++z) {
      for (int kind = 0; kind < bench_.kinds(); ++kind, ++next) {
        next->block = {{kind, {z, from.at.y - up * stride_, from.at.x - left * stride_}}, stride_};
        measure(row, *next);
        judge(*rough_, row, least, *next);
      }
    }
    // The best quarter of them are judged.
    for (std::size_t rank = 0; rank < (offers_.size() + 3) / 4; ++rank) {
      Offer& offer = *std::max_element(
          offers_.begin(), offers_.end(),
          [](const Offer& a, const Offer& b) { return a.best.gain < b.best.gain; });
      if (!(offer.best.gain > least)) break;
      if (rank == 0) fine_->centre_on(row);
      judge(*fine_, row, best.gain, offer);
      if (offer.best.gain > best.gain) best = offer.best;
      offer.best.gain = least;
    }
  });
  return best;
}

}  // namespace featinp::detail
