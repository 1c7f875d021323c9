#include <cmath>

#include "base/execution.hpp"
#include "linear/krylov.hpp"

namespace featinp::detail {
namespace {

/// Moves by `length` along `direction`, or only as far as the radius. Returns whether it got there.
bool advance(KrylovResult& result, const Vector& direction, double length, double radius) {
  check_interrupt();
  ++result.iterations;
  if (std::isfinite(radius)) {
    const double square = direction.squaredNorm();
    const double along = result.x.dot(direction);
    const double room = std::max(radius * radius - result.x.squaredNorm(), 0.0);
    const double farthest = (std::sqrt(along * along + square * room) - along) / square;
    result.on_boundary = length >= farthest;
    length = std::min(length, farthest);
  }
  result.x += length * direction;
  return !result.on_boundary;
}

}  // namespace

KrylovResult steihaug_cgnr(const LinearMap& matrix, const LinearMap& transpose, const Vector& rhs,
                           KrylovLimits limits) {
  Vector residual = rhs;
  Vector direction;
  transpose(residual, direction);
  Vector image(rhs.size());
  Vector descent(direction.size());
  KrylovResult result{Vector::Zero(direction.size())};
  double gradient = direction.squaredNorm();
  double matrix_norm = 0.0;  // Squared, as far as seen.
  const double target = limits.reduction * rhs.norm();
  while (residual.norm() > target) {
    constexpr double orthogonal = 1e-18;
    if (!(gradient > orthogonal * matrix_norm * residual.squaredNorm())) return result;
    if (result.iterations >= limits.iterations) {
      result.status = Status::iteration_limit;
      return result;
    }
    matrix(direction, image);
    const double length = gradient / image.squaredNorm();
    if (!std::isfinite(length) || !advance(result, direction, length, limits.radius)) return result;
    matrix_norm = std::max(matrix_norm, 1.0 / length);
    residual -= length * image;
    transpose(residual, descent);
    direction = descent + descent.squaredNorm() / gradient * direction;
    gradient = descent.squaredNorm();
  }
  result.status = Status::converged;
  return result;
}

KrylovResult steihaug_cg(const LinearMap& matrix, const LinearMap& preconditioner,
                         const Vector& rhs, KrylovLimits limits) {
  Vector residual = rhs;
  Vector direction;
  preconditioner(residual, direction);
  Vector image(rhs.size());
  KrylovResult result{Vector::Zero(rhs.size())};
  double rho = residual.dot(direction);
  const double target = limits.reduction * limits.reduction * rho;
  while (rho > target && rho > 0.0) {
    if (result.iterations >= limits.iterations) {
      result.status = Status::iteration_limit;
      return result;
    }
    matrix(direction, image);
    const double curvature = direction.dot(image);
    const double length = curvature > 0.0 ? rho / curvature : HUGE_VAL;
    if (!advance(result, direction, length, limits.radius)) return result;
    residual -= length * image;
    preconditioner(residual, image);
    const double next_rho = residual.dot(image);
    direction = image + next_rho / rho * direction;
    rho = next_rho;
  }
  result.status = Status::converged;
  return result;
}

}  // namespace featinp::detail
