#include <algorithm>
#include <cmath>
#include <limits>

#include "base/noise.hpp"
#include "base/plane_math.hpp"
#include "selection/echoes.hpp"

namespace featinp::detail {
namespace {

void fill_with_signs(std::uint64_t stream, Plane<float>& plane) {
  for_rows(plane.grid(), [&](int y) {
    float* row = plane.row(y);
    for (int start = 0; start < plane.width(); start += 32) {
      const auto bits = static_cast<std::uint32_t>(
          noise_bits(stream + static_cast<std::uint64_t>(y) * plane.width() + start));
      const int count = std::min(32, plane.width() - start);
      for (int i = 0; i < count; ++i) row[start + i] = (bits >> i & 1U) != 0 ? 1.0F : -1.0F;
    }
  });
}

struct Probe {
  explicit Probe(Grid grid) : noise(grid), fitted(grid), fit(grid) {}

  Plane<float> noise;
  Plane<float> fitted;
  Fit fit;
};

class ProbedEchoes final : public Echoes {
 public:
  ProbedEchoes(Workbench& bench, TonalFitter& fitter, int probes, std::uint64_t seed)
      : bench_(bench),
        variances_(make_planes<float>(bench.grid(), bench.kinds())),
        precisions_(bench.points().size(), 0.0) {
    std::vector<Probe> places;
    while (static_cast<int>(places.size()) < std::min(probes, most_in_batch)) {
      places.emplace_back(bench.grid());
    }
    const auto draw = [&](int index) {
      Probe& probe = places[index % most_in_batch];
      fill_with_signs(noise_bits(noise_bits(seed) + index), probe.noise);
      probe.fitted.clear();
      probe.fit.echo.clear();
      return FitTask{&probe.noise, &probe.fitted, &probe.fit};
    };
    for_batches(probes, draw, [&](const Batch<FitTask>& tasks) {
      fitter.improve(tasks, bench.model().is_fourth_order() ? 12 : 3);
      for (const FitTask& task : tasks) {
        const std::vector<double>& coefficients = task.fit->coefficients;
        for (std::size_t i = 0; i < precisions_.size(); ++i) {
          precisions_[i] += coefficients[i] * coefficients[i] / probes;
        }
        add_variances(task.fit->echo, *task.u);
      }
    });
    for (Plane<float>& sums : variances_) {
      assign(sums, [count = static_cast<float>(probes)](float sum) { return sum / count; }, sums);
    }
  }

  [[nodiscard]] std::unique_ptr<Vicinity> vicinity(int /*neighbours*/) const override {
    return std::make_unique<LookUp>(*this);
  }

 private:
  class LookUp final : public Vicinity {
   public:
    explicit LookUp(const ProbedEchoes& echoes) : echoes_(echoes) {}

    void centre_on(Place /*pixel*/) override { row_ = -1; }
    void centre_on(int row) override { row_ = row; }
    [[nodiscard]] double precision() const override { return echoes_.precisions_[row_]; }

    void predict(const CandidateBlock& block, Prediction& out) override {
      for (int i = 0; i < CandidateBlock::size; ++i) {
        out.variance[i] = nearest_entry(echoes_.bench_.domain(), echoes_.variances_, block[i]);
        out.coupling[i] = row_ >= 0 ? echoes_.coupling(row_, block[i], block.step) : 0.0F;
      }
    }

   private:
    const ProbedEchoes& echoes_;
    int row_ = -1;
  };

  /// Probes say nothing of it. For values and means, it is about the ratio of the rows' sums if
  /// they are neighbours on the lattice.
  [[nodiscard]] float coupling(int row, const Point& candidate, int step) const {
    const bool adjacent = steps_between(bench_.point(row).at, candidate.at) <= step;
    const double own_sum = bench_.constraints().rows().patch(row).sum;
    const double sum = bench_.response(candidate.kind).sum();
    return adjacent && std::min(std::abs(sum), std::abs(own_sum)) >= 0.1
               ? static_cast<float>(sum / own_sum)
               : std::numeric_limits<float>::quiet_NaN();
  }

  void add_variances(const Plane<float>& echo, Plane<float>& scratch) {
    for_rows(echo.grid(), [&](int y) {
      for (int kind = 0; kind < bench_.kinds(); ++kind) {
        float* response = scratch.row(y);
        float* sums = variances_[kind].row(y);
        bench_.response(kind).row(echo, y, response);
        for (int x = 0, width = echo.width(); x < width; ++x) sums[x] += response[x] * response[x];
      }
    });
  }

  Workbench& bench_;
  Planes<float> variances_;
  std::vector<double> precisions_;
};

}  // namespace

std::unique_ptr<Echoes> probed_echoes(Workbench& bench, TonalFitter& fitter, int probes,
                                      std::uint64_t seed) {
  return std::make_unique<ProbedEchoes>(bench, fitter, probes, seed);
}

}  // namespace featinp::detail
