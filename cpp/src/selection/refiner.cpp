#include "selection/refiner.hpp"

#include <algorithm>

#include "base/buckets.hpp"
#include "base/require.hpp"

namespace featinp::detail {
namespace {

/// Calls body(state, row) on all points, where each task has its make_state(). They go line by
/// line, so that all features read a part of the image while it is in the cache.
template <class MakeState, class Body>
void for_points(const Workbench& bench, const MakeState& make_state, const Body& body) {
  constexpr int chunk = 128;
  const auto count = static_cast<int>(bench.points().size());
  const Buckets lines(count, bench.grid().height,
                      [&](int row) { return bench.domain().line_of(bench.point(row).at); });
  parallel_for((count + chunk - 1) / chunk, [&](int task) {
    check_interrupt();
    auto state = make_state();
    for (int i = task * chunk; i < std::min(count, (task + 1) * chunk); ++i)
      body(state, lines.items[i]);
  });
}

}  // namespace

Refiner::Refiner(Workbench& bench, int stride)
    : bench_(bench), stride_(stride), fitter_(make_fitter(bench)) {
  for (const Feature& feature : bench.features()) {
    require(std::holds_alternative<Stencil>(feature), "refinement needs linear features");
  }
  for (int c = 0; c < bench.channels(); ++c) fits_.emplace_back(bench.grid());
}

void Refiner::fit(int steps) {
  if (fitted_version_ != bench_.version()) {
    echoes_.reset();
    bench_.decode_points();
    fitter_->bind();
  }
  const auto task = [&](int c) {
    return FitTask{&bench_.image()[c], &bench_.reconstruction()[c], &fits_[c], bench_.counted(c),
                   bench_.defect(c)};
  };
  for_batches(bench_.channels(), task,
              [&](const Batch<FitTask>& tasks) { fitter_->improve(tasks, steps); });
  fitted_version_ = bench_.version();
}

void Refiner::require_fit() const {
  require(fitted_version_ == bench_.version() && fitted_version_ > 0, "the points have no fit yet");
}

Echoes& Refiner::echoes() {
  require_fit();
  require(echoes_ != nullptr, "the echoes have not been estimated for these points");
  return *echoes_;
}

std::unique_ptr<Echoes> Refiner::local_model() {
  if (!kernels_) kernels_ = make_echo_kernels(bench_, stride_);
  return local_echoes(bench_, kernels_, stride_);
}

void Refiner::calibrate(int probes, std::uint64_t seed) {
  require_fit();
  require(stride_ == 1, "calibration needs the variances at every pixel");
  calibration_.update(bench_, *probed_echoes(bench_, *fitter_, probes, seed), *local_model());
}

void Refiner::estimate(int probes, std::uint64_t seed) {
  require_fit();
  echoes_ = probes > 0 ? probed_echoes(bench_, *fitter_, probes, seed)
                       : calibration_.corrected(bench_, local_model());
}

void Refiner::gains(int neighbours, CandidateMaps out) {
  const Echoes& estimates = echoes();
  const auto make_scorer = [&] {
    return [&, vicinity = estimates.vicinity(neighbours)](const CandidateTile& tile, int kind,
                                                          CandidateTile::Numbers& gains) {
      tile.sum_squares(
          bench_.response(kind), bench_.channels(),
          [&](int c) -> const auto& { return fits_[c].echo; }, gains);
      for_variances(*vicinity, tile, kind,
                    [&](int i, float variance) { gains[i] /= variance + least_variance; });
    };
  };
  best_candidates(bench_.domain(), bench_.kinds(), make_scorer, out);
}

void Refiner::costs(int neighbours, double* out) {
  const Echoes& estimates = echoes();
  const auto cost = [&](const std::unique_ptr<Vicinity>& vicinity, int row) {
    vicinity->centre_on(row);
    double squares = 0.0;
    for (const Fit& fit : fits_) squares += fit.coefficients[row] * fit.coefficients[row];
    out[row] = vicinity->precision() > 0.0 ? squares / vicinity->precision() : HUGE_VAL;
  };
  for_points(bench_, [&] { return estimates.vicinity(neighbours); }, cost);
}

void Refiner::moves(const MoveOptions& options, std::int64_t* targets, double* gains) {
  const Echoes& estimates = echoes();
  const auto move = [&](MoveFinder& finder, int row) {
    const Move best = finder.best_for(row);
    targets[row] = best.target;
    gains[row] = best.gain;
  };
  for_points(bench_, [&] { return MoveFinder(bench_, fits_, estimates, stride_, options); }, move);
}

}  // namespace featinp::detail
