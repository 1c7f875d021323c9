// The code for the quantised details of layers.
#pragma once

#include <array>
#include <vector>

#include "codec/layers.hpp"
#include "codec/mixing.hpp"
#include "codec/sample_model.hpp"

namespace featinp::detail {

/// Codes a plane from coarse to fine. A level's size is predicted from those of the earlier ones
/// around it: in its own band, in the other bands of its spacing, at twice the spacing, and in the
/// plane before. The model learns across planes.
class DetailModel {
 public:
  explicit DetailModel(const Layers& layers);

  /// Returns the levels. An encoder gives the `details` in steps, and what a bit costs in squared
  /// steps, by which it chooses the levels; a decoder gives null.
  template <class Coder>
  const Integers& code(Coder& coder, const double* details, double price);

 private:
  /// Weighted sums of the sizes of earlier levels.
  struct Activity {
    int near, far, kin, parent, prior;
  };

  /// The pixels that are new at one spacing in rows (1), columns (2) or both (3); 0 is the first.
  struct Band {
    int kind;
    int spacing;
    Grid sites;
  };

  using Inputs = Regression<10>::Inputs;

  struct Context {
    Inputs inputs;
    Integer total;
    int group;
  };

  [[nodiscard]] Band band(int kind, int spacing) const;
  [[nodiscard]] std::int64_t pixel(const Band& band, int y, int x) const;
  Activity& activity(const Band& band, int y, int x);
  void gather(const Band& own);
  void announce(const Band& own, int y, int x, int size);
  template <class Coder>
  void code_band(Coder& coder, const Band& own, const double* details, double price);
  template <class Coder>
  Integer code_site(Coder& coder, const Activity& around, int group, bool irregular, double exact,
                    double price);
  Integer chosen_size(double exact, double price, const Context& context, bool is_not_zero);
  template <class Coder>
  Integer code_size(Coder& coder, Integer size, const Context& context, bool is_not_zero);
  std::array<Counter*, 2> counters(const Context& context, int decision);
  static Inputs inputs(const Context& context, int decision);
  double bits(const Context& context, int decision, bool bit);

  const Layers& layers_;
  Integers levels_;
  Integers prior_levels_;
  std::vector<Activity> activities_;
  int planes_ = 0;

  std::vector<Counter> quiet_, by_total_, by_group_, by_second_, by_signs_;
  std::vector<Regression<10>> mixers_;
};

}  // namespace featinp::detail
