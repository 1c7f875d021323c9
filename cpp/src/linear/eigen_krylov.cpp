#include <Eigen/Householder>
#include <Eigen/IterativeLinearSolvers>
#include <Eigen/Jacobi>
#include <algorithm>
#include <utility>

// These two need the modules above.
#include <unsupported/Eigen/src/IterativeSolvers/GMRES.h>
#include <unsupported/Eigen/src/IterativeSolvers/MINRES.h>

#include "base/execution.hpp"
#include "linear/krylov.hpp"

namespace featinp::detail {
namespace {

/// What Eigen's iterations ask of a matrix. Its solver classes want a sparse expression type, so we
/// call the functions behind them.
struct CountedMatrix {
  const LinearMap& map;
  Eigen::Index size;
  mutable int products = 0;

  [[nodiscard]] Eigen::Index rows() const { return size; }
  [[nodiscard]] Eigen::Index cols() const { return size; }
  Vector operator*(const Vector& x) const {
    check_interrupt();
    ++products;
    return map(x);
  }
};

/// method(matrix, residual, correction, iterations, reduction) is one of Eigen's.
template <class Method>
KrylovResult restarted(const Method& method, const LinearMap& map, const Vector& rhs,
                       KrylovLimits limits, int cycle, int products_per_iteration) {
  const CountedMatrix matrix{map, rhs.size()};
  KrylovResult result{Vector::Zero(rhs.size())};
  const double target = limits.reduction * rhs.norm();
  Vector residual = rhs;
  while (residual.norm() > target) {
    if (result.iterations >= limits.iterations) {
      result.status = Status::iteration_limit;
      return result;
    }
    const double before = residual.norm();
    Vector correction = Vector::Zero(rhs.size());
    Eigen::Index iterations = std::min(cycle, limits.iterations - result.iterations);
    double reduction = 0.9 * target / before;
    matrix.products = 0;
    method(matrix, Vector(residual / before), correction, iterations, reduction);
    result.iterations += std::max(1, (matrix.products - 1) / products_per_iteration);

    Vector moved = result.x + before * correction;
    if (!moved.allFinite()) return result;
    residual = rhs - map(moved);
    if (residual.norm() < before) result.x = std::move(moved);
    if (!(residual.norm() < 0.99 * before)) {
      if (result.iterations >= limits.iterations) result.status = Status::iteration_limit;
      return result;
    }
  }
  result.status = Status::converged;
  return result;
}

}  // namespace

KrylovResult minres(const LinearMap& matrix, const Vector& rhs, KrylovLimits limits) {
  const auto method = [](const auto& a, const Vector& b, Vector& x, auto& steps, double& error) {
    Eigen::internal::minres(a, b, x, Eigen::IdentityPreconditioner(), steps, error);
  };
  return restarted(method, matrix, rhs, limits, limits.iterations, 1);
}

KrylovResult bicgstab(const LinearMap& matrix, const Vector& rhs, KrylovLimits limits) {
  const auto method = [](const auto& a, const Vector& b, Vector& x, auto& steps, double& error) {
    Eigen::internal::bicgstab(a, b, x, Eigen::IdentityPreconditioner(), steps, error);
  };
  return restarted(method, matrix, rhs, limits, limits.iterations, 2);
}

KrylovResult gmres(const LinearMap& matrix, const LinearMap& preconditioner, const Vector& rhs,
                   KrylovLimits limits) {
  // The basis takes a vector per iteration; keep it within about a gigabyte.
  const auto cycle = static_cast<int>(std::clamp<Eigen::Index>((1 << 27) / rhs.size(), 10, 60));
  const auto method = [](const auto& a, const Vector& b, Vector& x, auto& steps, double& error) {
    const Eigen::Index restart = steps;
    Eigen::internal::gmres(a, b, x, Eigen::IdentityPreconditioner(), steps, restart, error);
  };
  const LinearMap product = [&](const Vector& x) { return matrix(preconditioner(x)); };
  KrylovResult result = restarted(method, product, rhs, limits, cycle, 1);
  result.x = preconditioner(result.x);
  return result;
}

}  // namespace featinp::detail
