// The window around a pixel, folded into the domain.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <variant>

#include "base/domain.hpp"
#include "featinp/features.hpp"

namespace featinp::detail {

using NonlinearFeaturePtr = std::shared_ptr<const NonlinearFeature>;

/// The outer product of the taps along two or three axes, centred.
Stencil separable_stencil(const std::vector<double>& taps, int axes = 2);

inline Place sizes_of(const Window& window) {
  return {window.depth, window.height, window.width};
}

inline Place origin_of(const Window& window) {
  return {window.origin_z, window.origin_y, window.origin_x};
}

/// Calls visit(entry, its offset from the origin) on a window, in the order of its weights.
template <class Visit>
void for_offsets(const Window& window, const Visit& visit) {
  std::size_t entry = 0;
  for (int z = -window.origin_z; z < window.depth - window.origin_z; ++z) {
    for (int y = -window.origin_y; y < window.height - window.origin_y; ++y) {
      for (int x = -window.origin_x; x < window.width - window.origin_x; ++x)
        visit(entry++, Place{z, y, x});
    }
  }
}

/// Places fall into classes by how far a window there sticks out of the domain, so that all of one
/// class have the same folded weights.
class BorderClasses {
 public:
  BorderClasses(const Domain& domain, const Window& window)
      : origin_(origin_of(window)),
        counts_(Place::of([&](int i) { return std::min(sizes_of(window)[i], domain.sizes()[i]); })),
        spare_(Place::of([&](int i) { return domain.sizes()[i] - counts_[i]; })) {}

  /// Along each axis. A domain of this size has one place of each class.
  [[nodiscard]] Place counts() const { return counts_; }

  /// As a position in that domain.
  [[nodiscard]] std::size_t operator()(Place at) const {
    const auto along = [&](int i) -> std::size_t {
      return std::max(std::min(at[i], origin_[i]), at[i] - spare_[i]);
    };
    return (along(0) * counts_.y + along(1)) * counts_.x + along(2);
  }

 private:
  Place origin_;
  Place counts_;
  Place spare_;  ///< How much larger the domain is than the window.
};

inline Window window_of(const Feature& feature) {
  const auto* stencil = std::get_if<Stencil>(&feature);
  return stencil != nullptr ? stencil->window : std::get<NonlinearFeaturePtr>(feature)->window();
}

/// Calls visit(entry, line, x) for each entry of the window at `position`, in row-major order.
template <class Visit>
void visit_window(const Domain& domain, const Window& window, std::int64_t position,
                  const Visit& visit) {
  const Place at = domain.place_of(position);
  std::size_t entry = 0;
  for (int k = 0; k < window.depth; ++k) {
    for (int i = 0; i < window.height; ++i) {
      const int line =
          domain.line_of(domain.fold({at.z + k - window.origin_z, at.y + i - window.origin_y, 0}));
      for (int j = 0; j < window.width; ++j)
        visit(entry++, line, domain.columns().fold(at.x + j - window.origin_x));
    }
  }
}

}  // namespace featinp::detail
