// Short vectors as values, for kernels whose arrays must stay in registers.
#pragma once

#include <utility>

#ifndef __GNUC__
#include <Eigen/Core>
#endif

namespace featinp::detail {

inline constexpr int pack_size = 8;

template <class Real>
struct PackOf {
#ifdef __GNUC__
  using Type [[gnu::vector_size(pack_size * sizeof(Real))]] = Real;
#else
  using Type = Eigen::Array<Real, pack_size, 1>;
#endif
};

/// Arithmetic goes lane by lane, so its bits are the same on any instruction set. The way to pass
/// one by value is not, and neither is its alignment: pass references, and align members to 64.
template <class Real>
using Pack = typename PackOf<Real>::Type;

template <class Body, int... Indices>
void call_on_each(const Body& body, std::integer_sequence<int, Indices...> /*indices*/) {
  (body(Indices), ...);
}

/// Calls body(0) up to body(Count - 1), without a loop.
template <int Count, class Body>
void unrolled(const Body& body) {
  call_on_each(body, std::make_integer_sequence<int, Count>());
}

}  // namespace featinp::detail
