#include "operators/cell_matrix.hpp"

#include <algorithm>
#include <array>

namespace featinp::detail {
namespace {

/// Lines are taken in pieces of this length, whose fluxes stay on the stack.
constexpr int piece_of_line = 256;

Domain cells_of(const Domain& domain) {
  std::array<Axis, 3> axes = domain.axes();
  for (Axis& axis : axes) {
    axis.spacing = 1.0;
    if (axis.size > 1 && !axis.wraps()) ++axis.size;
  }
  return Domain(axes);
}

/// The three fine cells whose mean, with the weights 1, 2, 1, is coarse cell i.
template <class Real>
std::array<int, 3> finer_cells(const CellTensors<Real>& fine, const CellTensors<Real>& coarse,
                               int axis, int i) {
  if (fine.domain().axes()[axis].size == coarse.domain().axes()[axis].size) return {i, i, i};
  const Axis& cells = fine.cells().axes()[axis];
  return {cells.fold(2 * i - 1), cells.fold(2 * i), cells.fold(2 * i + 1)};
}

/// Across a mirrored border nothing flows, so that axis is an eigenvector of the cell's tensor.
bool is_across_border(const Axis& cells, int i) {
  return cells.border == Border::mirrored && (i == 0 || i == cells.size - 1);
}

}  // namespace

template <class Real>
CellTensors<Real>::CellTensors(const Domain& domain)
    : domain_(domain),
      cells_(cells_of(domain)),
      planes_(by_entry([&](int /*entry*/) { return Plane<Real>(cells_.grid()); }, Tensor<int>{})) {}

template <class Real>
void coarsen(const CellTensors<Real>& fine, CellTensors<Real>& coarse) {
  const Domain& cells = coarse.cells();
  const int width = cells.columns().size;
  for_rows(cells.grid(), [&](int index) {
    const int z = index / cells.rows().size;
    const int y = index % cells.rows().size;
    const std::array slices = finer_cells(fine, coarse, 0, z);
    const std::array rows = finer_cells(fine, coarse, 1, y);
    std::array<Tensor<const Real*>, 9> lines;
    for (int k = 0; k < 9; ++k) lines[k] = fine.line(slices[k / 3], rows[k % 3]);
    const auto mean = [](const auto& term) {
      return by_entry([](Real a, Real b, Real c) { return ((a + c) + 2 * b) / 4; }, term(0),
                      term(1), term(2));
    };
    const auto column = [&](int x) {
      return mean(
          [&](int i) { return mean([&](int j) { return tensor_at(lines[3 * i + j], x); }); });
    };
    const Tensor<Real*> out = coarse.line(index);
    for (int x = 0; x < width; ++x) {
      const std::array columns = finer_cells(fine, coarse, 2, x);
      Tensor<Real> tensor = mean([&](int i) { return column(columns[i]); });
      if (is_across_border(cells.slices(), z)) tensor.zy = tensor.zx = 0;
      if (is_across_border(cells.rows(), y)) tensor.zy = tensor.yx = 0;
      if (is_across_border(cells.columns(), x)) tensor.zx = tensor.yx = 0;
      set_tensor(out, x, tensor);
    }
  });
}

/// What the two cells on either side of a face give to its four samples.
template <class Real>
struct CellMatrix<Real>::Faces {
  using Line = std::array<Real, piece_of_line + lanes>;
  Line top_left, top_right, bottom_left, bottom_right;
};

template <class Real>
void CellMatrix<Real>::find_fluxes(const Plane<Real>& in, int z, int y, int start, int count,
                                   Faces& faces) const {
  const Domain& domain = tensors_->domain();
  const auto rows_of = [&](int deeper) {
    const auto row = [&](int at) {
      return in.row(domain.line_of(domain.fold({z + deeper, at, 0})));
    };
    return std::array{row(y - 1), row(y)};
  };
  const auto find = [energy = energy_, front = rows_of(-1), own = rows_of(0), back = rows_of(1),
                     before = tensors_->line(z, y), behind = tensors_->line(z + 1, y),
                     &faces](int i, int cell, int left, int right) {
    const auto samples = [&, level = own[0][left]](const auto& a, const auto& b) -> Cube<Real> {
      return {a[0][left] - level, a[0][right] - level, a[1][left] - level, a[1][right] - level,
              b[0][left] - level, b[0][right] - level, b[1][left] - level, b[1][right] - level};
    };
    const Cube<Real> first = energy.times(tensor_at(before, cell), samples(front, own));
    const Cube<Real> second = energy.times(tensor_at(behind, cell), samples(own, back));
    faces.top_left[i] = first[4] + second[0];
    faces.top_right[i] = first[5] + second[1];
    faces.bottom_left[i] = first[6] + second[2];
    faces.bottom_right[i] = first[7] + second[3];
  };
  // The vector loop runs into the padding, and the ends are then redone.
  const int padded = round_up(count, lanes);
  FEATINP_SIMD
  for (int i = 0; i < padded; ++i) find(i, start + i, start + i - 1, start + i);
  for (int i = start == 0 ? 0 : count; i <= count; i += count) {
    const int x = start + i;
    find(i, tensors_->cells().columns().fold(x), domain.columns().fold(x - 1),
         domain.columns().fold(x));
  }
}

template <class Real>
void CellMatrix<Real>::apply_rows(const Plane<Real>& in, int first, int last,
                                  Plane<Real>& out) const {
  const int height = tensors_->domain().rows().size;
  // The rows [top, bottom) of slice z, and so many columns from `start`.
  const auto apply_block = [&](int z, int top, int bottom, int start, int count) {
    Faces faces;
    for (int y = top; y <= bottom; ++y) {
      find_fluxes(in, z, y, start, count, faces);
      if (y > top) {
        Real* above = out.row(z * height + y - 1) + start;
        FEATINP_SIMD
        for (int x = 0; x < count; ++x) above[x] += faces.top_right[x] + faces.top_left[x + 1];
      }
      if (y == bottom) break;
      Real* below = out.row(z * height + y) + start;
      FEATINP_SIMD
      for (int x = 0; x < count; ++x) below[x] = faces.bottom_right[x] + faces.bottom_left[x + 1];
    }
  };
  vectorized([&] {
    for (int z = first / height; z * height < last; ++z) {
      for (int start = 0; start < in.width(); start += piece_of_line) {
        apply_block(z, std::max(first - z * height, 0), std::min(last - z * height, height), start,
                    std::min(piece_of_line, in.width() - start));
      }
    }
  });
}

template <class Real>
void CellMatrix<Real>::bound_row(int /*y*/, int width, Real* out) const {
  std::fill_n(out, width, 8 * energy_.bound());  // A sample lies in eight cells.
}

template void coarsen(const CellTensors<float>&, CellTensors<float>&);
template void coarsen(const CellTensors<double>&, CellTensors<double>&);
template class CellTensors<float>;
template class CellTensors<double>;
template class CellMatrix<float>;
template class CellMatrix<double>;

}  // namespace featinp::detail
