#include "features/gram_factor.hpp"

#include <algorithm>
#include <array>
#include <cstdint>
#include <utility>

#include "base/buckets.hpp"
#include "features/balance.hpp"

namespace featinp::detail {
namespace {

/// Inner products of patches. Few pairs and offsets make up most of them, so they are remembered.
class Products {
 public:
  explicit Products(const FeatureRows& rows) : rows_(rows), memory_(capacity) {}

  /// Of two patches, by index. The second starts so far from the first, in no earlier slice.
  double operator()(int first, int second, Place apart) {
    const std::uint64_t patches = pair(first, second);
    const std::uint64_t offset = pair(apart.y * most_slices + apart.z, apart.x);
    Known& known = memory_[(patches * 0x9E3779B97F4A7C15U + offset * 0xBF58476D1CE4E5B9U) >> shift];
    if (known.patches != patches || known.offset != offset) {
      known = {patches, offset, compute(rows_.patches()[first], rows_.patches()[second], apart)};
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
  static constexpr unsigned shift = 53;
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

/// The rows of A as the nodes of a graph. Two nodes are joined if their rows overlap. They are
/// numbered by the cell that holds their first corner. The cells lie side by side in *shelves*,
/// which are as tall as any row, so that a row's neighbours are in few ranges.
class GramFactor::Overlaps {
 public:
  explicit Overlaps(const FeatureRows& rows)
      : rows_(rows),
        cell_bits_(rows.largest().y > 2 ? 2 : 4),
        cells_per_shelf_((rows.grid().width >> cell_bits_) + 1),
        shelves_(shelves_of_lines(rows)),
        cells_(rows.size(), cell(shelves_.back(), 0),
               [&](int i) { return cell(shelves_[rows[i].top], rows[i].left); }),
        boxes_(rows.size()),
        work_(shelves_.back()) {
    const Bands bands({shelves_.back(), rows.grid().width * rows.largest().y}, 16);
    parallel_for(bands.count(), [&](int band) {
      for (int shelf = bands.start(band); shelf < bands.start(band + 1); ++shelf) fill(shelf);
    });
  }

  /// The row of each node.
  std::vector<int> release_order() && { return std::move(cells_.items); }

  /// The first node of each strip, and then the number of nodes.
  [[nodiscard]] std::vector<int> strips() const {
    // The rows on the cuts are left to one thread. A volume has too few slices for tall strips.
    const int reaches = rows_.domain().is_flat() ? 24 : 8;
    const int most = rows_.grid().height / rows_.tallest() / reaches;
    std::vector<int> starts =
        balanced_parts(work_, Bands(rows_.grid(), most).count(), shelves_[rows_.tallest()] + 1);
    for (int& start : starts) start = cells_.start[cell(start, 0)];
    return starts;
  }

  /// The edges from the nodes [first, last) to later ones.
  [[nodiscard]] Edges edges_from(int first, int last) const {
    Edges edges;
    edges.reserve(rows_.largest().product() > 1 ? std::size_t{3} * (last - first) : 0);
    Products product(rows_);
    constexpr int piece = 256;
    std::vector<Pair> pairs;
    for (int start = first; start < last; start += piece) {
      check_interrupt();
      std::size_t count = 0;
      for (int node = start; node < std::min(start + piece, last); ++node)
        count = append_overlaps(node, pairs, count);
      for (std::size_t i = 0; i < count; ++i) {
        const auto [node, other] = pairs[i];
        const Box& from = boxes_[node];
        const Box& to = boxes_[other];
        const Place apart{to.first.z - from.first.z, to.first.y - from.first.y,
                          to.first.x - from.first.x};
        const double value = product(from.patch, to.patch, apart);
        if (value != 0.0) edges.push_back({node, other, value});
      }
    }
    return edges;
  }

 private:
  using Pair = std::array<int, 2>;

  /// The samples that a row spans.
  struct Box {
    Place first;
    int bottom;  ///< The last row within a slice.
    int right;
    int patch;
  };

  /// For each line, and then their number.
  static std::vector<int> shelves_of_lines(const FeatureRows& rows) {
    std::vector<int> shelves;
    int shelf = -1;
    for (int z = 0; z < rows.domain().slices().size; ++z) {
      for (int y = 0; y < rows.domain().rows().size; ++y)
        shelves.push_back(y % rows.largest().y == 0 ? ++shelf : shelf);
    }
    shelves.push_back(shelf + 1);
    return shelves;
  }

  [[nodiscard]] std::size_t cell(int shelf, int x) const {
    return shelf * cells_per_shelf_ + (x >> cell_bits_);
  }

  void fill(int shelf) {
    std::int64_t work = 0;
    for (int node = cells_.start[cell(shelf, 0)]; node < cells_.start[cell(shelf + 1, 0)]; ++node) {
      const auto [top, left, index] = rows_[cells_.items[node]];
      const FeatureRows::Patch& patch = rows_.patches()[index];
      const Place first = rows_.domain().place_of(Site{top, left});
      boxes_[node] = {first, first.y + patch.height - 1, left + patch.width - 1, index};
      const std::int64_t crowd = cells_.start[cell(shelf, boxes_[node].right) + 1] - node;
      work += patch.lines() > 1 ? (1 + crowd) * (1 + crowd) : 2;
    }
    work_[shelf] = work;
  }

  /// Writes a node's pairs with later ones after the first `count`, and returns their end.
  std::size_t append_overlaps(int node, std::vector<Pair>& pairs, std::size_t count) const {
    const Box own = boxes_[node];
    const auto [z, y, x] = own.first;
    const int leftmost = std::max(x - rows_.largest().x + 1, 0);
    for (int slice = z; slice < z + rows_.patches()[own.patch].depth; ++slice) {
      // In a later slice, a later node may start on an earlier shelf.
      const int top = slice > z ? std::max(y - rows_.largest().y + 1, 0) : y;
      const int* const shelves = &shelves_[rows_.domain().line_of({slice, 0, 0})];
      for (int shelf = shelves[top]; shelf <= shelves[own.bottom]; ++shelf) {
        const int start = std::max(cells_.start[cell(shelf, leftmost)], node + 1);
        const int end = cells_.start[cell(shelf, own.right) + 1];
        if (const std::size_t most = count + std::max(end - start, 0); most > pairs.size())
          pairs.resize(2 * most);
        for (int other = start; other < end; ++other) {
          const Box& next = boxes_[other];
          const int least_room = (own.right - next.first.x) | (next.right - x) |
                                 (own.bottom - next.first.y) | (next.bottom - y);
          pairs[count] = {node, other};
          count += static_cast<std::size_t>(least_room >= 0);
        }
      }
    }
    return count;
  }

  const FeatureRows& rows_;
  int cell_bits_;  ///< A cell is 4 samples wide, or 16 on a low shelf.
  std::size_t cells_per_shelf_;
  std::vector<int> shelves_;
  Buckets cells_;
  std::vector<Box> boxes_;
  /// By shelf. Elimination takes about the square of the degrees.
  std::vector<std::int64_t> work_;
};

GramFactor::GramFactor(const FeatureRows& rows) : GramFactor(Overlaps(rows)) {}

GramFactor::GramFactor(Overlaps&& overlaps)
    : SparseFactor({overlaps.strips(),
                    [&](int first, int last) { return overlaps.edges_from(first, last); }},
                   Reach::near),
      row_of_slot_(std::move(overlaps).release_order()),
      slot_of_row_(row_of_slot_.size()) {
  for (int slot = 0; slot < static_cast<int>(row_of_slot_.size()); ++slot)
    slot_of_row_[row(slot)] = slot;
}

}  // namespace featinp::detail
