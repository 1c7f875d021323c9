// Iterations do not allocate. AddressSanitizer does the counting, since it sees Eigen's malloc too.
#include <atomic>

#include "problems.hpp"

#ifdef FEATINP_SANITIZE
// NOLINTNEXTLINE(bugprone-reserved-identifier): GCC ships no header for it.
extern "C" int __sanitizer_install_malloc_and_free_hooks(void (*)(const volatile void*,
                                                                  std::size_t),
                                                         void (*)(const volatile void*));
#endif

namespace {

using namespace featinp;
using testing::Image;

std::atomic<long> allocations{0};

bool start_counting() {
#ifdef FEATINP_SANITIZE
  return __sanitizer_install_malloc_and_free_hooks(
             [](const volatile void* /*memory*/, std::size_t /*size*/) { ++allocations; },
             [](const volatile void* /*memory*/) {}) != 0;
#else
  return false;
#endif
}

/// Diffusion whose conductivities vary so much that every solver needs many iterations. It counts
/// the products that come after an allocation.
class Rough final : public LinearOperator {
 public:
  Rough(Shape shape, double drift) : shape_(shape), drift_(drift) {}

  void apply(const double* u, double* out) const override {
    after_allocation += static_cast<int>(allocations != seen_);
    seen_ = allocations;
    std::fill_n(out, shape_.pixels(), 0.0);
    for (int i = 0; i < shape_.pixels(); ++i) {
      for (const int j : {(i + 1) % shape_.width > 0 ? i + 1 : i, i + shape_.width}) {
        if (j >= shape_.pixels()) continue;
        const double flux = std::pow(1e-3, detail::uniform_noise(i + 3 * j)) * (u[i] - u[j]);
        out[i] += (1 + drift_) * flux;
        out[j] -= flux;
      }
    }
  }

  mutable int after_allocation = 0;

 private:
  Shape shape_;
  double drift_;
  mutable long seen_ = 0;
};

class Opaque final : public NonlinearOperator {
 public:
  explicit Opaque(const Rough& matrix) : matrix_(matrix) {}
  void apply(ImageView<const double> u, ImageView<double> out) const override {
    matrix_.apply(u.data, out.data);
  }

 private:
  const Rough& matrix_;
};

/// Leaves its Hessian to the default.
class Square final : public NonlinearFeature {
 public:
  [[nodiscard]] Window window() const override { return {}; }
  void values(const double* patches, std::size_t count, double* out) const override {
    std::transform(patches, patches + count, out, [](double u) { return u * u; });
  }
  void gradients(const double* patches, std::size_t count, double* out) const override {
    std::transform(patches, patches + count, out, [](double u) { return 2 * u; });
  }
};

void more_iterations_take_no_more_memory(const SparseImage& data, SolveOptions options, int few,
                                         int many) {
  Image out(data.shape);
  const auto count = [&](int iterations) {
    options.max_iterations = iterations;
    const long before = allocations;
    CHECK(reconstruct(data, out.view(), options).status == Status::iteration_limit);
    return allocations - before;
  };
  count(1);  // Starts the threads.
  const long expected = count(few);
  CHECK(expected > 0 && count(many) == expected);
}

void built_in_operators() {
  Image image = testing::waves({128, 66, 2});
  for (const double density : {0.01, 0.12}) {
    SparseImage data = testing::random_data(image, density);
    for (const Operator& op :
         {Operator(Harmonic{}), {Polyharmonic{}}, {Polyharmonic{1.3}}, {Eed{}}}) {
      data.op = op;
      for (const double tolerance : {0.0, 1e-11}) {
        SolveOptions options;
        options.tolerance = tolerance;
        more_iterations_take_no_more_memory(data, options, 1, 4);
      }
    }
  }
}

void a_users_matrix() {
  Image image = testing::waves({30, 31});
  SparseImage data = testing::random_data(image, 0.01);
  for (const Solver solver : {Solver::automatic, Solver::minres, Solver::bicgstab, Solver::cgnr}) {
    data.op = std::make_shared<Rough>(data.shape, solver == Solver::minres ? 0.0 : 0.1);
    SolveOptions options;
    options.solver = solver;
    more_iterations_take_no_more_memory(data, options, 5, 70);  // GMRES restarts after 60.
  }
}

// A step sets up a new linear problem, and allocates for that.
void sqp_allocates_by_the_step() {
  Image image = testing::waves({14, 15});
  SparseImage data = testing::random_data(image, 0.01);
  data.points.push_back(sample(image.view(), {{std::make_shared<Square>(), {77}, {}}}).points[0]);
  for (const bool opaque : {false, true}) {
    for (const Solver solver : {Solver::automatic, Solver::cgnr}) {
      const auto matrix = std::make_shared<Rough>(data.shape, 0.0);
      data.op = opaque ? Operator(std::make_shared<Opaque>(*matrix)) : matrix;
      SolveOptions options;
      options.solver = solver;
      options.max_iterations = 8;
      const Report report = reconstruct(data, image.view(), options);
      CHECK(matrix->after_allocation <= 10 * (report.steps + 2));
      CHECK(matrix->after_allocation < report.iterations);
    }
  }
}

}  // namespace

int main() {
  constexpr int skipped = 77;
  if (!start_counting()) return skipped;
  return testing::run({{"built-in", built_in_operators},
                       {"matrix", a_users_matrix},
                       {"sqp", sqp_allocates_by_the_step}});
}
