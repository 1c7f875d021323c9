#include "selection/calibration.hpp"

#include <algorithm>
#include <utility>

#include "base/plane_math.hpp"

namespace featinp::detail {
namespace {

/// A precision is the inverse of the variance that the point would have as a candidate.
class CorrectedVicinity final : public Vicinity {
 public:
  CorrectedVicinity(const Workbench& bench, std::unique_ptr<Vicinity> local,
                    const Planes<float>& ratios)
      : bench_(bench), local_(std::move(local)), ratios_(ratios) {}

  void centre_on(Place pixel) override { local_->centre_on(pixel); }
  void centre_on(int row) override {
    own_ratio_ = nearest_entry(bench_.domain(), ratios_, bench_.point(row));
    local_->centre_on(row);
  }
  [[nodiscard]] double precision() const override { return local_->precision() / own_ratio_; }

  void predict(const CandidateBlock& block, Prediction& out) override {
    local_->predict(block, out);
    for (int i = 0; i < CandidateBlock::size; ++i)
      out.variance[i] *= nearest_entry(bench_.domain(), ratios_, block[i]);
  }

 private:
  const Workbench& bench_;
  std::unique_ptr<Vicinity> local_;
  const Planes<float>& ratios_;
  double own_ratio_ = 1.0;
};

class CorrectedEchoes final : public Echoes {
 public:
  CorrectedEchoes(const Workbench& bench, std::unique_ptr<Echoes> local,
                  const Planes<float>& ratios)
      : bench_(bench), local_(std::move(local)), ratios_(ratios) {}

  [[nodiscard]] std::unique_ptr<Vicinity> vicinity(int neighbours) const override {
    return std::make_unique<CorrectedVicinity>(bench_, local_->vicinity(neighbours), ratios_);
  }

 private:
  const Workbench& bench_;
  std::unique_ptr<Echoes> local_;
  const Planes<float>& ratios_;
};

/// One plane for each feature.
Planes<float> all_variances(const Workbench& bench, const Echoes& echoes) {
  Planes<float> planes = make_planes<float>(bench.grid(), bench.kinds());
  for_tiles(bench.domain(), [&](int /*band*/) {
    return [&, vicinity = echoes.vicinity(most_neighbours)](const CandidateTile& tile) {
      for (int kind = 0; kind < bench.kinds(); ++kind) {
        for_variances(*vicinity, tile, kind, [&](int i, float variance) {
          if (tile.contains(i)) planes[kind].row(tile.site(i).line)[tile.site(i).x] = variance;
        });
      }
    };
  });
  return planes;
}

}  // namespace

void Calibration::update(const Workbench& bench, const Echoes& probed, const Echoes& local) {
  const Planes<float> measured = all_variances(bench, probed);
  const Planes<float> modelled = all_variances(bench, local);
  const Grid grid = modelled[0].grid();
  // The noise of a few probes averages out over two or three rounds, in which the points change
  // little.
  const float share = empty() ? 1.0F : 0.4F;
  if (empty()) ratios_ = make_planes<float>(grid, modelled.size());
  const StencilResponse average(bench.domain(), Stencil::binomial5());
  Plane<float> quotients(grid);
  for (std::size_t kind = 0; kind < modelled.size(); ++kind) {
    // Each pixel counts alike, unless its candidate all but repeats a present point.
    const auto weighted_average = [&](const Plane<float>& variances) {
      assign(
          quotients, [](float v, float model) { return v / (model + 10 * least_variance); },
          variances, modelled[kind]);
      Plane<float> smooth(grid);
      for_rows(grid, [&](int y) { average.row(quotients, y, smooth.row(y)); });
      return smooth;
    };
    const auto blend = [share](float before, float found, float expected) {
      constexpr float doubt = 1e-2F;  // Gives 1 where neither says anything.
      return before + share * ((found + doubt) / (expected + doubt) - before);
    };
    assign(ratios_[kind], blend, ratios_[kind], weighted_average(measured[kind]),
           weighted_average(modelled[kind]));
  }
}

std::unique_ptr<Echoes> Calibration::corrected(const Workbench& bench,
                                               std::unique_ptr<Echoes> local) const {
  if (empty()) return local;
  return std::make_unique<CorrectedEchoes>(bench, std::move(local), ratios_);
}

}  // namespace featinp::detail
