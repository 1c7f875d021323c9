// The host's shared library, which uses both its own Eigen and featinp.
#include "plugin.hpp"

#include <Eigen/Core>
#include <cstdint>
#include <cstring>
#include <featinp/featinp.hpp>
#include <stdexcept>

namespace {

using Image = Eigen::Matrix<double, 8, 12>;
using Mask = Eigen::Matrix<std::uint8_t, 8, 12>;

/// Eigen's matrices are column-major.
template <class Matrix>
featinp::ImageView<typename Matrix::Scalar> view_of(Matrix& matrix) {
  return {matrix.data(), {8, 12}, 1, 8, 0};
}

/// Both operators continue a ramp, and with these solvers both use featinp's Eigen.
void check_ramp(const featinp::Operator& op, featinp::Solver solver) {
  const Image ramp = Eigen::Matrix<double, 1, 12>::LinSpaced(0, 110).replicate<8, 1>();
  Mask missing = Mask::Zero();
  missing.block<2, 2>(3, 5).setOnes();
  Image image = (missing.array() == 0).select(ramp, 0.0);

  featinp::SolveOptions options;
  options.solver = solver;
  const featinp::Report report =
      featinp::inpaint(view_of(image), view_of(missing), view_of(image), op, 255.0, options);
  if (!report.converged() || (image - ramp).cwiseAbs().maxCoeff() > 0.1) {
    throw std::runtime_error("the hole in the ramp was not filled");
  }
}

void check_nan_is_refused() {
  // From its bits, since the host's -ffast-math knows no NaN.
  const std::uint64_t nan = ~std::uint64_t{0};
  featinp::SparseImage data;
  data.shape = {1, 1};
  data.points = {{featinp::Stencil::value(), {0}, {0.0}}};
  std::memcpy(data.points[0].values.data(), &nan, sizeof nan);
  try {
    data.validate();
  } catch (const std::invalid_argument&) {
    return;
  }
  throw std::runtime_error("NaN passed: the host's -ffast-math reached featinp");
}

}  // namespace

void check_plugin() {
  check_ramp(featinp::Harmonic{}, featinp::Solver::minres);
  check_ramp(featinp::Eed{}, featinp::Solver::automatic);
  check_nan_is_refused();
}
