// The kernels on volumes, unequal spacings and periodic axes, against a sum over the links.
#include "base/plane_math.hpp"
#include "holes/region.hpp"
#include "linear/projected_cg.hpp"
#include "linear/transfer.hpp"
#include "operators/kernels.hpp"
#include "planes.hpp"

namespace {

using namespace featinp;
using namespace featinp::detail;
using testing::noise;
using testing::Random;

/// Each size with each choice of borders, and with equal and unequal spacings.
std::vector<Domain> domains() {
  std::vector<Domain> all;
  for (const auto& size : {std::array{1, 1, 9}, {1, 2, 2}, {1, 45, 38}, {2, 7, 1}, {13, 10, 17}}) {
    for (unsigned periodic = 0; periodic < 8; ++periodic) {
      for (const auto& spacing : {std::array{1.0, 1.0, 1.0}, {2.4, 1.0, 1.7}}) {
        std::array<Axis, 3> axes;
        for (unsigned i = 0; i < 3; ++i) {
          axes[i] = {size[i], spacing[i],
                     (periodic >> i & 1U) != 0 ? Border::periodic : Border::mirrored};
        }
        all.emplace_back(axes);
      }
    }
  }
  return all;
}

/// With indices of its own, and none of the domain's.
Plane<double> laplacian(const Domain& domain, const Plane<double>& u) {
  Plane<double> out(u.grid());
  const int height = domain.rows().size;
  for (int line = 0; line < u.height(); ++line) {
    for (int x = 0; x < u.width(); ++x) {
      for (int i = 0; i < 3; ++i) {
        const Axis& axis = domain.axes()[i];
        std::array next{line / height, line % height, x};
        if (++next[i] == axis.size && axis.border == Border::mirrored) continue;
        next[i] %= axis.size;
        const int other = next[0] * height + next[1];
        const double flux =
            (u.row(line)[x] - u.row(other)[next[2]]) / (axis.spacing * axis.spacing);
        out.row(line)[x] += flux;
        out.row(other)[next[2]] -= flux;
      }
    }
  }
  return out;
}

/// L, L², a mix of both, and L by its sparse matrix.
std::vector<OperatorDescription> operators(const Domain& domain, const Guided& even_guide) {
  std::vector<OperatorDescription> all(4, describe(Harmonic{}, domain));
  all[1] = all[2] = describe(Polyharmonic{}, domain);
  all[2].first = 0.25;
  all[2].second = 0.75;
  all[3].guide = &even_guide;
  return all;
}

template <class Check>
void for_operators(const Check& check) {
  for (const Domain& domain : domains()) {
    const std::vector<float> zeros(domain.grid().pixels());
    const Guided guide(
        ImageView<const float>(zeros.data(), {domain.grid().height, domain.grid().width}));
    for (const OperatorDescription& op : operators(domain, guide)) check(op);
  }
}

void every_kernel_is_the_sum_over_the_links() {
  Random random;
  for_operators([&](const OperatorDescription& op) {
    const Plane<double> u = noise(op.domain.grid(), random);
    Plane<double> found(u.grid());
    make_diffusion<double>(op)->apply(u, found);
    CHECK(testing::frame_is_zero(found));
    const Plane<double> once = laplacian(op.domain, u);
    add_scaled(found, -op.first, once);
    add_scaled(found, -op.second, laplacian(op.domain, once));
    CHECK(max_norm(found) < 1e-12);
  });
}

void restriction_is_the_transpose_of_an_interpolation_that_keeps_constants() {
  Random random;
  for (const Domain& domain : domains()) {
    const std::vector<Domain> levels = domain.multigrid_levels();
    CHECK(levels.back().grid().pixels() == 1);
    for (std::size_t depth = 1; depth < levels.size(); ++depth) {
      Transfer<double> transfer(levels[depth - 1], levels[depth]);
      const Plane<double> fine = noise(levels[depth - 1].grid(), random);
      Plane<double> coarse = noise(levels[depth].grid(), random);
      Plane<double> up(fine.grid());
      Plane<double> down(coarse.grid());
      transfer.add_interpolated(coarse, up);
      transfer.restrict_to(fine, down);
      CHECK(std::abs(dot(up, fine) - dot(coarse, down)) < 1e-12);
      CHECK(testing::frame_is_zero(up) && testing::frame_is_zero(down));

      assign(coarse, [] { return 1.0; });
      assign(up, [] { return -1.0; });
      transfer.add_interpolated(coarse, up);
      CHECK(max_norm(up) == 0.0);
    }
  }
}

/// Whether CG inpaints from 3% of the samples within so many iterations.
bool converges(const Domain& domain, Diffusion<double>& diffusion, int most, Random& random) {
  std::vector<std::int64_t> known{0};
  for (std::int64_t position = 1; position < domain.grid().pixels(); ++position) {
    if (random.uniform() < 0.03) known.push_back(position);
  }
  std::vector<double> values(known.size());
  for (double& value : values) value = random.uniform();
  FeatureRows rows(domain);
  rows.append(Stencil::value(), known.data(), known.size());
  Constraints constraints(rows);
  ProjectedCg<double> cg;
  cg.bind(diffusion, constraints);
  Plane<double> u(domain.grid());
  return cg.solve({{&u, values.data()}}, 1e-4, most).status == Status::converged;
}

void iterations_are_few_on_every_domain() {
  Random random;
  for_operators([&](const OperatorDescription& op) {
    CHECK(
        converges(op.domain, *make_diffusion<double>(op), op.is_fourth_order() ? 80 : 25, random));
  });
}

/// Frozen at noise, which has strong edges in every direction.
std::unique_ptr<Diffusion<double>> frozen_eed(const Domain& domain, const Eed& eed,
                                              Random& random) {
  auto diffusion = make_diffusion<double>(describe(eed, domain));
  Planes<double> u;
  u.push_back(noise(domain.grid(), random));
  diffusion->freeze(u);
  return diffusion;
}

void eed_and_its_cycle_are_symmetric_and_positive() {
  Random random;
  for (const Domain& domain : domains()) {
    for (const Eed& eed : {Eed{}, Eed{0.1, 0.0, 0.0, -1.0}, Eed{0.1, 0.0, 0.5, 1.0}}) {
      const auto diffusion = frozen_eed(domain, eed, random);
      Plane<double> first(domain.grid());
      Plane<double> second(domain.grid());
      assign(first, [] { return 0.1; });
      diffusion->screen(first, FeatureRows(domain));
      diffusion->apply(first, second);
      CHECK(max_norm(second) == 0.0);

      const Plane<double> u = noise(domain.grid(), random);
      const Plane<double> v = noise(domain.grid(), random);
      for (const auto map : {&Diffusion<double>::apply, &Diffusion<double>::precondition}) {
        CHECK(((*diffusion).*map)(u, first) > 0.0);
        ((*diffusion).*map)(v, second);
        CHECK(std::abs(dot(first, v) - dot(u, second)) < 1e-9);
        CHECK(testing::frame_is_zero(first));
      }
    }
  }
}

void iterations_of_eed_are_few_on_every_domain() {
  Random random;
  std::vector<Domain> all = domains();
  all.emplace_back(std::array{Axis{40}, Axis{41}, Axis{42}});
  for (const Domain& domain : all) {
    CHECK(converges(domain, *frozen_eed(domain, Eed{}, random), 60, random));
  }
}

void a_region_grows_to_its_neighbours() {
  for (const Domain& domain : domains()) {
    const Site corner{domain.grid().height - 1, 0};
    const Region one(domain, [&](int line, Region::Runs& runs) {
      if (line == corner.line) runs.push_back({0, 1});
    });
    const Region grown = one.grown(1, 1, 1);
    domain.for_neighbours(corner, [&](const Axis& /*axis*/, Site other) {
      CHECK(grown.find(other.line, other.x) >= 0);
    });
    int size = 1;
    for (const Axis& axis : domain.axes())
      size *= std::min(axis.size, axis.border == Border::periodic ? 3 : 2);
    CHECK(grown.size() == size);
  }
}

}  // namespace

int main() {
  return testing::run(
      {{"kernels", every_kernel_is_the_sum_over_the_links},
       {"transfer", restriction_is_the_transpose_of_an_interpolation_that_keeps_constants},
       {"iterations", iterations_are_few_on_every_domain},
       {"symmetric EED", eed_and_its_cycle_are_symmetric_and_positive},
       {"iterations of EED", iterations_of_eed_are_few_on_every_domain},
       {"region", a_region_grows_to_its_neighbours}});
}
