#include "factor/sparse_factor.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/noise.hpp"
#include "factor/tangle.hpp"

namespace featinp::detail {
namespace {

/// Beyond this degree, dense fronts are quicker than lists of links.
constexpr int most_degree_by_links = 16;

// Tall strips, since the rows on the cuts are left to one thread: 24 reaches at 512² pixels, and
// growing with the square root of the image's side.
std::vector<int> strips_of_pixels(Grid grid, const SparseRows& matrix) {
  int reach = 1;
  for (int node = 0; node < matrix.rows(); ++node) {
    check_interrupt_at(node);
    int last = node;
    for (const Entry entry : matrix[node]) last = std::max(last, entry.column);
    reach = std::max(reach, last / grid.width - node / grid.width + 1);
  }
  const double growth =
      std::max(1.0, std::sqrt(std::sqrt(static_cast<double>(grid.pixels()) / (512 * 512))));
  const Bands bands(grid, grid.height / static_cast<int>(growth * std::max(24 * reach, 32)));
  std::vector<int> starts;
  for (int band = 0; band <= bands.count(); ++band)
    starts.push_back(bands.start(band) * grid.width);
  return starts;
}

}  // namespace

SparseFactor::SparseFactor(const StripedMatrix& matrix, Reach reach) {
  {  // The graph is freed before the tangle needs its memory.
    StripElimination elimination(matrix,
                                 {std::vector<double>(matrix.starts.back(), 1.0 + shift), {}, {}},
                                 most_degree_by_links);
    if (reach == Reach::far) {
      elimination.eliminate_fronts();
    } else {
      elimination.eliminate_cuts();
    }
    if (!elimination.left().empty()) tangle_ = std::make_unique<Tangle>(elimination, matrix.starts);
    factor_ = std::move(elimination).finish();
  }
  if (!tangle_) return;
  tangle_->factorise();
  tangle_->write_inverse_pivots(factor_.inverse_pivots);
}

SparseFactor::SparseFactor(Grid grid, const SparseRows& matrix)
    : SparseFactor({strips_of_pixels(grid, matrix),
                    [&](int first, int last) { return edges_of(matrix, first, last); }},
                   Reach::far) {}

SparseFactor::SparseFactor(SparseFactor&&) noexcept = default;
SparseFactor& SparseFactor::operator=(SparseFactor&&) noexcept = default;
SparseFactor::~SparseFactor() = default;

// Pivots alone miss long chains of overlapping rows, so one step of inverse iteration joins them.
double SparseFactor::smallest_eigenvalue() {
  if (factor_.strips.empty()) return 1.0;
  std::vector<double> probe(factor_.inverse_pivots.size());
  for (std::size_t i = 0; i < probe.size(); ++i) probe[i] = 2.0 * uniform_noise(i) - 1.0;
  solve({probe.data(), 1}, /*rough=*/true);
  double largest = 1.0;
  for (std::size_t i = 0; i < probe.size(); ++i) {
    largest = std::max({largest, std::abs(probe[i]), factor_.inverse_pivots[i]});
  }
  return 1.0 / largest;
}

void SparseFactor::solve(Interleaved slots, bool rough) {
  factor_.forwards(slots);
  if (tangle_) tangle_->solve(slots, rough);
  factor_.divide(slots);
  if (tangle_) tangle_->write_solution(slots);
  factor_.backwards(slots);
}

}  // namespace featinp::detail
