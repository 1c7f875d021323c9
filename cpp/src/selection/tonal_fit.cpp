#include "selection/tonal_fit.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/plane_math.hpp"
#include "operators/kernels.hpp"
#include "selection/voronoi.hpp"

namespace featinp::detail {
namespace {

/// For the harmonic operator, if all samples count. At the optimum the error is L z for a z with A
/// z = 0, and since L u = Aᵀc, that z solves L² z + Aᵀc = L · target. So the whole fit is one
/// biharmonic inpainting, which takes a fifth of the time of the general method below.
class BiharmonicFitter final : public TonalFitter {
 public:
  explicit BiharmonicFitter(Workbench& bench)
      : bench_(bench), squared_(make_rough_biharmonic(bench.domain())) {}

  void bind() override { solver_.bind(*squared_, bench_.constraints()); }

  void improve(const Batch<FitTask>& tasks, int steps) override {
    Systems<float> systems;
    double squared_error = 0.0;
    for (const FitTask& task : tasks) {
      squared_error += squared_distance(*task.u, *task.target) / tasks.size();
      Plane<float>& source = *task.u;  // Its memory is free until u follows from the echo.
      bench_.diffusion().apply(*task.target, source);
      if (task.defect != nullptr) add_scaled(source, -1.0, *task.defect);
      task.fit->coefficients.resize(bench_.constraints().size());
      systems.push_back({&task.fit->echo, nullptr, &source, task.fit->coefficients.data()});
    }
    // CG's energy is the squared distance of u from the best fit. Two iterations for each step are
    // usually enough. Wide rows slow its fall, so it goes on while an iteration gains this much.
    const double drop = 0.01 * squared_error / (steps * steps);
    solver_.iterate(systems, 2 * steps, 20 * steps, drop);
    solver_.true_residual(systems);
    for (const FitTask& task : tasks) {
      Plane<float>& error = *task.u;
      bench_.diffusion().apply(task.fit->echo, error);
      assign(*task.u, std::minus<>(), *task.target, error);
    }
  }

 private:
  Workbench& bench_;
  std::unique_ptr<Diffusion<float>> squared_;
  ProjectedCg<float> solver_;
};

double inner(const std::vector<double>& a, const std::vector<double>& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

/// Preconditioned CG on BᵀB b = Bᵀ · target, where each product is a loose inpainting. The step
/// lengths are exact and the directions are Polak and Ribière's, which tolerates that.
class NestedFitter final : public TonalFitter {
 public:
  NestedFitter(Workbench& bench, int iterations) : bench_(bench), iterations_(iterations) {
    searches_.emplace_back(bench.grid());
  }

  // A row's echo is the row itself, orthogonalised, plus a bump that fills its Voronoi cell. So
  // BᵀB is near S⁻¹ (A Aᵀ)⁻¹ S⁻¹, with S from the cell's area over the weight that holds it.
  void bind() override {
    Constraints& constraints = bench_.constraints();
    const int count = constraints.size();
    std::vector<std::int64_t> sites(bench_.points());
    for (std::int64_t& site : sites) site %= bench_.grid().pixels();
    std::vector<std::int32_t> labels(bench_.grid().pixels());
    voronoi(bench_.domain(), sites.data(), count, labels.data());
    std::vector<int> areas(count, 0);
    for (const std::int32_t label : labels) ++areas[label];

    scales_.resize(count);
    for (int i = 0; i < count; ++i) scales_[i] = constraints.rows().patch(i).sum;
    multiply_by_gram(scales_, searches_[0].change);
    for (int i = 0; i < count; ++i) {
      const double weight = std::max(1.0, constraints.rows().patch(i).sum * scales_[i]);
      scales_[i] = 1.0 / std::sqrt(1.0 + 0.5 * areas[i] / weight);
    }
  }

  void improve(const Batch<FitTask>& tasks, int steps) override {
    while (static_cast<int>(searches_.size()) < tasks.size()) searches_.emplace_back(bench_.grid());
    Searches all;
    for (const FitTask& task : tasks)
      all.push_back(&searches_[all.size()].start(task, scales_.size()));

    ProjectedCg<float>& solver = bench_.solver();
    relax(all);
    Searches going = all;
    for (int step = 0; step < steps && !going.empty(); ++step) {
      solver.true_residual(update_echoes(going));
      going = going.filter([&](Search* search) { return choose_direction(*search); });
      const Systems<float>& changes = systems_of(going, [](Search& search) {
        return System<float>{&search.change, search.values.data()};
      });
      solver.guess(changes);
      solver.iterate(changes, iterations_);
      going = going.filter([](Search* search) { return search->move(); });
    }
    solver.true_residual(relax(all));
    for (const FitTask& task : tasks) {
      for (double& coefficient : task.fit->coefficients) coefficient = -coefficient;
    }
    update_echoes(all);
  }

 private:
  /// The state of CG for one task.
  struct Search {
    explicit Search(Grid grid) : error(grid), change(grid) {}

    Search& start(const FitTask& given, std::size_t rows) {
      task = given;
      for (auto* vector : {&gradient, &previous, &direction, &values, &task.fit->coefficients}) {
        vector->assign(rows, 0.0);
      }
      rho = 0.0;
      return *this;
    }

    /// Takes the best step along `change`, unless that is zero.
    [[nodiscard]] bool move() const {
      const double squared_change = sum_rows(change.grid(), [&](int y) {
        if (task.counted == nullptr) return row_dot(change, change, y);
        return lane_sum<float>(change.padded_width(), [p = change.row(y), w = task.counted->row(y)](
                                                          int x) { return w[x] * p[x] * p[x]; });
      });
      if (!(squared_change > 0.0)) return false;
      add_scaled(*task.u, dot(error, change) / squared_change, change);
      return true;
    }

    FitTask task;
    Plane<float> error;
    Plane<float> change;
    std::vector<double> gradient;
    std::vector<double> previous;
    std::vector<double> direction;
    std::vector<double> values;  ///< b of the next inpainting.
    double rho = 0.0;
  };

  using Searches = Batch<Search*>;

  template <class MakeSystem>
  const Systems<float>& systems_of(const Searches& searches, const MakeSystem& make) {
    systems_.clear();
    for (Search* search : searches) systems_.push_back(make(*search));
    return systems_;
  }

  /// Moves each u towards the inpainting of its own values. The multipliers of the returned systems
  /// are the negated coefficients.
  const Systems<float>& relax(const Searches& searches) {
    systems_of(searches, [&](Search& search) {
      bench_.constraints().measure(*search.task.u, search.values.data());
      return System<float>{search.task.u, search.values.data(), search.task.defect,
                           search.task.fit->coefficients.data()};
    });
    bench_.solver().iterate(systems_, iterations_);
    return systems_;
  }

  /// The multipliers of the returned systems are the gradients.
  const Systems<float>& update_echoes(const Searches& searches) {
    systems_of(searches, [](Search& search) {
      const auto [target, u, fit, counted, defect] = search.task;
      assign(search.error, [](float wanted, float found) { return wanted - found; }, *target, *u);
      if (counted != nullptr) assign(search.error, std::multiplies<>(), search.error, *counted);
      return System<float>{&fit->echo, nullptr, &search.error, search.gradient.data()};
    });
    bench_.solver().iterate(systems_, iterations_);
    return systems_;
  }

  /// Turns a new gradient into the values of the next direction. Returns false if there is none.
  bool choose_direction(Search& search) {
    const std::size_t count = scales_.size();
    std::vector<double>& values = search.values;
    std::vector<double>& direction = search.direction;
    for (std::size_t i = 0; i < count; ++i) values[i] = scales_[i] * search.gradient[i];
    multiply_by_gram(values, search.change);
    for (std::size_t i = 0; i < count; ++i) values[i] *= scales_[i];
    bench_.constraints().reconcile(values.data());

    const double rho = inner(values, search.gradient);
    const double beta =
        search.rho > 0.0 ? std::max(0.0, (rho - inner(values, search.previous)) / search.rho) : 0.0;
    search.rho = rho;
    search.previous.swap(search.gradient);
    for (std::size_t i = 0; i < count; ++i) direction[i] = values[i] + beta * direction[i];
    // Scaled to one, since the solver takes what is far smaller for rounding errors.
    const double length = std::sqrt(inner(direction, direction) / static_cast<double>(count));
    if (!(length > 0.0)) return false;
    for (std::size_t i = 0; i < count; ++i) values[i] = direction[i] / length;
    return true;
  }

  void multiply_by_gram(std::vector<double>& values, Plane<float>& scratch) {
    scratch.clear();
    bench_.constraints().add_transpose(values.data(), scratch);
    bench_.constraints().measure(scratch, values.data());
  }

  Workbench& bench_;
  int iterations_;
  std::vector<double> scales_;
  std::vector<Search> searches_;
  Systems<float> systems_;
};

}  // namespace

std::unique_ptr<TonalFitter> make_fitter(Workbench& bench) {
  const double power = bench.model().power;
  if (bench.is_power() && power == 1.0 && bench.counted(0) == nullptr) {
    return std::make_unique<BiharmonicFitter>(bench);
  }
  // As many as cut the error of an inpainting by a factor of about thirty. A frozen tensor is
  // itself only a model, and deserves fewer.
  int iterations = power == 1.0 ? 4 : 10;
  if (bench.model().is_quasi_linear()) iterations = 3;
  if (power > 2.0) iterations = power > 3.5 ? 250 : 60;
  return std::make_unique<NestedFitter>(bench, iterations);
}

}  // namespace featinp::detail
