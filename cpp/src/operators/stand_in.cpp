#include "operators/stand_in.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>
#include <vector>

#include "base/image_access.hpp"
#include "base/noise.hpp"
#include "base/plane_math.hpp"

namespace featinp::detail {
namespace {

using Pixels = std::vector<double>;

double inner(const Pixels& a, const Pixels& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

Pixels product(const LinearOperator& matrix, const Pixels& in) {
  Pixels out(in.size());
  matrix.apply(in.data(), out.data());
  return out;
}

/// The Rayleigh quotients of a matrix and of the Laplacian, for one eigenvector of the latter.
struct Response {
  double matrix;
  double laplacian;
};

/// To a wave in both directions, with about so many pixels from crest to trough.
Response response(const LinearOperator& matrix, Grid grid, int half_period) {
  const auto frequency = [&](int size) {
    return std::acos(-1.0) * std::min(size - 1, std::max(1, size / half_period)) / size;
  };
  const double down = frequency(grid.height);
  const double across = frequency(grid.width);
  Pixels wave;
  wave.reserve(grid.pixels());
  for (int y = 0; y < grid.height; ++y) {
    const double amplitude = std::cos(down * (y + 0.5));
    for (int x = 0; x < grid.width; ++x) wave.push_back(amplitude * std::cos(across * (x + 0.5)));
  }
  return {inner(wave, product(matrix, wave)) / inner(wave, wave),
          4 - 2 * std::cos(down) - 2 * std::cos(across)};
}

constexpr int short_wave = 2;
constexpr int long_wave = 6;

bool is_symmetric(const LinearOperator& matrix, Grid grid) {
  Pixels x(grid.pixels());
  Pixels y(x.size());
  for (std::size_t i = 0; i < x.size(); ++i) {
    x[i] = uniform_noise(2 * i) - 0.5;
    y[i] = uniform_noise(2 * i + 1) - 0.5;
  }
  const Pixels image = product(matrix, x);
  return std::abs(inner(y, image) - inner(x, product(matrix, y))) <=
         1e-5 * std::sqrt(inner(image, image));
}

class SymmetricMatrix final : public Diffusion<float> {
 public:
  /// Stands for the matrix over `unit`, which may be negative.
  SymmetricMatrix(std::shared_ptr<const LinearOperator> matrix, double unit,
                  std::unique_ptr<Diffusion<float>> nearest, Grid grid)
      : matrix_(std::move(matrix)),
        unit_(unit),
        nearest_(std::move(nearest)),
        in_(grid.pixels()),
        out_(grid.pixels()) {}

  double apply(const Plane<float>& in, Plane<float>& out) override {
    store_packed(in, in_.data());
    matrix_->apply(in_.data(), out_.data());
    load_channel(ImageView<const double>(out_.data(), {out.height(), out.width()}), 0, {0.0, unit_},
                 out);
    return dot(in, out);
  }

  double precondition(const Plane<float>& in, Plane<float>& out) override {
    return nearest_->precondition(in, out);
  }
  [[nodiscard]] Penalty penalty() const override { return nearest_->penalty(); }
  void screen(const Plane<float>& weights) override { nearest_->screen(weights); }

 private:
  std::shared_ptr<const LinearOperator> matrix_;
  double unit_;
  std::unique_ptr<Diffusion<float>> nearest_;
  Pixels in_;
  Pixels out_;
};

}  // namespace

Operator nearest_built_in(const Operator& op, Grid grid) {
  if (is_built_in(op)) return op;
  const auto* matrix = as<LinearOperator>(op);
  if (matrix == nullptr) return Harmonic{};
  const Response high = response(*matrix, grid, short_wave);
  const Response low = response(*matrix, grid, long_wave);
  const double growth = high.laplacian / low.laplacian;
  if (growth > 1 && high.matrix / low.matrix > std::pow(growth, 1.5)) return Polyharmonic{};
  return Harmonic{};
}

std::unique_ptr<Diffusion<float>> make_symmetric(const Operator& op, const Operator& nearest,
                                                 Grid grid) {
  const auto* matrix = std::get_if<std::shared_ptr<const LinearOperator>>(&op);
  if (matrix == nullptr || is_built_in(op) || !is_symmetric(**matrix, grid)) return nullptr;
  const Response low = response(**matrix, grid, long_wave);
  const double unit = low.matrix / std::pow(low.laplacian, power_of(nearest));
  if (!std::isnormal(unit)) return nullptr;
  return std::make_unique<SymmetricMatrix>(*matrix, unit, make_diffusion<float>(nearest, grid, 1.0),
                                           grid);
}

}  // namespace featinp::detail
