#include "codec/pass_fit.hpp"

#include "codec/least_squares.hpp"

namespace featinp::detail {
namespace {

using Observations = NormalEquations::Run;

float signed_real(Word word) {
  return static_cast<float>(static_cast<std::int32_t>(word));
}

/// Starts of runs of `lanes` samples: all, or `wanted` of them spread evenly but on no lattice.
std::vector<Triple> spread_runs(const Triple& extents, std::int64_t wanted) {
  const int per_row = round_up(extents[2], lanes) / lanes;
  const std::int64_t all = product({extents[0], extents[1], per_row});
  std::vector<Triple> runs(std::min(all, wanted));
  const auto count = static_cast<std::int64_t>(runs.size());
  const auto gap = static_cast<std::uint64_t>((all << 16U) / count);
  for (std::uint64_t i = 0; i < runs.size(); ++i) {
    const std::uint64_t golden = all > count ? i * 40503 % 65536 : 0;  // i / φ modulo 1.
    const auto run = static_cast<int>(((i << 16U) + golden) * gap >> 32U);
    const int row = run / per_row;
    runs[i] = {row / extents[1], row % extents[1], run % per_row * lanes};
  }
  return runs;
}

/// The weights get the bits after the point that save more than they take, and leave room in a word
/// for corrections many times the usual. `samples` are all that the filter will predict.
template <std::size_t Count>
TapFilter<Count> rounded_taps(const NormalEquations& equations, std::int64_t samples, double step,
                              double least_gain) {
  const double rounding_noise = equations.weight() * step * step / 12;
  LeastSquares::Terms ridge{};
  ridge.fill(1e-3 * rounding_noise);
  const LeastSquares with_all(equations, ridge);
  for (int k = 0; k < equations.terms(); ++k) {
    if (with_all.gain(k) < least_gain * (with_all.residual() + rounding_noise))
      ridge[k] = LeastSquares::left_out;
  }
  const LeastSquares fit(equations, ridge);
  const double left = fit.residual() + rounding_noise;
  const double worthwhile = static_cast<double>(samples) * fit.sensitivity() / 12;
  const double targets = equations.sum(equations.terms(), equations.terms());
  TapFilter<Count> filter;
  const double most_squared =
      std::min(worthwhile / left, 0x1p48 * equations.weight() / (targets + left));
  while (filter.precision < most_precision && std::ldexp(4, 2 * filter.precision) < most_squared) {
    ++filter.precision;
  }
  const LeastSquares::Terms weights = fit.rounded(1U << filter.precision);
  for (std::size_t k = 0; k < Count; ++k) {
    filter.weights[k] = static_cast<std::int32_t>(weights[k]);
    if (weights[k] != 0) filter.listed = static_cast<int>(k) + 1;
  }
  return filter;
}

/// Of an observation at a place where misses have about this size.
float weight_at(float roughness, float step) {
  return 1 / (roughness + 0.3F * step);
}

}  // namespace

double cost_of_halving(const WordRows& plane, const Triple& extents, int axis, int shift,
                       const FitEffort& effort) {
  Triple inner = extents;
  inner[axis] = std::max(extents[axis] - 2, 1);
  Triple one{};
  one[axis] = 1;
  const std::ptrdiff_t next = plane.row(one[0], one[1]) + one[2] - plane.row(0, 0);
  const std::ptrdiff_t after_next = extents[axis] > 2 ? 2 * next : 0;
  const Word floor = (1U << shift) * 2 / 3 + 1;  // Smaller bends are free.
  constexpr Word most_bend = 1U << 29U;
  constexpr int most_runs = 2560;
  double total = 0;
  double count = 0;
  for (const auto& [z, y, x] : spread_runs(inner, most_runs / effort.share)) {
    const Word* run = plane.row(z, y) + x;
    const int length = std::min(lanes, inner[2] - x);
    Word sum = 0;
    for (int i = 0; i < length; ++i) {
      const Word bend = size_of(run[i] + run[i + after_next] - 2 * run[i + next]);
      sum += half_octaves(std::min(bend, most_bend) + floor);
    }
    total += sum;
    count += length;
  }
  return total / count / 2;
}

PassWeights usual_weights(int shift) {
  PassWeights usual;
  usual.pairs = {1, 3, {-1}};
  usual.scale = {16, 80, 48, 0, 512U >> shift, 256U >> shift};
  return usual;
}

PassFit::PassFit(const Pass& pass, const WordRows& known, int shift, const FitEffort& effort)
    : pass_(pass), known_(known), shift_(shift), effort_(effort) {
  // A fit's error costs bits in proportion to samples / runs, so the best share falls with a root.
  const double samples = 256 * std::sqrt(static_cast<double>(product(pass.fresh))) / effort.share;
  runs_ = spread_runs(pass.fresh, static_cast<std::int64_t>(samples / lanes) + 16);
}

/// describe(z, y, x, run) fills in a run.
template <class Describe>
auto PassFit::gather(int terms, const Describe& describe) const {
  NormalEquations equations(terms);
  vectorized([&] {
    Observations run;
    for (const auto& [z, y, x] : runs_) {
      describe(z, y, x, run);
      const Word* known = known_.row(z, y) + x;
      const int length = pass_.fresh[2] - x;
      FEATINP_SIMD
      for (int i = 0; i < lanes; ++i) {
        run.weights[i] = (known[i] & (i < length ? 1 : 0)) != 0 ? run.weights[i] : 0;
      }
      equations.add(run);
    }
  });
  return equations;
}

PairFilter PassFit::pairs(const OldSamples& old, const WordRows& samples) const {
  const int terms = effort_.pairs;
  const auto step = static_cast<float>(1U << shift_);
  const auto describe = [&](int z, int y, int x, Observations& run) {
    const RowPair near = old.nearest(z, y);
    const Word* sample = samples.row(z, y);
    for (int k = 0; k <= terms; ++k) {
      const RowPair pair = k < terms ? old.pair(k, z, y) : RowPair{sample, sample};
      FEATINP_SIMD
      for (int i = 0; i < lanes; ++i) {
        run.terms[k][i] = signed_real(pair[x + i] - near[x + i]) / 2;
      }
    }
    FEATINP_SIMD
    for (int i = 0; i < lanes; ++i) {
      const float slope = std::abs(signed_real(near.first[x + i] - near.second[x + i]));
      run.weights[i] = weight_at(0.4F * std::abs(run.terms[0][i]) + 0.2F * slope, step);
    }
  };
  return rounded_taps<pair_offsets.size()>(gather(terms, describe), product(pass_.fresh), step,
                                           effort_.least_gain);
}

EchoFilter PassFit::echoes(const History& history, const WordRows& samples, const WordRows& guesses,
                           const WordRows& roughness) const {
  const int terms = effort_.echoes;
  const auto step = static_cast<float>(1U << shift_);
  const auto describe = [&](int z, int y, int x, Observations& run) {
    for (int k = 0; k < terms; ++k) {
      const Word* echo = history.echo(k, z, y);
      echo = (echo != nullptr ? echo : history.zeros) + x;
      FEATINP_SIMD
      for (int i = 0; i < lanes; ++i) run.terms[k][i] = signed_real(echo[i]);
    }
    const Word* sample = samples.row(z, y) + x;
    const Word* guess = guesses.row(z, y) + x;
    const Word* rough = roughness.row(z, y) + x;
    FEATINP_SIMD
    for (int i = 0; i < lanes; ++i) {
      run.terms[terms][i] = signed_real(sample[i] - guess[i]);
      run.weights[i] =
          weight_at(signed_real(rough[i] & 0xFFFFU) + 0.2F * signed_real(rough[i] >> 16U), step);
    }
  };
  return rounded_taps<echo_offsets.size()>(gather(terms, describe), product(pass_.fresh), step,
                                           effort_.least_gain);
}

ScaleWeights PassFit::scale(const History& history, const WordRows& misses,
                            const WordRows& roughness) const {
  ScaleWeights scale = usual_weights(shift_).scale;
  const auto describe = [&](int z, int y, int x, Observations& run) {
    const std::array<const Word*, 3> sizes = history.sizes(z, y);
    const Word* rough = roughness.row(z, y) + x;
    const Word* miss = misses.row(z, y) + x;
    FEATINP_SIMD
    for (int i = 0; i < lanes; ++i) {
      run.terms[0][i] = 1;
      run.terms[1][i] = signed_real(sizes[0][x + i]) / 4;
      run.terms[2][i] = signed_real(sizes[1][x + i]) / 4;
      run.terms[3][i] = signed_real(sizes[2][x + i]) / 4;
      run.terms[4][i] = signed_real(rough[i] & 0xFFFFU) / 16;
      run.terms[5][i] = signed_real(rough[i] >> 16U) / 16;
      run.terms[scale_terms][i] = signed_real(std::min(size_of(miss[i]), most_size));
    }
    float usual[lanes] = {};
    for (int k = 0; k < scale_terms; ++k) {
      FEATINP_SIMD
      for (int i = 0; i < lanes; ++i)
        usual[i] += static_cast<float>(scale[k]) / 256 * run.terms[k][i];
    }
    // The variance of a geometric distribution with that mean.
    FEATINP_SIMD
    for (int i = 0; i < lanes; ++i) run.weights[i] = 1 / (usual[i] * (usual[i] + 1));
  };
  const NormalEquations equations = gather(scale_terms, describe);
  LeastSquares::Terms ridge{};
  for (;;) {
    const LeastSquares::Terms weights = LeastSquares(equations, ridge).rounded(256);
    const auto lowest = std::min_element(weights.begin(), weights.end()) - weights.begin();
    if (weights[lowest] >= 0) {
      for (int k = 0; k < scale_terms; ++k) scale[k] = static_cast<Word>(weights[k]);
      return scale;
    }
    ridge[lowest] = LeastSquares::left_out;
  }
}

}  // namespace featinp::detail
