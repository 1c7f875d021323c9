// The samples that a problem lives on: how many, how far apart, and what lies beyond the border.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

#include "base/grid.hpp"

namespace featinp::detail {

enum class Border : std::uint8_t { mirrored, periodic };

struct Axis {
  int size = 1;
  double spacing = 1.0;
  Border border = Border::mirrored;

  /// Whether a link joins the last sample with the first.
  [[nodiscard]] bool wraps() const { return border == Border::periodic && size > 1; }

  /// The sample in [0, size) that any index stands for.
  [[nodiscard]] int fold(int index) const {
    if (index >= 0 && index < size) return index;
    const int period = border == Border::mirrored ? 2 * size : size;
    int folded = index < 0 ? index + period : index;
    if (folded < 0 || folded >= period) folded = (folded % period + period) % period;
    return folded < size ? folded : period - 1 - folded;
  }
};

/// A sample's place in storage. Slices lie below each other, so a *line* is a row of some slice.
struct Site {
  int line;
  int x;
};

/// A slice, a row and a column, or a number of each.
struct Place {
  int z;
  int y;
  int x;

  [[nodiscard]] int operator[](int axis) const { return std::array{z, y, x}[axis]; }
  [[nodiscard]] std::int64_t product() const { return std::int64_t{z} * y * x; }

  /// The place of number(0), number(1) and number(2).
  template <class Number>
  static Place of(const Number& number) {
    return {number(0), number(1), number(2)};
  }
};

/// Three axes: slices, rows and columns. An image has one slice.
class Domain {
 public:
  /// Only the ratios of the spacings matter, so the finest becomes 1.
  explicit Domain(const std::array<Axis, 3>& axes);

  /// An image with square pixels and mirrored borders.
  explicit Domain(Grid image) : axes_{Axis{}, Axis{image.height}, Axis{image.width}} {}

  [[nodiscard]] const std::array<Axis, 3>& axes() const { return axes_; }
  [[nodiscard]] const Axis& slices() const { return axes_[0]; }
  [[nodiscard]] const Axis& rows() const { return axes_[1]; }
  [[nodiscard]] const Axis& columns() const { return axes_[2]; }

  /// Of the planes that hold it.
  [[nodiscard]] Grid grid() const { return {slices().size * rows().size, columns().size}; }

  [[nodiscard]] Place sizes() const { return {slices().size, rows().size, columns().size}; }

  [[nodiscard]] bool contains(Place at) const {
    return std::min({at.z, at.y, at.x}) >= 0 && at.z < slices().size && at.y < rows().size &&
           at.x < columns().size;
  }

  /// A *position* counts the samples in the order of storage.
  [[nodiscard]] std::int64_t position_of(Place at) const {
    return std::int64_t{line_of(at)} * columns().size + at.x;
  }
  [[nodiscard]] int line_of(Place at) const { return at.z * rows().size + at.y; }
  [[nodiscard]] Place place_of(Site at) const {
    if (is_flat()) return {0, at.line, at.x};
    return {at.line / rows().size, at.line % rows().size, at.x};
  }
  [[nodiscard]] Place place_of(std::int64_t position) const {
    return place_of(Site{static_cast<int>(position / columns().size),
                         static_cast<int>(position % columns().size)});
  }

  [[nodiscard]] Place fold(Place at) const {
    return {slices().fold(at.z), rows().fold(at.y), columns().fold(at.x)};
  }

  [[nodiscard]] bool is_flat() const { return slices().size == 1; }
  [[nodiscard]] bool has_square_pixels() const {
    return is_flat() && rows().spacing == columns().spacing;
  }

  /// Whether it has one slice and mirrored borders, so that a box of it is a domain too.
  [[nodiscard]] bool can_be_cropped() const {
    return is_flat() && rows().border == Border::mirrored && columns().border == Border::mirrored;
  }

  /// Whether it is an image with square pixels and mirrored borders.
  [[nodiscard]] bool is_plain() const { return can_be_cropped() && has_square_pixels(); }

  /// With the same slices, spacings and borders, stored in another grid.
  [[nodiscard]] Domain resized(Grid grid) const;
  [[nodiscard]] Domain with_sizes(Place sizes) const;

  /// How many samples of the finest multigrid level one of these stands for.
  [[nodiscard]] double cell_volume() const { return cell_volume_; }

  /// What a unit diffusivity conducts between two neighbours along an axis: area over distance.
  [[nodiscard]] double conductance(const Axis& axis) const {
    return cell_volume_ / (axis.spacing * axis.spacing);
  }

  /// The line so many slices and rows from another, folded into the domain.
  [[nodiscard]] int line_at(int line, int deeper, int down) const {
    if (is_flat()) return rows().fold(line + down);
    return slices().fold(line / rows().size + deeper) * rows().size +
           rows().fold(line % rows().size + down);
  }

  /// Calls visit(axis, neighbour) on the samples before and after a site along each axis. There
  /// is none across a mirrored border.
  template <class Visit>
  void for_neighbours(Site at, const Visit& visit) const {
    const auto unless_itself = [&](const Axis& axis, Site other) {
      if (other.line != at.line || other.x != at.x) visit(axis, other);
    };
    for (const int step : {-1, 1}) unless_itself(slices(), {line_at(at.line, step, 0), at.x});
    for (const int step : {-1, 1}) unless_itself(rows(), {line_at(at.line, 0, step), at.x});
    for (const int step : {-1, 1}) unless_itself(columns(), {at.line, columns().fold(at.x + step)});
  }

  /// This domain and ever coarser ones, down to a single cell.
  [[nodiscard]] std::vector<Domain> multigrid_levels() const;

 private:
  std::array<Axis, 3> axes_;
  double cell_volume_ = 1.0;
};

/// Turns positions into places. It divides only when the line changes, which is seldom if they
/// ascend.
class PlaceFinder {
 public:
  explicit PlaceFinder(const Domain& domain) : domain_(domain) {}

  Place operator()(std::int64_t position) {
    const std::int64_t x = position - start_;
    if (x >= 0 && x < domain_.columns().size) return {line_.z, line_.y, static_cast<int>(x)};
    line_ = domain_.place_of(position);
    start_ = position - line_.x;
    return line_;
  }

 private:
  const Domain& domain_;
  Place line_{};
  std::int64_t start_ = 0;
};

/// Of a tall image whose rows make so many slices. Throws std::invalid_argument if they do not.
Domain domain_of(const Shape& shape, int slices, const std::array<double, 3>& spacing,
                 const std::array<bool, 3>& wrap = {});

}  // namespace featinp::detail
