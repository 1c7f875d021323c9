#include "selection/echo_kernels.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <type_traits>

#include "features/windows.hpp"
#include "operators/fractional_laplacian.hpp"
#include "selection/echoes.hpp"

namespace featinp::detail {
namespace {

/// A box with a centre and so many samples on each side of it.
Domain around_centre(const Domain& like, Place reach) {
  return like.with_sizes(Place::of([&](int i) { return 2 * reach[i] + 1; }));
}

/// How far any stencil reaches, but at least as far as keeps the torus's other copies away.
Place margin_for(const std::vector<Stencil>& stencils, Place reach) {
  return Place::of([&](int i) {
    int margin = std::min(reach[i] / (reach.z > 0 ? 8 : 2), 13);
    for (const Stencil& stencil : stencils) {
      const int origin = origin_of(stencil.window)[i];
      margin = std::max({margin, origin, sizes_of(stencil.window)[i] - 1 - origin});
    }
    return margin;
  });
}

/// Writes Σ weight · in(p + sign · offset) over the normalised stencil, for the samples p of a
/// smaller box with the same centre. Both are packed.
void correlate(const Stencil& stencil, int sign, const Domain& from, const double* in,
               const Domain& to, double* out) {
  const std::vector<double>& weights = stencil.weights;
  const double norm =
      std::sqrt(std::inner_product(weights.begin(), weights.end(), weights.begin(), 0.0));
  const int width = to.columns().size;
  for_rows(to.grid(), [&](int line) {
    double* sums = out + std::ptrdiff_t{line} * width;
    std::fill_n(sums, width, 0.0);
    const Place start = to.place_of(Site{line, 0});
    for_offsets(stencil.window, [&](std::size_t entry, Place offset) {
      const double weight = weights[entry] / norm;
      if (weight == 0.0) return;
      const double* source = in + from.position_of(Place::of([&](int i) {
        return start[i] + (from.sizes()[i] - to.sizes()[i]) / 2 + sign * offset[i];
      }));
      FEATINP_SIMD
      for (int x = 0; x < width; ++x) sums[x] += weight * source[x];
    });
  });
}

/// Of (L + shift)^power, packed. Mirroring makes the response to an impulse at the centre periodic,
/// so it is a true covariance.
std::vector<double> greens_function(const Domain& box, double power, double shift) {
  Plane<double> green(box.grid());
  green.row(green.height() / 2)[green.width() / 2] = 1.0;
  FractionalLaplacian(box, -power, shift).apply(green);
  std::vector<double> packed;
  for (int line = 0; line < green.height(); ++line)
    packed.insert(packed.end(), green.row(line), green.row(line) + green.width());
  return packed;
}

/// Kriging subtracts numbers as large as a sample's `variance`, and may leave as little as that of
/// the finest detail. Floats serve if three digits of that remain.
bool fits_floats(const Domain& domain, double power, double variance) {
  double largest_eigenvalue = 0.0;
  for (int i = domain.is_flat() ? 1 : 0; i < 3; ++i)
    largest_eigenvalue += 4 * domain.conductance(domain.axes()[i]);
  const double rounding = variance * std::numeric_limits<float>::epsilon() / 2;
  return rounding * std::pow(largest_eigenvalue, 2 * power) < 1e-3;
}

}  // namespace

EchoKernels::EchoKernels(const std::vector<Stencil>& stencils, const Domain& domain, double power,
                         Place reach, double range)
    : kinds_(static_cast<int>(stencils.size())),
      reach_(reach),
      table_(around_centre(domain, reach)),
      table_size_(table_.grid().pixels()) {
  const Place margin = margin_for(stencils, reach);
  const auto widened = [&](int times) {
    return around_centre(domain, Place::of([&](int i) { return reach[i] + times * margin[i]; }));
  };
  const double decay = 5.0 * power / range;
  const std::vector<double> green = greens_function(widened(2), 2.0 * power, decay * decay);
  if (!fits_floats(domain, power, green[green.size() / 2])) tables_ = std::vector<double>();

  std::vector<double> once(widened(1).grid().pixels());
  std::vector<double> twice(table_size_);
  const auto fill = [&](auto& tables) {
    const auto round = [](double product) {
      return static_cast<std::decay_t<decltype(tables[0])>>(product);
    };
    tables.resize(stencils.size() * stencils.size() * table_size_);
    const auto table_of = [&](int a, int b) { return &tables[(a * kinds_ + b) * table_size_]; };
    for (int b = 0; b < kinds_; ++b) {
      correlate(stencils[b], -1, widened(2), green.data(), widened(1), once.data());
      for (int a = 0; a <= b; ++a) {
        check_interrupt();
        correlate(stencils[a], 1, widened(1), once.data(), table_, twice.data());
        std::transform(twice.begin(), twice.end(), table_of(a, b), round);
        // The product of b with a is that of a with b at the opposite offset.
        if (a < b) std::reverse_copy(table_of(a, b), table_of(a, b) + table_size_, table_of(b, a));
      }
      priors_.push_back(tables[as_first({b, {}}) + as_second({b, {}})]);
    }
  };
  std::visit(fill, tables_);
}

std::shared_ptr<const EchoKernels> make_echo_kernels(Workbench& bench, int stride) {
  std::vector<Stencil> stencils;
  for (const Feature& feature : bench.features()) stencils.push_back(std::get<Stencil>(feature));
  const Domain& domain = bench.domain();
  const int first_axis = domain.is_flat() ? 1 : 0;
  double room = 1.0 / static_cast<double>(bench.points().size());
  for (int i = first_axis; i < 3; ++i) room *= domain.axes()[i].size * domain.axes()[i].spacing;
  const double apart = std::pow(room, 1.0 / (3 - first_axis));
  // There is a table for each pair of features. These limits keep them to about 0.7 GB.
  const int range = std::clamp(static_cast<int>(std::min(16 * apart, 200.0)), 32,
                               std::max(4000 / bench.kinds(), 32));
  // In a volume the same number of neighbours lie nearer.
  const double distance =
      domain.is_flat() ? range
                       : std::min(0.4 * range, 180 / std::cbrt(bench.kinds() * bench.kinds()));
  const Place reach = Place::of([&](int i) {
    return i < first_axis ? 0 : static_cast<int>(distance / domain.axes()[i].spacing) + 6 * stride;
  });
  return std::make_shared<const EchoKernels>(
      stencils, domain, std::clamp(bench.model().power, 1.0, 2.0), reach, range + 6 * stride);
}

}  // namespace featinp::detail
