#include "features/gram_factor.hpp"

#include <algorithm>
#include <cstdint>

#include "base/buckets.hpp"

namespace featinp::detail {
namespace {

/// Inner products of patches. Few pairs and offsets make up most of them, so they are remembered.
class Products {
 public:
  explicit Products(const FeatureRows& rows) : rows_(rows), memory_(capacity) {}

  /// `lower` starts so many slices `deeper` than `upper`, which must not be negative.
  double operator()(const FeatureRows::Row& upper, const FeatureRows::Row& lower, int deeper) {
    const int down = lower.top - upper.top - deeper * rows_.domain().rows().size;
    const int right = lower.left - upper.left;
    const std::uint64_t patches = pair(upper.patch, lower.patch);
    const std::uint64_t offset = pair(down * most_slices + deeper, right);
    Known& known = memory_[(patches * 0x9E3779B97F4A7C15U + offset * 0xBF58476D1CE4E5B9U) >> shift];
    if (known.patches != patches || known.offset != offset) {
      known = {patches, offset,
               compute(rows_.patches()[upper.patch], rows_.patches()[lower.patch],
                       {deeper, down, right})};
    }
    return known.product;
  }

 private:
  struct Known {
    std::uint64_t patches = ~std::uint64_t{0};
    std::uint64_t offset = 0;
    double product = 0.0;
  };

  static constexpr int most_slices = 256;
  static constexpr unsigned shift = 54;
  static constexpr std::size_t capacity = std::size_t{1} << (64 - shift);

  static std::uint64_t pair(int high, int low) {
    return std::uint64_t{static_cast<std::uint32_t>(high)} << 32U | static_cast<std::uint32_t>(low);
  }

  [[nodiscard]] double compute(const FeatureRows::Patch& a, const FeatureRows::Patch& b,
                               Place offset) const {
    const std::vector<double>& weights = rows_.weights();
    double sum = 0.0;
    for (int z = offset.z; z < std::min(a.depth, offset.z + b.depth); ++z) {
      for (int y = std::max(offset.y, 0); y < std::min(a.height, offset.y + b.height); ++y) {
        const int in_a = a.offset + (z * a.height + y) * a.pitch;
        const int in_b = b.offset + ((z - offset.z) * b.height + y - offset.y) * b.pitch - offset.x;
        for (int x = std::max(offset.x, 0); x < std::min(a.width, offset.x + b.width); ++x)
          sum += weights[in_a + x] * weights[in_b + x];
      }
    }
    return sum;
  }

  const FeatureRows& rows_;
  std::vector<Known> memory_;
};

}  // namespace

/// The rows of A as the nodes of a graph, numbered by the cell of 1×8 pixels that holds their top
/// left corner. Two nodes are joined if their rows overlap.
class GramFactor::Overlaps {
 public:
  explicit Overlaps(const FeatureRows& rows)
      : rows_(rows),
        cells_per_line_(rows.grid().width / cell_width + 1),
        cells_(rows.size(), cell(rows.grid().height, 0),
               [&](int i) { return cell(rows[i].top, rows[i].left); }) {
    sorted_.reserve(cells_.items.size());
    for (const int i : cells_.items) sorted_.push_back(rows[i]);
  }

  [[nodiscard]] int row_of(int node) const { return cells_.items[node]; }

  /// The first node of each strip, and then the number of nodes.
  [[nodiscard]] std::vector<int> strips() const {
    // The rows on the cuts are left to one thread. A volume has too few slices for tall strips.
    const int reaches = rows_.domain().is_flat() ? 24 : 8;
    const int most = rows_.grid().height / rows_.tallest() / reaches;
    std::vector<int> starts = rows_.balanced_bands(Bands(rows_.grid(), most).count());
    for (int& start : starts) start = cells_.start[cell(start, 0)];
    return starts;
  }

  /// The edges from the nodes [first, last) to later ones.
  [[nodiscard]] Edges edges_from(int first, int last) const {
    Edges edges;
    Products product(rows_);
    const Domain& domain = rows_.domain();
    for (int node = first; node < last; ++node) {
      check_interrupt_at(node, 256);
      const FeatureRows::Row& row = sorted_[node];
      const FeatureRows::Patch& patch = rows_.patches()[row.patch];
      const int leftmost = std::max(row.left - rows_.largest().x + 1, 0);
      const int rightmost = row.left + patch.width - 1;
      const Place corner = domain.place_of(Site{row.top, 0});
      for (int deeper = 0; deeper < patch.depth; ++deeper) {
        // In a later slice, a later node may start in an earlier row.
        const int top = deeper > 0 ? std::max(corner.y - rows_.largest().y + 1, 0) : corner.y;
        for (int y = top; y < corner.y + patch.height; ++y) {
          const int line = domain.line_of({corner.z + deeper, y, 0});
          const int end = cells_.start[cell(line, rightmost) + 1];
          for (int other = std::max(cells_.start[cell(line, leftmost)], node + 1); other < end;
               ++other) {
            const FeatureRows::Row& lower = sorted_[other];
            if (lower.left < leftmost || lower.left > rightmost) continue;
            const double value = product(row, lower, deeper);
            if (value != 0.0) edges.push_back({node, other, value});
          }
        }
      }
    }
    return edges;
  }

 private:
  static constexpr unsigned cell_width = 8;

  [[nodiscard]] std::size_t cell(int y, int x) const {
    return y * cells_per_line_ + static_cast<unsigned>(x) / cell_width;
  }

  const FeatureRows& rows_;
  std::size_t cells_per_line_;
  Buckets cells_;
  std::vector<FeatureRows::Row> sorted_;
};

GramFactor::GramFactor(const FeatureRows& rows) : GramFactor(Overlaps(rows), rows.size()) {}

GramFactor::GramFactor(const Overlaps& overlaps, int size)
    : SparseFactor({overlaps.strips(),
                    [&](int first, int last) { return overlaps.edges_from(first, last); }},
                   Reach::near),
      slot_of_row_(size) {
  for (int node = 0; node < size; ++node) slot_of_row_[overlaps.row_of(node)] = node;
}

}  // namespace featinp::detail
