#include "featinp/sparse_image.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "base/image_access.hpp"
#include "base/processor.hpp"
#include "base/require.hpp"
#include "features/windows.hpp"
#include "operators/description.hpp"
#include "solve/paths.hpp"

namespace featinp {
namespace {

using detail::require;

bool all_finite(const std::vector<double>& numbers) {
  return std::all_of(numbers.begin(), numbers.end(), [](double v) { return std::isfinite(v); });
}

void validate_positions(const FeaturePoints& points, const detail::Domain& domain) {
  const detail::Grid shape = domain.grid();
  if (const auto* stencil = std::get_if<Stencil>(&points.feature)) {
    stencil->validate();
  } else {
    require(std::get<detail::NonlinearFeaturePtr>(points.feature) != nullptr,
            "a feature or operator is a null pointer");
  }
  detail::window_of(points.feature).validate();
  if (points.positions.empty()) return;
  require(std::holds_alternative<Stencil>(points.feature) ||
              (domain.has_square_pixels() && detail::window_of(points.feature).depth == 1),
          "nonlinear features, such as curvature, need an image with square pixels");
  const auto [lowest, highest] =
      std::minmax_element(points.positions.begin(), points.positions.end());
  require(*lowest >= 0 && *highest < shape.pixels(), "position ", *lowest < 0 ? *lowest : *highest,
          " is outside the image of ", shape.height, "x", shape.width);
}

template <class Sample>
void measure(const ImageView<Sample>& image, const detail::Domain& domain, FeaturePoints& points) {
  const Window window = detail::window_of(points.feature);
  const std::size_t channels = image.shape.channels;
  const std::size_t count = points.positions.size();
  points.values.resize(count * channels);
  const std::size_t batch = std::max<std::size_t>(1, (std::size_t{1} << 16U) / window.size());
  const auto measure_batch = [&](int index) {
    [[maybe_unused]] const detail::KeepSubnormals keep;
    const std::size_t first = index * batch;
    detail::check_interrupt();
    const std::size_t rows = std::min(batch, count - first) * channels;
    std::vector<double> patches(rows * window.size());
    for (std::size_t row = 0; row < rows; ++row) {
      const auto channel = static_cast<int>(row % channels);
      detail::visit_window(domain, window, points.positions[first + row / channels],
                           [&](std::size_t entry, int y, int x) {
                             patches[row * window.size() + entry] = image(y, x, channel);
                           });
    }
    double* out = &points.values[first * channels];
    if (const auto* stencil = std::get_if<Stencil>(&points.feature)) {
      // A zero weight skips its pixel, which may then be a NaN that marks a hole.
      const auto times = [](double weight, double pixel) {
        return weight == 0 ? 0 : weight * pixel;
      };
      for (std::size_t row = 0; row < rows; ++row) {
        out[row] = std::inner_product(stencil->weights.begin(), stencil->weights.end(),
                                      &patches[row * window.size()], 0.0, std::plus<>(), times);
      }
    } else {
      std::get<detail::NonlinearFeaturePtr>(points.feature)->values(patches.data(), rows, out);
    }
  };
  const auto batches = static_cast<int>((count + batch - 1) / batch);
  if (std::holds_alternative<Stencil>(points.feature)) {
    detail::parallel_for(batches, measure_batch);
  } else {  // A user's function is called from the user's thread alone.
    for (int index = 0; index < batches; ++index) measure_batch(index);
  }
}

/// Of the finite samples.
template <class Sample>
std::vector<double> channel_means(const ImageView<Sample>& image) {
  const detail::Grid grid = detail::grid_of(image.shape);
  std::vector<double> means(image.shape.channels);
  std::vector<double> sums(grid.height);
  std::vector<int> counts(grid.height);
  for (int channel = 0; channel < image.shape.channels; ++channel) {
    const detail::Bands bands(grid);
    detail::parallel_for(bands.count(), [&](int band) {
      [[maybe_unused]] const detail::KeepSubnormals keep;
      for (int y = bands.start(band); y < bands.start(band + 1); ++y) {
        detail::check_interrupt_at(y, 64);
        std::conditional_t<std::is_integral_v<Sample>, std::int64_t, double> sum = 0;
        int count = 0;
        for (int x = 0; x < grid.width; ++x) {
          const auto value = image(y, x, channel);
          const bool finite = std::isfinite(value);
          sum += finite ? value : 0;
          count += finite ? 1 : 0;
        }
        sums[y] = static_cast<double>(sum);
        counts[y] = count;
      }
    });
    const std::int64_t count = std::accumulate(counts.begin(), counts.end(), std::int64_t{0});
    means[channel] = std::accumulate(sums.begin(), sums.end(), 0.0) /
                     static_cast<double>(std::max<std::int64_t>(count, 1));
  }
  return means;
}

}  // namespace

void SparseImage::validate() const {
  const detail::Domain domain = detail::domain_of(*this);
  describe(op, domain);
  require(data_range > 0.0 && std::isfinite(data_range), "data_range must be positive, got ",
          data_range);
  const auto channels = static_cast<std::size_t>(shape.channels);
  require((mean.empty() || mean.size() == channels) && all_finite(mean),
          "mean must be empty or have one finite number per channel");
  std::size_t total = 0;
  for (const FeaturePoints& group : points) {
    validate_positions(group, domain);
    require(group.values.size() == group.positions.size() * channels, group.positions.size(),
            " positions in ", channels, " channels do not fit ", group.values.size(), " values");
    require(all_finite(group.values), "a known value is NaN or infinite");
    total += group.positions.size();
  }
  require(total > 0, "there are no points to reconstruct from");
}

SparseImage sample(const InputImage& image, std::vector<FeaturePoints> points) {
  return sample_volume(image, std::move(points), 1);
}

SparseImage sample_volume(const InputImage& volume, std::vector<FeaturePoints> points, int slices) {
  SparseImage data;
  data.shape = detail::shape_of(volume);
  data.slices = slices;
  const detail::Domain domain = detail::domain_of(data);
  data.points = std::move(points);
  if (std::holds_alternative<ImageView<const std::uint16_t>>(volume)) data.data_range = 65535.0;
  const auto fill = [&](const auto& view) {
    for (FeaturePoints& group : data.points) {
      validate_positions(group, domain);
      measure(view, domain, group);
    }
    data.mean = channel_means(view);
  };
  std::visit(fill, volume);
  return data;
}

}  // namespace featinp
