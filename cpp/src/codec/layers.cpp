// All weights and limits are those of docs/fip-layers.md.
#include "codec/layers.hpp"

#include <cmath>
#include <optional>
#include <utility>

#include "base/domain.hpp"

namespace featinp::detail {

/// A known site that enters the interpolation of another. With internal linkage, GCC would warn of
/// the lambda that holds it.
struct WeightedOffset {  // NOLINT(misc-use-internal-linkage)
  Site offset;
  double weight;
};

namespace {

// The weights of the nearer and the farther pair of neighbours along a line.
constexpr double linear_near = 0.5;
constexpr double cubic_near = 9.0 / 16;
constexpr double cubic_far = -1.0 / 16;

constexpr double tension = 0.02;
constexpr int search_radius = 7;  // For the sources of a fit, in links.

/// Calls visit(site, steps) on what links lead to from `start`, the nearest first, while that
/// returns true. It stays within `radius` sites of `centre`.
template <class Visit>
void explore(const Links& links, Site start, Site centre, int radius, const Visit& visit) {
  constexpr int side = 2 * search_radius + 1;
  std::array<bool, std::size_t{side} * side> seen{};
  std::array<std::pair<Site, int>, std::size_t{side} * side> queue;
  int size = 0;
  const auto offer = [&](bool linked, Site site, int steps) {
    const int dy = site.line - centre.line;
    const int dx = site.x - centre.x;
    if (!linked || std::abs(dy) > radius || std::abs(dx) > radius) return;
    if (!std::exchange(seen[(dy + side / 2) * side + dx + side / 2], true))
      queue[size++] = {site, steps};
  };
  offer(true, start, 0);
  for (int next = 0; next < size && visit(queue[next].first, queue[next].second); ++next) {
    const auto [y, x] = queue[next].first;
    const int steps = queue[next].second + 1;
    offer(links.has(y, x - 1, Links::east), {y, x - 1}, steps);
    offer(links.has(y, x, Links::east), {y, x + 1}, steps);
    offer(links.has(y - 1, x, Links::south), {y - 1, x}, steps);
    offer(links.has(y, x, Links::south), {y + 1, x}, steps);
  }
}

/// The links among the sites of every other row and column. Two of these are linked if a path joins
/// them within the 3×3 sites around their middle.
Links coarser(const Links& fine) {
  const Grid grid = lattice_of(fine.grid, 2);
  Links coarse(grid, Flags(grid.pixels()));
  for (int y = 0; y < fine.grid.height; y += 2) {
    for (int x = 0; x < fine.grid.width; x += 2) {
      const auto joined = [&](int dy, int dx, std::uint8_t flag) {
        bool found = fine.has(y, x, flag) && fine.has(y + dy, x + dx, flag);
        if (found || !fine.has(y + 2 * dy, x + 2 * dx, Links::present)) return found ? flag : 0;
        explore(fine, {y, x}, {y + dy, x + dx}, 1, [&](Site site, int /*steps*/) {
          found = site.line == y + 2 * dy && site.x == x + 2 * dx;
          return !found;
        });
        return found ? flag : 0;
      };
      coarse.at(y / 2, x / 2) =
          fine.has(y, x, Links::present)
              ? Links::present | joined(0, 1, Links::east) | joined(1, 0, Links::south)
              : 0;
    }
  }
  return coarse;
}

/// Turns the sources' importances into the weights with which the best plane through them gives its
/// value at the origin. A slight tension keeps that plane level where they leave it free.
void fit_plane(std::vector<WeightedOffset>& sources) {
  double total = 0.0;
  double mean_y = 0.0;
  double mean_x = 0.0;
  for (const WeightedOffset& source : sources) {
    total += source.weight;
    mean_y += source.weight * source.offset.line;
    mean_x += source.weight * source.offset.x;
  }
  mean_y /= total;
  mean_x /= total;
  double yy = tension;
  double xx = yy;
  double yx = 0.0;
  for (WeightedOffset& source : sources) {
    source.weight /= total;
    const double y = source.offset.line - mean_y;
    const double x = source.offset.x - mean_x;
    yy += source.weight * y * y;
    yx += source.weight * y * x;
    xx += source.weight * x * x;
  }
  const double determinant = yy * xx - yx * yx;
  const double lean_y = (xx * mean_y - yx * mean_x) / determinant;
  const double lean_x = (yy * mean_x - yx * mean_y) / determinant;
  for (WeightedOffset& source : sources) {
    source.weight *=
        1 - lean_y * (source.offset.line - mean_y) - lean_x * (source.offset.x - mean_x);
  }
}

}  // namespace

/// Works out one pass within a slice, on the links of its level.
class Layers::Planner {
 public:
  Planner(Layers& layers, const Links& links, std::int64_t origin, Way way, int spacing)
      : layers_(layers),
        links_(links),
        origin_(origin),
        pass_{way, spacing, {}},
        down_(way == Way::across ? 0 : 1) {}

  Pass run() && {
    const int slot = slot_of(pass_.way);
    for_new_sites([&](Site site) { layers_.reach_[origin_ + pixel(site)][slot] = reach(site); });
    if (slot == 0) {
      for_new_sites([&](Site site) {
        if (is_irregular(site)) pass_.fits.push_back(fit(site));
      });
    }
    return std::move(pass_);
  }

 private:
  [[nodiscard]] std::int64_t pixel(Site site) const {
    return (std::int64_t{site.line} * layers_.grid_.width + site.x) * pass_.spacing;
  }

  [[nodiscard]] bool is_irregular(Site site) const {
    return layers_.is_irregular(origin_ + pixel(site));
  }

  template <class Visit>
  void for_new_sites(const Visit& visit) const {
    for (int y = down_; y < links_.grid.height; y += 1 + down_) {
      check_interrupt_at(y / 2, 32);
      for (int x = pass_.way == Way::down ? 0 : 1; x < links_.grid.width; x += 2) {
        if (links_.has(y, x, Links::present)) visit(Site{y, x});
      }
    }
  }

  [[nodiscard]] Reach reach(Site site) const {
    const auto along = [&](int i) { return Site{site.line + i * down_, site.x + i * (1 - down_)}; };
    // No link leads out of the grid, so each is asked for only after those nearer to the site.
    const std::int64_t step = down_ != 0 ? links_.grid.width : 1;
    const std::uint8_t* const flags =
        &links_.flags[std::int64_t{site.line} * links_.grid.width + site.x];
    const std::uint8_t link = down_ != 0 ? Links::south : Links::east;
    const auto linked = [&](int i) { return (flags[i * step] & link) != 0; };
    // An irregular pixel's detail is not like its neighbours'.
    const auto usable = [&](int i) {
      return pass_.way != Way::down_details || !is_irregular(along(i));
    };
    if (!(linked(-1) && linked(0) && usable(-1) && usable(0) && usable(1))) return Reach::none;
    const bool far = (down_ != 0 ? site.line : site.x) >= 3 && linked(-3) && linked(-2) &&
                     linked(1) && linked(2) && usable(-3) && usable(3);
    return far ? Reach::two : Reach::one;
  }

  [[nodiscard]] bool is_old(Site site) const {
    return site.x % 2 == 0 && (down_ == 0 || site.line % 2 == 0);
  }

  /// Whether it is new in this pass, and known before `other`.
  [[nodiscard]] bool precedes(Site site, Site other) const {
    const bool is_new = down_ == 0 || site.x % 2 == 0;
    return is_new && (!is_irregular(site) || pixel(site) < pixel(other));
  }

  [[nodiscard]] Fit fit(Site site) const {
    constexpr std::size_t enough = 6;
    std::vector<WeightedOffset> sources;
    std::optional<Site> earlier;
    int last_steps = search_radius;
    explore(links_, site, site, search_radius, [&](Site other, int steps) {
      if (steps > last_steps) return false;
      if (is_old(other)) {
        sources.push_back(
            {{other.line - site.line, other.x - site.x}, 1.0 / (steps * steps * steps)});
        if (sources.size() >= enough) last_steps = steps;
      } else if (!earlier && steps > 0 && precedes(other, site)) {
        earlier = other;
      }
      return true;
    });
    Fit result{pixel(site), {}, 0.0};
    if (sources.empty()) {
      // Cracks enclose it with no old site. It copies an earlier new one, or else its neighbour
      // across the crack.
      const Site leader = earlier.value_or(Site{site.line - down_, site.x - (1 - down_)});
      if (links_.has(leader.line, leader.x, Links::present))
        result.taps.push_back({pixel(leader), 1.0});
      return result;
    }
    fit_plane(sources);
    double squares = 0.0;
    for (const auto [offset, weight] : sources) {
      result.taps.push_back({pixel({site.line + offset.line, site.x + offset.x}), weight});
      squares += weight * weight;
    }
    result.feedback = 0.75 / (1.5 + squares);
    return result;
  }

  Layers& layers_;
  const Links& links_;
  std::int64_t origin_;
  Pass pass_;
  int down_;
};

Layers::Layers(const Links& links, bool joined)
    : grid_(links.slice_grid()), slices_(links.slices), reach_(pixels()), scales_(pixels()) {
  const auto start = [&](int slice) { return links.flags.begin() + slice * grid_.pixels(); };
  for (int first = 0, last = 1; first < slices_; first = last++) {
    check_interrupt_at(runs_.size(), 256);
    while (last < slices_ && std::equal(start(first), start(first + 1), start(last))) ++last;
    plan_run(Links(grid_, Flags(start(first), start(first + 1))), first, last);
  }
  for (int spacing = 1; joined && spacing < slices_; spacing *= 2) plan_through(spacing);
  for (double& scale : scales_) scale = std::sqrt(scale);
}

void Layers::plan_run(Links links, int first, int last) {
  const std::int64_t size = grid_.pixels();
  const std::int64_t origin = first * size;
  for (std::int64_t i = 0; i < size; ++i) scales_[origin + i] = links.flags[i] & Links::present;
  Run& run = runs_.emplace_back(Run{first, last, {}});
  for (int spacing = 1; links.grid.pixels() > 1; spacing *= 2, links = coarser(links)) {
    for (const Way way : {Way::across, Way::down, Way::down_details}) {
      run.passes.push_back(Planner(*this, links, origin, way, spacing).run());
      weigh(run.passes.back(), origin);
    }
  }
  for (int slice = first + 1; slice < last; ++slice) {
    std::copy_n(&reach_[origin], size, &reach_[slice * size]);
    std::copy_n(&scales_[origin], size, &scales_[slice * size]);
  }
}

void Layers::plan_through(int spacing) {
  const std::int64_t step = spacing * grid_.pixels();
  const std::int64_t end = pixels();
  for (std::int64_t first = step; first < end; first += 2 * step) {
    for (std::int64_t pixel = first; pixel < first + grid_.pixels(); ++pixel) {
      if (!is_present(pixel)) continue;
      const auto alike = [&](int i) {
        const std::int64_t other = pixel + i * step;
        return other >= 0 && other < end && is_present(other) &&
               is_irregular(other) == is_irregular(pixel);
      };
      Reach& reach = reach_[pixel][slot_of(Way::through)];
      if (alike(-1) && alike(1)) {
        reach = alike(-3) && alike(3) ? Reach::two : Reach::one;
      } else if (alike(-1) || alike(1)) {
        reach = alike(-1) ? Reach::before : Reach::after;
      }
    }
  }
  weigh(through_.emplace_back(Pass{Way::through, spacing, {}}), 0);
}

template <class Visit>
void Layers::for_regular(const Pass& pass, std::int64_t origin, const Visit& visit) const {
  const std::int64_t spacing = pass.spacing;
  const bool across = pass.way == Way::across;
  const bool through = pass.way == Way::through;
  const int slot = slot_of(pass.way);
  // Through the slices, each slice counts as one long row.
  const std::int64_t width = through ? grid_.pixels() : grid_.width;
  const std::int64_t height = through ? slices_ : grid_.height;
  const std::int64_t step = across ? spacing : spacing * width;
  const std::int64_t first_x = through || pass.way == Way::down ? 0 : spacing;
  for (std::int64_t y = across ? 0 : spacing; y < height; y += across ? spacing : 2 * spacing) {
    for (std::int64_t x = first_x; x < width; x += through ? 1 : 2 * spacing) {
      const std::int64_t pixel = origin + y * width + x;
      const Reach reach = reach_[pixel][slot];
      if (reach == Reach::two) {
        visit(pixel, -step, step, true);
      } else if (reach != Reach::none) {
        visit(pixel, reach == Reach::after ? step : -step, reach == Reach::before ? -step : step,
              false);
      }
    }
  }
}

// `scales_` holds the squared norm of what a change of each pixel does to the image. An old pixel
// inherits from the new ones that it helps to interpolate.
void Layers::weigh(const Pass& pass, std::int64_t origin) {
  const double inherited = pass.spacing == 1 ? 0.64 : 0.96;
  double* const slice = &scales_[origin];
  for (auto fit = pass.fits.rbegin(); fit != pass.fits.rend(); ++fit) {
    double total = 0.0;
    for (const Tap tap : fit->taps) total += std::max(tap.weight, 0.0);
    for (const Tap tap : fit->taps) {
      slice[tap.pixel] += inherited * slice[fit->pixel] * std::max(tap.weight, 0.0) / total;
    }
    if (fit->feedback > 0) slice[fit->pixel] *= 0.7;
  }
  for_regular(pass, origin, [&](std::int64_t pixel, auto before, auto after, bool /*cubic*/) {
    scales_[pixel + before] += inherited * scales_[pixel] / 2;
    scales_[pixel + after] += inherited * scales_[pixel] / 2;
    scales_[pixel] *= 0.66;
  });
}

/// Adds the interpolation if `sign` is 1, and takes it away if that is -1.
void Layers::predict(const Pass& pass, std::int64_t origin, double sign, double* plane) const {
  const auto by_fit = [&, slice = plane + origin](const Fit& fit) {
    double sum = 0.0;
    for (const Tap tap : fit.taps) sum += tap.weight * slice[tap.pixel];
    slice[fit.pixel] += sign * sum;
  };
  if (sign < 0) std::for_each(pass.fits.rbegin(), pass.fits.rend(), by_fit);
  for_regular(pass, origin, [&](std::int64_t pixel, auto before, auto after, bool cubic) {
    double* u = plane + pixel;
    double sum = (cubic ? cubic_near : linear_near) * (u[before] + u[after]);
    if (cubic) sum += cubic_far * (u[3 * before] + u[3 * after]);
    *u += sign * sum;
  });
  if (sign > 0) std::for_each(pass.fits.begin(), pass.fits.end(), by_fit);
}

void Layers::update(const Pass& pass, std::int64_t origin, double sign, double* plane) const {
  for_regular(pass, origin, [&](std::int64_t pixel, auto before, auto after, bool cubic) {
    double* u = plane + pixel;
    const double half = sign * *u / 2;
    if (half == 0) return;
    for (const auto offset : {before, after}) {
      u[offset] += (cubic ? cubic_near : linear_near) * half;
      if (cubic) u[3 * offset] += cubic_far * half;
    }
  });
  double* const slice = plane + origin;
  for (const Fit& fit : pass.fits) {
    const double share = sign * fit.feedback * slice[fit.pixel];
    for (const Tap tap : fit.taps) slice[tap.pixel] += tap.weight * share;
  }
}

void Layers::analyse(double* plane) const {
  const auto apply = [&](const std::vector<Pass>& passes, std::int64_t origin) {
    for (const Pass& pass : passes) {
      predict(pass, origin, -1, plane);
      update(pass, origin, 1, plane);
    }
  };
  for (const Run& run : runs_) {
    for (int slice = run.first; slice < run.last; ++slice)
      apply(run.passes, slice * grid_.pixels());
  }
  apply(through_, 0);
  for (std::size_t i = 0; i < scales_.size(); ++i)
    plane[i] = scales_[i] > 0 ? plane[i] * scales_[i] : 0;
}

void Layers::synthesise(double* plane) const {
  for (std::size_t i = 0; i < scales_.size(); ++i)
    plane[i] = scales_[i] > 0 ? plane[i] / scales_[i] : 0;
  const auto undo = [&](const std::vector<Pass>& passes, std::int64_t origin) {
    for (auto pass = passes.rbegin(); pass != passes.rend(); ++pass) {
      check_interrupt();
      update(*pass, origin, -1, plane);
      predict(*pass, origin, 1, plane);
    }
  };
  undo(through_, 0);
  for (const Run& run : runs_) {
    for (int slice = run.first; slice < run.last; ++slice) undo(run.passes, slice * grid_.pixels());
  }
}

}  // namespace featinp::detail
