#include "codec/passes.hpp"

namespace featinp::detail {

TurnedBox::TurnedBox(const Triple& box)
    : extents(box), strides{std::int64_t{box[1]} * box[2], box[2], 1} {
  constexpr int least_width = 16;
  for (const int axis : {1, 0}) {
    if (box[2] < least_width && box[axis] > box[swapped]) swapped = axis;
  }
  std::swap(extents[swapped], extents[2]);
  std::swap(strides[swapped], strides[2]);
}

Triple extents_at(const Triple& extents, const Triple& steps) {
  Triple counts{};
  for (int axis = 0; axis < 3; ++axis) counts[axis] = (extents[axis] - 1) / steps[axis] + 1;
  return counts;
}

Pass Pass::ending_with(const Triple& extents, Triple steps, int axis) {
  Triple fresh = extents_at(extents, steps);
  fresh[axis] /= 2;
  steps[axis] *= 2;
  return {axis, steps, extents_at(extents, steps), fresh};
}

WordRows Pass::fresh_rows(const WordRows& plane, Word* spare) const {
  if (axis == 2) return {spare, fresh};
  return plane.every(steps, axis == 0 ? steps[0] / 2 : 0, axis == 1 ? steps[1] / 2 : 0);
}

void Pass::merge(const WordRows& plane, const WordRows& fresh_rows) const {
  const WordRows rows = old_rows(plane);
  const int pairs = fresh[2];
  const int width = old[2];
  vectorized([&] {
    for (int z = 0; z < fresh[0]; ++z) {
      for (int y = 0; y < fresh[1]; ++y) {
        Word* odd = fresh_rows.row(z, y);
        if (axis != 2) {
          repeat_ends(odd, width);
          continue;
        }
        // From the end, so that nothing is overwritten before it has moved.
        constexpr int half = lanes / 2;
        Word* row = rows.row(z, y);
        for (std::ptrdiff_t x = round_up(width, half) - half; x >= 0; x -= half) {
          Word even[half];
          FEATINP_SIMD
          for (int i = 0; i < half; ++i) even[i] = row[x + i];
          FEATINP_SIMD
          for (int i = 0; i < half; ++i) {
            row[2 * (x + i)] = even[i];
            row[2 * (x + i) + 1] = odd[x + i];
          }
        }
        repeat_ends(row, width + pairs);
      }
    }
  });
}

void Pass::split(const WordRows& plane, const WordRows& fresh_rows) const {
  if (axis != 2) return;
  const WordRows rows = old_rows(plane);
  vectorized([&] {
    for (int z = 0; z < fresh[0]; ++z) {
      for (int y = 0; y < fresh[1]; ++y) {
        constexpr int half = lanes / 2;
        Word* row = rows.row(z, y);
        Word* odd = fresh_rows.row(z, y);
        for (std::ptrdiff_t x = 0, width = old[2]; x < width; x += half) {
          Word even[half];
          FEATINP_SIMD
          for (int i = 0; i < half; ++i) {
            even[i] = row[2 * (x + i)];
            odd[x + i] = row[2 * (x + i) + 1];
          }
          FEATINP_SIMD
          for (int i = 0; i < half; ++i) row[x + i] = even[i];
        }
      }
    }
  });
}

void Pass::mark_known(const TurnedBox& box, const std::uint8_t* unknown, int z, int y,
                      Word* out) const {
  const auto [per_slice, per_row, per_column] = box.strides;
  unknown +=
      per_slice * z * steps[0] + per_row * y * steps[1] + box.strides[axis] * (steps[axis] / 2);
  const std::int64_t stride = per_column * steps[2];
  for (int x = 0, width = fresh[2]; x < width; ++x)
    out[x] = unknown[x * stride] != 0 ? 0 : ~Word{0};
}

}  // namespace featinp::detail
