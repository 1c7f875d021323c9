// The passes of a red-black cycle over one level.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <type_traits>

#include "base/pack.hpp"
#include "base/plane.hpp"
#include "linear/transfer.hpp"

namespace featinp::detail {

inline constexpr int red = 0;
inline constexpr int black = 1;

/// 0 if the pixels of this colour in row y are the even columns, else 1.
inline int phase(int colour, int y) {
  return (y + colour) & 1;
}

/// With K the Laplacian of the links and w the screening, one field solves (K + w) u = f. Two solve
///
///     w u + K v = f,    K u - v = g,
///
/// which for g = 0 is (K² + w) u = f, and yet is smoothed as easily as the Laplacian.
template <class Real>
struct RedBlackLevel {
  /// The sum of a pixel's links.
  [[nodiscard]] Real degree(int rows_beside, int columns_beside) const {
    return static_cast<Real>(rows_beside) * vertical +
           static_cast<Real>(columns_beside) * horizontal;
  }

  [[nodiscard]] int rows_beside(int y) const {
    return static_cast<int>(y > 0) + static_cast<int>(y + 1 < inverse_diagonal[red].height());
  }

  Real horizontal;
  Real vertical;
  Real share_of_v;  ///< What v and g are multiplied by, on the way to and from the next level.
  /// Of the equation for u alone. Red, then black: entry (y, i) is pixel (y, 2i) or (y, 2i + 1).
  std::array<Plane<Real>, 2> inverse_diagonal;
  /// The degrees, for two fields. Row 2 · rows_beside + phase serves those pixels.
  Plane<Real> degrees;
};

/// One thread's pass over some rows of a level. Outside the image the inverse diagonal is zero,
/// which makes the solution zero there and lets the loops run over whole vectors.
///
/// It takes so many half sweeps each way, and those on the way down end with black.
template <class Real, int Fields, int HalfSweeps>
class RedBlackPass {
 public:
  static constexpr int ring = HalfSweeps > 2 ? 8 : 4;  ///< Rows kept of each kind.
  static constexpr int scratch_rows = 4 * Fields * ring + 1;
  static_assert(HalfSweeps >= 2 && 2 * HalfSweeps <= ring);

  /// A plane for each field. Null stands for a right-hand side of zeros, or an unwanted solution.
  template <class Item>
  using PerField = std::array<Item*, Fields>;

  RedBlackPass(const RedBlackLevel<Real>& level, PerField<const Plane<Real>> r,
               Plane<Real>& scratch)
      : level_(level),
        r_(r),
        scratch_(scratch.row(0)),
        stride_(scratch.grid().stride()),
        height_(r[0]->height()),
        half_((r[0]->width() + 1) / 2),
        padded_(round_up(half_, lanes)) {
    for (int row = 0; row < scratch_rows; ++row) scratch.row(row)[padded_] = 0;
  }

  /// Smooths from zero, and restricts the residual to the coarse rows [first, last).
  void descend(int first, int last, PerField<Plane<Real>> coarse) {
    for (Plane<Real>* plane : coarse) std::fill(plane->row(first), plane->row(last), Real{0});
    constexpr int count = HalfSweeps;
    const int start = std::max(2 * first - 1, 0) - count;
    for (int y = start; y <= std::min(2 * last, height_ - 1) + count; ++y) {
      split(y);
      unrolled<count>([&](int step) {
        if (y < start + 2 * step) return;
        // Black is left as its last change, whose pull on the red pixels is all of the residual.
        // After only two half sweeps, that change is its value.
        if (step == std::max(count - 1, 2)) {
          relax<false>(black, y - step, [](auto, auto, Real now, Real old) { return now - old; });
        } else {
          relax(step, y - step);
        }
      });
      if (y >= start + 2 * count) restrict_residual(y - count, first, last, coarse);
    }
  }

  /// Adds the coarse correction, smooths, and writes the rows [first, last) of z. Black pixels need
  /// no correction, and not even the last half sweep from the way down: the next overwrites them.
  template <class Finish>
  void ascend(int first, int last, PerField<Plane<Real>> coarse, PerField<Plane<Real>> z,
              const Finish& finish) {
    constexpr int corrected = HalfSweeps - 2;
    constexpr int end = 2 * HalfSweeps - 2;
    for (int y = first - end; y < last + end; ++y) {
      split(y);
      unrolled<end + 1>([&](int step) {
        if (y < first - end + 2 * step) return;
        if (step == corrected) {
          relax_and_correct(step, y - step, coarse);
        } else {
          relax(step, y - step);
        }
      });
      if (y < first + end) continue;
      for (int field = 0; field < Fields && z[field] != nullptr; ++field)
        interleave(field, y - end, *z[field]);
      finish(y - end);
    }
  }

 private:
  using Rows = std::array<Real*, Fields>;

  Real* kept(int kind, int field, int colour, int y) {
    return scratch_ + (((kind * Fields + field) * 2 + colour) * ring + (y & (ring - 1))) * stride_;
  }
  Real* solution(int field, int colour, int y) { return kept(0, field, colour, y); }
  const Real* right_side(int field, int colour, int y) {
    return r_[field] != nullptr ? kept(1, field, colour, y) : inverse(red, -1);
  }

  /// The rows next to a plane are zero, and stand for all beyond.
  [[nodiscard]] int near(int y) const { return std::clamp(y, -1, height_); }
  [[nodiscard]] const Real* inverse(int colour, int y) const {
    return level_.inverse_diagonal[colour].row(near(y));
  }

  /// Calls body(i) for all entries of one colour, and meanwhile fetches as many from `needed_soon`.
  /// The loops of a row each fetch a part of the next, which keeps memory busy all the time.
  template <class Body>
  void sweep(const Real* needed_soon, const Body& body) const {
    constexpr int per_cache_line = 64 / sizeof(Real);
    for (std::ptrdiff_t start = 0, end = padded_; start < end; start += lanes) {
      for (int i = 0; i < lanes; i += per_cache_line) prefetch(needed_soon, start + i);
      FEATINP_SIMD
      for (std::ptrdiff_t i = start; i < start + lanes; ++i) body(i);
    }
  }

  /// Sorts row y of the right-hand sides by colour.
  void split(int y) {
    for (int field = 0; field < Fields && r_[field] != nullptr; ++field) {
      sweep(r_[field]->row(near(y + 1)),
            [in = r_[field]->row(near(y)), even = kept(1, field, phase(red, y), y),
             odd = kept(1, field, phase(black, y), y)](std::ptrdiff_t i) {
              even[i] = in[2 * i];
              odd[i] = in[2 * i + 1];
            });
    }
  }

  /// The weighted sum of the four neighbours of entry i, as a function of i.
  auto neighbours(int field, int colour, int y) {
    const int other = 1 - colour;
    return [beside = solution(field, other, y) + phase(colour, y),
            above = solution(field, other, y - 1), below = solution(field, other, y + 1),
            horizontal = level_.horizontal, vertical = level_.vertical](std::ptrdiff_t i) {
      return horizontal * (beside[i - 1] + beside[i]) + vertical * (above[i] + below[i]);
    };
  }

  /// Solves for the pixels of one colour in a row, and stores amend(field, i, value, former value).
  template <bool FromZero, class Amend>
  void relax(int colour, int y, const Amend& amend) {
    constexpr std::integral_constant<int, 0> u_field;
    constexpr std::integral_constant<int, Fields - 1> v_field;
    const auto pull_u = neighbours(u_field, colour, y);
    const Real* const scale = inverse(colour, y);
    const Real* const f = right_side(u_field, colour, y);
    Real* const u = solution(u_field, colour, y);
    const Real* const soon =
        FromZero ? r_[0]->row(near(y + 1)) + padded_ : inverse(colour, y + (colour == red ? 3 : 1));
    if constexpr (Fields == 1) {
      sweep(soon, [=](std::ptrdiff_t i) {
        u[i] = amend(u_field, i, scale[i] * (FromZero ? f[i] : f[i] + pull_u(i)), u[i]);
      });
    } else {
      sweep(soon, [=, pull_v = neighbours(v_field, colour, y), g = right_side(v_field, colour, y),
                   v = solution(v_field, colour, y),
                   degrees = level_.degrees.row(2 * level_.rows_beside(y) + phase(colour, y))](
                      std::ptrdiff_t i) {
        const Real top = FromZero ? f[i] : f[i] + pull_v(i);
        const Real bottom = FromZero ? g[i] : g[i] + pull_u(i);
        const Real new_u = scale[i] * (top + degrees[i] * bottom);
        const Real new_v = degrees[i] * new_u - bottom;
        const Real old_v = v[i];
        u[i] = amend(u_field, i, new_u, u[i]);
        v[i] = amend(v_field, i, scale[i] > 0 ? new_v : Real{0}, old_v);
      });
    }
  }

  template <class Amend>
  void relax(int step, int y, const Amend& amend, int colour) {
    if (step == 0) {
      relax<true>(colour, y, amend);
    } else {
      relax<false>(colour, y, amend);
    }
  }

  /// The half sweep with this number, counted from the start of a pass.
  void relax(int step, int y) {
    relax(step, y, [](auto, auto, Real value, Real) { return value; }, (HalfSweeps + step) & 1);
  }

  [[nodiscard]] Real share(int field) const { return field == 0 ? 1 : level_.share_of_v; }

  void relax_and_correct(int step, int y, PerField<Plane<Real>> coarse) {
    const int inside = std::clamp(y, 0, height_ - 1);
    Rows nearer;
    Rows farther;
    for (int field = 0; field < Fields; ++field) {
      nearer[field] = coarse[field]->row(inside / 2);
      farther[field] = coarse[field]->row(farther_parent(inside, {coarse[0]->height()}));
    }
    const auto column = [=](int field, std::ptrdiff_t i) {
      return blend(nearer[field][i], farther[field][i]);
    };
    const int side = 2 * phase(red, y) - 1;
    const Real* const scale = inverse(red, y);
    const auto correct = [=, of_v = level_.share_of_v](auto field, auto i, Real value, Real) {
      const Real change = blend(column(field, i), column(field, i + side));
      const Real sum = value + (field == 0 ? change : of_v * change);
      return scale[i] > 0 ? sum : Real{0};
    };
    relax(step, y, correct, red);
    const int end = side < 0 ? 0 : half_ - 1;
    for (int field = 0; field < Fields && scale[end] > 0; ++field)
      solution(field, red, y)[end] += share(field) * column(field, end) / 4;
  }

  void restrict_residual(int y, int first, int last, PerField<Plane<Real>> coarse) {
    Real* const residual = scratch_ + (scratch_rows - 1) * stride_;
    for (int field = 0; field < Fields; ++field) {
      // With two fields, the links of each equation are those of the other's unknown.
      const auto pull = neighbours(Fields - 1 - field, red, y);
      sweep(inverse(red, y + 3), [residual, pull, scale = inverse(red, y)](std::ptrdiff_t i) {
        const Real value = pull(i);
        residual[i] = scale[i] > 0 ? value : Real{0};
      });
      const int side = 1 - 2 * phase(red, y);
      const int end = side > 0 ? 0 : half_ - 1;
      const auto add_to = [&, count = padded_](int row, Real weight) {
        if (row < first || row >= last) return;
        Real* out = coarse[field]->row(row);
        FEATINP_SIMD
        for (int i = 0; i < count; ++i) out[i] += weight * blend(residual[i], residual[i + side]);
        out[end] += weight * residual[end] / 4;
        out[half_] = 0;
      };
      add_to(y / 2, share(field) * static_cast<Real>(0.75));
      add_to(farther_parent(y, {coarse[0]->height()}), share(field) * static_cast<Real>(0.25));
    }
  }

  void interleave(int field, int y, Plane<Real>& z) {
    const Real* even = solution(field, phase(red, y), y);
    const Real* odd = solution(field, phase(black, y), y);
    Real* out = z.row(y);
    const std::ptrdiff_t count = half_;
    FEATINP_SIMD
    for (std::ptrdiff_t i = 0; i < count; ++i) {
      out[2 * i] = even[i];
      out[2 * i + 1] = odd[i];
    }
  }

  const RedBlackLevel<Real>& level_;
  PerField<const Plane<Real>> r_;
  Real* scratch_;
  std::ptrdiff_t stride_;
  int height_;
  int half_;
  int padded_;
};

}  // namespace featinp::detail
