#include "linear/saddle_point.hpp"

#include "base/require.hpp"

namespace featinp::detail {

KrylovResult solve_saddle_point(Solver solver, Equation& equation, Constraints& constraints,
                                const Vector& residual, KrylovLimits limits) {
  const Eigen::Index pixels = residual.size();
  Plane<double> plane(constraints.grid());
  const auto system = [&](Vector (Equation::*block)(const Vector&)) -> LinearMap {
    return [&, block](const Vector& x) {
      Vector out(x.size());
      load_packed(x.data(), plane);
      constraints.measure(plane, out.data() + pixels);
      load_packed((equation.*block)(x.head(pixels)).data(), plane);
      constraints.add_transpose(x.data() + pixels, plane);
      store_packed(plane, out.data());
      return out;
    };
  };
  const LinearMap matrix = system(&Equation::product);
  Vector rhs = Vector::Zero(pixels + constraints.size());
  rhs.head(pixels) = residual;

  KrylovResult result;
  if (solver == Solver::minres) {
    require(is_symmetric(equation, pixels),
            "solver 'minres' needs a symmetric operator; use 'bicgstab', 'cgnr' or the default");
    result = minres(matrix, rhs, limits);
  } else if (solver == Solver::bicgstab) {
    result = bicgstab(matrix, rhs, limits);
  } else {
    result = steihaug_cgnr(matrix, system(&Equation::transpose_product), rhs, limits);
  }
  result.x.conservativeResize(pixels);
  return result;
}

}  // namespace featinp::detail
