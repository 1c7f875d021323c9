#include "operators/description.hpp"

#include <cmath>

#include "base/require.hpp"

namespace featinp {

void Polyharmonic::validate() const {
  detail::require(alpha > 0.0 && alpha <= 4.0, "alpha must lie in (0, 4], got ", alpha);
  detail::require(tension >= 0.0 && tension <= 1.0, "the tension must lie in [0, 1], got ",
                  tension);
  detail::require(tension == 0.0 || alpha == 2.0, "a tension needs alpha = 2, got ", alpha);
}

void Eed::validate() const {
  using detail::require;
  require(contrast > 0.0 && std::isfinite(contrast), "contrast must be positive, got ", contrast);
  require(sigma >= 0.0 && sigma <= 100.0, "sigma must lie in [0, 100], got ", sigma);
  require(alpha >= 0.0 && alpha <= 0.5, "alpha must lie in [0, 0.5], got ", alpha);
  require(std::abs(gamma) <= 1.0, "gamma must lie in [-1, 1], got ", gamma);
}

namespace detail {
namespace {

using Form = OperatorDescription::Form;

/// Changes the description of the harmonic operator into that of another.
struct Describe {
  OperatorDescription& op;

  void operator()(const Harmonic& /*harmonic*/) const {}

  void operator()(const Polyharmonic& polyharmonic) const {
    polyharmonic.validate();
    const auto [alpha, tension] = polyharmonic;
    op.power = alpha - tension;
    op.first = alpha == 1.0 ? 1.0 : tension;
    op.second = alpha == 2.0 ? 1.0 - tension : 0.0;
    if (op.first + op.second == 0.0) op.form = Form::power;
  }

  void operator()(const Eed& eed) const {
    eed.validate();
    op.form = Form::tensor;
    op.eed = eed;
  }

  template <class User>
  void operator()(const std::shared_ptr<const User>& user) const {
    require(user != nullptr, "a feature or operator is a null pointer");
    op.guide = dynamic_cast<const Guided*>(user.get());
    if (op.guide == nullptr) {
      op.form = Form::opaque;
      return;
    }
    const Shape shape = op.guide->shape();
    const Grid grid = op.domain.grid();
    require(shape.height == grid.height && shape.width == grid.width, "the guide has ",
            shape.height, "x", shape.width, " pixels, but the image has ", grid.height, "x",
            grid.width);
  }
};

}  // namespace

int OperatorDescription::reach() const {
  // The Gaussian is cut at 4σ. Rounding that, and the cell around a sample, add one each.
  if (form == Form::tensor) return static_cast<int>(4.0 * eed.sigma) + 2;
  if (form == Form::polynomial) return second != 0.0 ? 2 : 1;
  return is_built_in() && power == std::floor(power) ? static_cast<int>(power) : 0;
}

OperatorDescription describe(const Operator& op, const Domain& domain) {
  OperatorDescription description{op, domain};
  std::visit(Describe{description}, op);
  require(domain.is_plain() || description.is_built_in(),
          domain.has_square_pixels() ? "wrap needs" : "volumes and unequal spacing need",
          " a built-in operator");
  return description;
}

}  // namespace detail
}  // namespace featinp
