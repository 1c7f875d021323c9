#include "selection/growing_cells.hpp"

#include <algorithm>
#include <array>
#include <type_traits>
#include <utility>

#include "selection/voronoi.hpp"

namespace featinp::detail {
namespace {

/// Of the squared steps along each axis.
std::array<float, 3> weights_of(const Domain& domain) {
  std::array<float, 3> weights{};
  for (int i = domain.is_flat() ? 1 : 0; i < 3; ++i)
    weights[i] = static_cast<float>(domain.axes()[i].spacing * domain.axes()[i].spacing);
  return weights;
}

float weighted_square(float weight, int steps) {
  return weight * static_cast<float>(steps) * static_cast<float>(steps);
}

/// Gives a new site its samples, in a box that grows around it. Its cell may be too thin to have a
/// sample in each layer, so the box follows those that are at most a `slack` farther from it than
/// from their own site. They include a digital line from the site to each sample of its cell.
class Claimant {
 public:
  Claimant(const Domain& domain, const Place* places, std::int32_t* labels)
      : places_(places),
        labels_(labels),
        domain_(domain),
        weights_(weights_of(domain_)),
        // The line is exact along one axis, which may be the finest.
        squared_slack_(weights_[0] + weights_[1] + weights_[2] - 1),
        ends_{domain_.slices().size, domain_.rows().size, (domain_.columns().size - 1) / run + 1} {}

  /// Asks for the labels next to a site, for which a claim would wait longer than it works.
  void prepare(Place site) const {
    constexpr int reach = 6;
    const std::int32_t* const centre = labels_ + domain_.position_of(site);
    for (std::ptrdiff_t y = -reach; y <= reach; ++y) {
      for (const int x : {-run, run}) prefetch(centre, y * domain_.columns().size + x);
    }
  }

  /// Returns false if it has had to stop, since the box would leave the lines [top, bottom).
  bool claim(Place site, int label, int top, int bottom) {
    site_ = site;
    label_ = label;
    Box box{{site.z, site.y, site.x / run}, {site.z, site.y, site.x / run}};
    near_ = {ends_, {-1, -1, -1}};
    visit(box);
    for (bool grown = true; std::exchange(grown, false);) {
      for (int face = 0; face < 6; ++face) {
        const int axis = face / 2;
        int& end = (face % 2 == 0 ? box.first : box.last)[axis];
        const int next = end + (face % 2 == 0 ? -1 : 1);
        if (end != (face % 2 == 0 ? near_.first : near_.last)[axis]) continue;
        if (next < 0 || next >= ends_[axis]) continue;
        Box layer = box;
        layer.first[axis] = layer.last[axis] = end = next;
        if (line_of(layer.first) < top || line_of(layer.last) >= bottom) return false;
        visit(layer);
        grown = true;
      }
    }
    return true;
  }

 private:
  /// Along the rows, a box counts in runs of so many samples, which fill a vector.
  static constexpr int run = 8;

  using Corner = std::array<int, 3>;

  struct Box {
    Corner first;
    Corner last;
  };

  [[nodiscard]] int line_of(Corner at) const { return domain_.line_of({at[0], at[1], 0}); }

  /// Claims among the samples from `start` on. Returns a bit for each that the box follows.
  template <class Count>
  [[nodiscard]] unsigned claim_run(Place start, Count count) const {
    std::int32_t* const labels = labels_ + domain_.position_of(start);
    const float of_line = weighted_square(weights_[0], start.z - site_.z) +
                          weighted_square(weights_[1], start.y - site_.y);
    const std::array<float, 3> weights = weights_;
    const float slack = squared_slack_;
    const int steps = start.x - site_.x;
    const std::int32_t label = label_;
    static constexpr unsigned bits[run] = {1, 2, 4, 8, 16, 32, 64, 128};
    unsigned followed[run] = {};
    // A stored map of distances would save these look-ups, but hardly any time.
    int slices[run];
    int rows[run];
    int columns[run];
    for (int i = 0; i < count; ++i) {
      const Place own = places_[labels[i]];
      slices[i] = own.z;
      rows[i] = own.y;
      columns[i] = own.x;
    }
    FEATINP_SIMD
    for (int i = 0; i < count; ++i) {
      const float before = weighted_square(weights[0], start.z - slices[i]) +
                           weighted_square(weights[1], start.y - rows[i]) +
                           weighted_square(weights[2], start.x + i - columns[i]);
      const float now = of_line + weighted_square(weights[2], steps + i);
      const float excess = now - before > slack ? now - before - slack : 0.0F;
      const unsigned bit = bits[i];
      const std::int32_t kept = labels[i];
      followed[i] = excess * excess <= 4 * slack * before ? bit : 0U;
      // Arithmetic, since a choice would become a masked store, which is slow.
      labels[i] = kept + (label - kept) * static_cast<int>(now < before);
    }
    unsigned all = 0;
    for (const unsigned bit : followed) all |= bit;
    return all;
  }

  void visit(const Box box) {
    for (int z = box.first[0]; z <= box.last[0]; ++z) {
      for (int y = box.first[1]; y <= box.last[1]; ++y) {
        for (int i = box.first[2]; i <= box.last[2]; ++i) {
          const int left = domain_.columns().size - i * run;
          const unsigned followed =
              left >= run ? claim_run({z, y, i * run}, std::integral_constant<int, run>())
                          : claim_run({z, y, i * run}, left);
          if (followed == 0) continue;
          const Box reached{{z, y, i + 1 - static_cast<int>(followed & 1U)},
                            {z, y, i - 1 + static_cast<int>(followed >> (run - 1U))}};
          for (int axis = 0; axis < 3; ++axis) {
            near_.first[axis] = std::min(near_.first[axis], reached.first[axis]);
            near_.last[axis] = std::max(near_.last[axis], reached.last[axis]);
          }
        }
      }
    }
  }

  const Place* places_;
  std::int32_t* labels_;
  const Domain domain_;
  std::array<float, 3> weights_;
  float squared_slack_;
  Corner ends_;
  Place site_{};
  std::int32_t label_ = 0;
  Box near_{};  ///< Reaches a face of the box if a sample on that face is followed.
};

}  // namespace

void add_cells(const Domain& domain, const std::int64_t* sites, int count,
               const std::vector<int>& added, std::int32_t* labels) {
  const Grid grid = domain.grid();
  const std::vector<Place> places = places_of(domain, sites, count);
  std::vector<std::int32_t> renumbered;
  renumbered.reserve(count);
  auto next = added.begin();
  for (int label = 0; label < count; ++label) {
    if (next != added.end() && *next == label) {
      ++next;
    } else {
      renumbered.push_back(label);
    }
  }
  const auto claim = [&](const std::vector<int>& some, int top, int bottom) {
    std::vector<int> rest;
    Claimant claimant(domain, places.data(), labels);
    vectorized([&] {
      for (std::size_t at = 0; at < some.size(); ++at) {
        check_interrupt();
        const int i = some[at];
        if (at + 1 < some.size()) claimant.prepare(places[some[at + 1]]);
        if (!claimant.claim(places[i], i, top, bottom)) rest.push_back(i);
      }
    });
    return rest;
  };
  // Each band takes its own sites, and the few that reach beyond it are finished last.
  const Bands bands(grid, 4);
  std::vector<std::vector<int>> unfinished(bands.count());
  parallel_for(bands.count(), [&](int band) {
    const int top = bands.start(band);
    const int bottom = bands.start(band + 1);
    std::int32_t* const first = labels + std::int64_t{top} * grid.width;
    std::transform(first, labels + std::int64_t{bottom} * grid.width, first,
                   [to = renumbered.data()](std::int32_t old) { return to[old]; });
    std::vector<int> own;
    for (const int i : added) {
      const int line = domain.line_of(places[i]);
      if (line >= top && line < bottom) own.push_back(i);
    }
    unfinished[band] = claim(own, top, bottom);
  });
  for (const std::vector<int>& some : unfinished) claim(some, 0, grid.height);
}

}  // namespace featinp::detail
