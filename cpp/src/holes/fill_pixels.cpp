#include <cmath>
#include <limits>
#include <numeric>
#include <optional>

#include "graph/sparse_cg.hpp"
#include "holes/hole_eed.hpp"
#include "linear/active_set.hpp"
#include "nonlinear/kacanov.hpp"
#include "operators/diffusion.hpp"
#include "solve/bounds.hpp"
#include "solve/paths.hpp"

namespace featinp::detail {
namespace {

/// Enough to take a tenth off the error, where the problem is about to change anyway.
constexpr int rough_iterations = 3;

class PixelPath {
 public:
  PixelPath(const Filling& job, const Region& missing)
      : job_(job),
        fourth_order_(power_of(job.op) == 2.0),
        graph_(job, missing, fourth_order_ ? 2 : 1),
        count_(static_cast<int>(graph_.unknowns.size())),
        range_(std::min(job.data_range / graph_.scale, 1.0)),
        tolerance_(range_ * or_default(job.options.tolerance, default_tolerance(job.op))) {
    for (int c = 0; job.holes.bounds.any() && c < channels(); ++c) {
      held_.emplace_back(count_, tolerance_ / 2, tolerance_ * force_noise);
    }
  }

  Report run() {
    Outcome outcome;
    if (count_ > 0) {
      std::vector<int> nodes(graph_.region.size());
      std::iota(nodes.begin(), nodes.end(), 0);
      rows_ = graph_.laplacian.part(graph_.unknowns, nodes, graph_.region.size());
      if (fourth_order_) rows_ = product(rows_, graph_.laplacian);
      const auto* eed = std::get_if<Eed>(&job_.op);
      outcome = eed != nullptr ? solve_eed(*eed) : solve_linear(job_.options.max_iterations);
    }
    store();
    return residuals().report(outcome, graph_.squared_norm);
  }

 private:
  [[nodiscard]] int channels() const { return job_.shape().channels; }
  [[nodiscard]] bool is_held(int c, int i) const { return !held_.empty() && held_[c].holds(i); }

  [[nodiscard]] Interval interval(int node, int c) const {
    const auto [y, x] = graph_.sites[node];
    const Bounds& bounds = job_.holes.bounds;
    return {graph_.scaled(bounds.lower(y, x, c), c), graph_.scaled(bounds.upper(y, x, c), c)};
  }

  /// Sets up the system for the unknowns that no bound holds. Without bounds it serves all
  /// channels.
  void bind(int c) {
    if (c > 0 && held_.empty()) return;
    free_.clear();
    free_nodes_.clear();
    std::vector<int> columns(graph_.region.size(), -1);
    for (int i = 0; i < count_; ++i) {
      const int node = graph_.unknowns[i];
      if (is_held(c, i)) continue;
      columns[node] = static_cast<int>(free_.size());
      free_.push_back(i);
      free_nodes_.push_back(node);
    }
    const auto size = static_cast<int>(free_.size());
    cg_.bind(rows_.part(free_, columns, size),
             fourth_order_ ? graph_.laplacian.part(free_nodes_, columns, size) : SparseRows());
  }

  Outcome improve(int c, double tolerance, int max_iterations) {
    Numbers& u = graph_.values[c];
    for (int i = 0; !held_.empty() && i < count_; ++i) {
      const int node = graph_.unknowns[i];
      if (held_[c].holds(i)) u[node] = held_[c].target(i, interval(node, c));
    }
    const auto size = static_cast<int>(free_.size());
    rhs_.resize(size);
    for_each_index(size, [&](int i) { rhs_[i] = -rows_[free_[i]].times(u); });
    const Outcome outcome = cg_.solve(rhs_, tolerance, max_iterations, step_);
    for_each_index(size, [&](int i) { u[free_nodes_[i]] += step_[i]; });
    return outcome;
  }

  bool revise(int c) {
    const Numbers& u = graph_.values[c];
    ActiveSet& set = held_[c];
    set.next_round();
    bool changed = false;
    for (int i = 0; i < count_; ++i) {
      const int node = graph_.unknowns[i];
      const Interval own = interval(node, c);
      const auto is_worst = [&] {
        const SparseRows::Row links = graph_.laplacian[node];
        return std::all_of(links.begin(), links.end(), [&](Entry link) {
          return interval(link.column, c).excess(u[link.column]) <= own.excess(u[node]);
        });
      };
      changed |= set.holds(i) ? set.judge_held(i, own, u[node], rows_[i].times(u))
                              : set.judge_free(i, own, u[node], is_worst);
    }
    return changed;
  }

  Outcome solve_linear(int max_iterations) {
    Outcome outcome;
    for (int c = 0; c < channels(); ++c) {
      if (held_.empty()) {
        bind(c);
        outcome = worse_of(outcome, improve(c, tolerance_, or_default(max_iterations, most_cg)));
        continue;
      }
      const auto solve = [&](bool accurate) {
        if (!accurate) bind(c);
        const int rough = (fourth_order_ ? 3 : 1) * rough_iterations;
        return improve(c, tolerance_ / 2, accurate ? most_cg : rough);
      };
      outcome = worse_of(
          outcome, settle_active_set(
                       solve, [&] { return revise(c); }, or_default(max_iterations, most_rounds)));
    }
    return outcome;
  }

  /// One rough solve of each channel.
  int rough_step() {
    int most = 0;
    for (int c = 0; c < channels(); ++c) {
      bind(c);
      most = std::max(most, improve(c, tolerance_ / 100, rough_iterations).iterations);
      if (!held_.empty()) revise(c);
    }
    return most;
  }

  Outcome solve_eed(const Eed& parameters) {
    HoleEed eed(job_, graph_, parameters);
    // The accelerator works on planes, so the unknowns are folded into rows of any length.
    const int width = std::min(count_, 256);
    Planes<double> folded = make_planes<double>({(count_ + width - 1) / width, width}, channels());
    const auto exchange = [&](const auto& move) {
      for_each_index(count_, [&](int i) {
        for (int c = 0; c < channels(); ++c) {
          move(graph_.values[c][graph_.unknowns[i]], folded[c].row(i / width)[i % width]);
        }
      });
    };
    const auto fold = [&] { exchange([](double node, double& entry) { entry = node; }); };
    const auto freeze = [&] {
      exchange([](double& node, double entry) { node = entry; });
      rows_ = eed.rows();
    };
    const auto step = [&] {
      freeze();
      const int iterations = rough_step();
      fold();
      return iterations;
    };
    rough_step();
    fold();
    Outcome outcome =
        kacanov<double>(step, tolerance_ / range_, range_, job_.options.max_iterations, folded);
    freeze();
    if (!held_.empty()) outcome.status = std::max(outcome.status, solve_linear(0).status);
    return outcome;
  }

  void store() const {
    const auto write = [&](const auto& view) {
      using Sample = std::remove_pointer_t<decltype(view.data)>;
      const Bounds& bounds = job_.holes.bounds;
      for (int c = 0; c < channels(); ++c) {
        for_each_index(count_, [&](int i) {
          const int node = graph_.unknowns[i];
          const auto [y, x] = graph_.sites[node];
          const double value = graph_.offsets[c] + graph_.scale * graph_.values[c][node];
          view(y, x, c) = to_sample<Sample>(within(bounds, value, y, x, c));
        });
        for (const int node : graph_.cut_off) {
          const auto [y, x] = graph_.sites[node];
          view(y, x, c) = to_sample<Sample>(std::numeric_limits<double>::quiet_NaN());
        }
      }
    };
    std::visit(write, job_.out);
  }

  [[nodiscard]] Residuals residuals() const {
    Residuals found;
    for (int c = 0; c < channels(); ++c) {
      for (int i = 0; i < count_; ++i) {
        const double flow = is_held(c, i) ? 0.0 : graph_.scale * rows_[i].times(graph_.values[c]);
        found.squares += flow * flow;
        found.stationarity = std::max(found.stationarity, std::abs(flow));
      }
    }
    return found;
  }

  const Filling& job_;
  bool fourth_order_;
  HoleGraph graph_;
  int count_;
  double range_;
  double tolerance_;
  SparseRows rows_;              ///< Of the operator: for each unknown, over all nodes.
  std::vector<ActiveSet> held_;  ///< For each channel, if there are bounds.
  std::vector<int> free_;        ///< The unknowns of the system that is bound.
  std::vector<int> free_nodes_;
  SparseCg cg_;
  Numbers rhs_;
  Numbers step_;
};

}  // namespace

Report fill_pixels(const Filling& job, const Region& missing) {
  return PixelPath(job, missing).run();
}

}  // namespace featinp::detail
