#include "selection/workbench.hpp"

#include <algorithm>
#include <utility>

#include "base/plane_math.hpp"
#include "base/require.hpp"
#include "features/windows.hpp"
#include "operators/surrogate.hpp"

namespace featinp::detail {
namespace {

/// On a smooth error a stencil's score grows with its area, so the widest would win all early
/// steps, and be of little use once points are many. Area beyond that of the binomial of
/// nine taps earns nothing.
double widest_credited(const Domain& domain) {
  return domain.is_flat() ? 26.0 : 133.0;
}

/// out[x] = Σ over channels of term(channel)(x)².
template <class Term>
void sum_of_squares(int width, int channels, const Term& term, float* out) {
  std::fill_n(out, width, 0.0F);
  for (int channel = 0; channel < channels; ++channel) {
    const auto value = term(channel);
    FEATINP_SIMD
    for (int x = 0; x < width; ++x) out[x] += value(x) * value(x);
  }
}

}  // namespace

Workbench::Workbench(const InputImage& image, const Domain& domain, std::vector<Feature> features,
                     const Operator& op, double data_range)
    : source_(image),
      grid_(grid_of(shape_of(image))),
      model_(nearest_built_in(describe(op, domain))),
      features_(std::move(features)),
      image_(make_planes<float>(grid_, shape_of(image).channels)),
      reconstruction_(make_planes<float>(grid_, image_.size())),
      counted_samples_(static_cast<double>(grid_.pixels() * channels())) {
  for (const Feature& feature : features_) {
    const auto* stencil = std::get_if<Stencil>(&feature);
    responses_.push_back(stencil != nullptr ? std::make_unique<StencilResponse>(domain, *stencil)
                                            : nullptr);
  }
  {
    Plane<double> precise(grid_);
    for (int channel = 0; channel < channels(); ++channel) {
      load_channel(image, channel, {}, precise);
      const double centre = mean(precise);
      add_constant(precise, -centre);
      units_.add_channel(centre, max_norm(precise));
    }
  }
  for (int channel = 0; channel < channels(); ++channel) {
    load_channel(image, channel, units(channel), image_[channel]);
  }
  diffusion_ = make_symmetric(describe(op, domain), model_);
  is_power_ = diffusion_ == nullptr && model_.is_power();
  if (!diffusion_) diffusion_ = make_diffusion<float>(model_, data_range / units_.scale());
}

void Workbench::ignore(const ImageView<const std::uint8_t>& unknown) {
  require_shape(unknown.shape, shape_of(source_), "the unknown samples");
  counted_ = make_planes<float>(grid_, image_.size());
  counted_samples_ = 0.0;
  for (int c = 0; c < channels(); ++c) {
    load_channel(unknown, c, {}, counted_[c]);
    assign(counted_[c], [](float flag) { return flag == 0 ? 1.0F : 0.0F; }, counted_[c]);
    counted_samples_ += dot(counted_[c], counted_[c]);
  }
}

void Workbench::hide_ignored_errors() {
  for (std::size_t c = 0; c < counted_.size(); ++c) {
    assign(
        image_[c], [](float counts, float f, float u) { return counts > 0 ? f : u; }, counted_[c],
        image_[c], reconstruction_[c]);
  }
}

Constraints& Workbench::constraints() {
  require(constraints_ != nullptr, "the workbench has no points yet");
  return *constraints_;
}

ProjectedCg<float>& Workbench::solver() {
  if (!bound_) solver_.bind(*diffusion_, constraints());
  bound_ = true;
  return solver_;
}

std::vector<int> Workbench::set_points(const std::int64_t* points, int count) {
  const std::int64_t* const end = points + count;
  require(std::is_sorted(points, end), "the points must be sorted");
  constraints_.reset();
  points_.clear();
  decoded_.clear();
  FeatureRows rows(domain());
  std::vector<std::int64_t> positions;
  for (int kind = 0; kind < kinds(); ++kind) {
    if (responses_[kind] == nullptr) continue;
    const std::int64_t base = kind * grid_.pixels();
    const std::int64_t* const first = std::lower_bound(points, end, base);
    const std::int64_t* const last = std::lower_bound(first, end, base + grid_.pixels());
    points_.insert(points_.end(), first, last);
    positions.resize(last - first);
    std::transform(first, last, positions.begin(),
                   [base](std::int64_t point) { return point - base; });
    rows.append(std::get<Stencil>(features_[kind]), positions.data(), positions.size());
  }
  constraints_ = std::make_unique<Constraints>(std::move(rows));
  bound_ = false;
  ++version_;
  std::vector<int> redundant = constraints_->redundant_rows();
  for (int& row : redundant)
    row = static_cast<int>(std::lower_bound(points, end, points_[row]) - points);
  return redundant;
}

void Workbench::decode_points() {
  decoded_.resize(points_.size());
  for_blocks(static_cast<int>(points_.size()), [&](int first, int last) {
    PlaceFinder place_of(domain());
    for (int row = first, kind = 0; row < last; ++row) {
      while (points_[row] >= (kind + 1) * grid_.pixels()) ++kind;
      decoded_[row] = {kind, place_of(points_[row] - kind * grid_.pixels())};
    }
  });
}

void Workbench::inpaint(int steps, int iterations) {
  std::vector<std::vector<double>> values(channels(), std::vector<double>(constraints().size()));
  for (int c = 0; c < channels(); ++c) constraints_->measure(image_[c], values[c].data());
  const Systems<float> systems = inpainting_systems(reconstruction_, values);
  Planes<float> before = make_planes<float>(grid_, steps > 1 ? channels() : 0);
  for (int step = 0; step < steps; ++step) {
    diffusion_->freeze(reconstruction_);
    if (!started_) solver().guess(systems);
    started_ = true;
    for (int c = 0; step > 0 && c < channels(); ++c) copy(reconstruction_[c], before[c]);
    solver().iterate(systems, iterations);
    // After the first step, which meets the new points, edges creep on in one direction. Steps
    // that are longer by half then do in three what takes plain ones four.
    for (int c = 0; step > 0 && c < channels(); ++c) {
      assign(
          reconstruction_[c], [](float now, float then) { return now + (now - then) / 2; },
          reconstruction_[c], before[c]);
    }
  }
}

void Workbench::store_reconstruction(const OutputImage& out) const {
  require_shape(shape_of(out), shape_of(source_), "the output");
  store_channels(reconstruction_, units_, out);
}

void Workbench::set_reconstruction(const InputImage& image) {
  require_shape(shape_of(image), shape_of(source_), "the reconstruction");
  for (int c = 0; c < channels(); ++c) load_channel(image, c, units(c), reconstruction_[c]);
  diffusion_->freeze(reconstruction_);
  started_ = true;
}

void Workbench::adopt_defect() {
  if (defects_.empty()) defects_ = make_planes<float>(grid_, image_.size());
  for (int c = 0; c < channels(); ++c) {
    diffusion_->apply(reconstruction_[c], defects_[c]);
    constraints().project(defects_[c]);
  }
}

double Workbench::mse() {
  hide_ignored_errors();
  double total = 0.0;
  for (int c = 0; c < channels(); ++c) total += squared_distance(reconstruction_[c], image_[c]);
  return total / counted_samples_;
}

MapLines Workbench::squared_error() {
  hide_ignored_errors();
  return [this](int y, float* out) {
    const auto error = [&](int channel) {
      return [u = reconstruction_[channel].row(y), f = image_[channel].row(y)](int x) {
        return u[x] - f[x];
      };
    };
    vectorized([&] { sum_of_squares(grid_.width, channels(), error, out); });
  };
}

void Workbench::operator_magnitude(float* out) {
  diffusion_->freeze(image_);
  Planes<float> flow = make_planes<float>(grid_, image_.size());
  for (int c = 0; c < channels(); ++c) diffusion_->apply(image_[c], flow[c]);
  for_rows(grid_, [&](int y) {
    const auto entry = [&](int channel) {
      return [row = flow[channel].row(y)](int x) { return row[x]; };
    };
    float* const line = out + std::int64_t{y} * grid_.width;
    sum_of_squares(grid_.width, channels(), entry, line);
    std::transform(line, line + grid_.width, line, [](float square) { return std::sqrt(square); });
  });
}

template <class Use>
void Workbench::with_error_scores(bool tempered, const Use& use) {
  hide_ignored_errors();
  // The reconstruction holds the error meanwhile, which saves a plane per channel.
  Planes<float>& error = reconstruction_;
  for (int c = 0; c < channels(); ++c) add_scaled(error[c], -1.0, image_[c]);

  Planes<float> linearised(features_.size());
  for (int kind = 0; kind < kinds(); ++kind) {
    if (responses_[kind] != nullptr) continue;
    linearised[kind] = Plane<float>(grid_);
    Plane<double> original(grid_);
    for (int c = 0; c < channels(); ++c) {
      load_channel(source_, c, {}, original);
      add_linearised_scores(*std::get<NonlinearFeaturePtr>(features_[kind]), original, error[c],
                            tempered ? units_.scale() : 0.0, linearised[kind]);
    }
    assign(
        linearised[kind], [](float score) { return score > 0 ? score : -1.0F; }, linearised[kind]);
  }
  const auto scores = [&](const CandidateTile& tile, int kind, CandidateTile::Numbers& sums) {
    if (const StencilResponse* stencil = responses_[kind].get()) {
      tile.sum_squares(*stencil, channels(), [&](int c) -> const auto& { return error[c]; }, sums);
      const double credited = widest_credited(domain());
      if (!tempered || stencil->area() <= credited) return;
      for (float& sum : sums) sum *= static_cast<float>(credited / stencil->area());
    } else {
      for (int i = 0; i < CandidateTile::size; ++i) {
        if (tile.contains(i)) sums[i] = linearised[kind].row(tile.site(i).line)[tile.site(i).x];
      }
    }
  };
  use(scores);
  for (int c = 0; c < channels(); ++c) add_scaled(reconstruction_[c], 1.0, image_[c]);
}

void Workbench::error_scores(CandidateMaps out) {
  with_error_scores(/*tempered=*/false, [&](const auto& score) {
    best_candidates(domain(), kinds(), [&] { return score; }, out);
  });
}

std::vector<std::int64_t> Workbench::best_points(const std::uint8_t* blocked,
                                                 const ChosenCells& cells) {
  std::vector<std::int64_t> points;
  with_error_scores(/*tempered=*/true, [&](const auto& score) {
    points = best_in_cells(domain(), kinds(), blocked, score, cells);
  });
  return points;
}

}  // namespace featinp::detail
