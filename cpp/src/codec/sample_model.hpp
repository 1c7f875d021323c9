// The code for a plane of integers: exact samples, corrections, or the marks of unknown samples.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "base/grid.hpp"
#include "codec/mixing.hpp"

namespace featinp::detail {

using Integers = std::vector<Integer>;
using Flags = std::vector<std::uint8_t>;

/// Asks whether a sample is one of its neighbours' values, which suits steps and flat areas, and
/// then walks outwards from a blend of predictors, which suits slopes. It learns across planes.
class SampleModel {
 public:
  static constexpr Integer most = Integer{1} << 34U;

  SampleModel();

  /// In raster order. A decoder passes zeros. A `skipped` sample, if there are any, is not coded
  /// and takes the value of the one before it.
  template <class Coder>
  void code(Coder& coder, Grid grid, const std::uint8_t* skipped, Integer* plane);

 private:
  static constexpr int predictors = 8;
  static constexpr int stages = 6;

  /// West, north, north-east, north-west, and then the six beyond those.
  using Near = std::array<Integer, 10>;
  using Guesses = std::array<Integer, predictors>;
  /// What each predictor, and then their blend, has missed a sample by, in eighths.
  using Misses = std::array<Integer, predictors + 1>;

  struct Context {
    Near near;
    Integer mean;  ///< These two are in eighths.
    Integer spread;
    int scale;  ///< Half-octaves of the spread.
  };

  static Near neighbours(const Integer* row, std::int64_t width, int y, std::int64_t x);
  static Guesses guesses(const Near& n);
  static Context blend(const Near& n, const Guesses& guessed, const Misses* here,
                       const Misses* above);
  template <class Coder>
  Integer code_sample(Coder& coder, Integer value, const Context& context, bool is_not_west);
  template <class Coder>
  bool ask(Coder& coder, Integer value, Integer candidate, int stage, int step,
           const Context& context);

  std::array<Counter, 4> flat_{};
  std::vector<Counter> by_pattern_, by_distance_, by_differences_, by_step_, by_value_;
  std::vector<Counter> by_length_, by_second_;
  std::vector<Regression<6>> mixers_;
};

}  // namespace featinp::detail
