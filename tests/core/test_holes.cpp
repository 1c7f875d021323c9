// Holes, volumes, guides and inequalities through the public interface, on awkward shapes.
#include <memory>

#include "problems.hpp"

namespace {

using namespace featinp;
using testing::distance;
using testing::Image;
using Mask = std::vector<std::uint8_t>;

/// The first pixel is never marked.
Mask random_mask(Shape shape, double share) {
  testing::Random random;
  Mask mask(shape.pixels());
  for (std::size_t i = 1; i < mask.size(); ++i) mask[i] = random.uniform() < share ? 1 : 0;
  return mask;
}

std::vector<double> filled(Image& image, const Mask& missing, const Operator& op,
                           const HoleOptions& holes = {}) {
  Image out(image.shape);
  const ImageView<const std::uint8_t> view(missing.data(), {image.shape.height, image.shape.width});
  CHECK(inpaint(image.view(), view, out.view(), op, 255, {}, holes).converged());
  return out.samples;
}

SparseImage known_values(Image& image, const Mask& missing, const Operator& op) {
  FeaturePoints known{Stencil::value(), {}, {}};
  for (std::size_t i = 0; i < missing.size(); ++i) {
    if (missing[i] == 0) known.positions.push_back(static_cast<std::int64_t>(i));
  }
  SparseImage data = sample(image.view(), {known});
  data.op = op;
  return data;
}

void filling_agrees_with_reconstruction() {
  for (const Shape shape : testing::awkward_shapes()) {
    Image image = testing::waves(shape);
    const Mask missing = random_mask(shape, 0.1);
    const Operator guided = std::make_shared<Guided>(image.view(), 20.0);
    for (const Operator& op : {Operator(Harmonic{}), {Polyharmonic{}}, {Eed{30.0}}, guided}) {
      for (const Bounds& bounds : {Bounds{}, Bounds{7.9, 248.1}}) {
        Image whole(shape);
        CHECK(reconstruct(known_values(image, missing, op), whole.view(), {}, {bounds, {}})
                  .converged());
        HoleOptions holes;
        holes.bounds = bounds;
        CHECK(distance(filled(image, missing, op, holes), whole.samples) < 0.2);
      }
    }
  }
}

// An ignored pixel that no hole touches changes nothing, but takes the other way.
void both_ways_agree_in_a_volume() {
  for (const int slices : {1, 3, 15}) {
    Image image = testing::waves({90, 21, 2});
    Mask missing = random_mask(image.shape, 0.7);
    Mask ignored(missing.size());
    ignored[0] = 1;
    for (int y = 0; y < 90; ++y) std::fill_n(missing.begin() + 21 * y, 3, 0);
    for (const Operator& op : {Operator(Harmonic{}), {Polyharmonic{}}}) {
      HoleOptions holes;
      holes.slices = slices;
      holes.spacing = {3.0, 1.0, 1.5};
      const std::vector<double> on_the_grid = filled(image, missing, op, holes);
      holes.ignored = {ignored.data(), {90, 21}};
      CHECK(distance(filled(image, missing, op, holes), on_the_grid) < 0.02);
    }
  }
}

void margins_are_kept_and_used() {
  Image image = testing::waves({40, 33, 2});
  SparseImage data = testing::random_data(image, 0.03);
  for (const Operator& op : {Operator(Harmonic{}), {std::make_shared<Guided>(image.view(), 9.0)}}) {
    data.op = op;
    Image out(image.shape);
    CHECK(reconstruct(data, out.view(), {}, {{0.0, 255.0}, {{4}, {}, {}, {4}, {4}}}).converged());
    const SparseImage again = sample(out.view(), data.points);
    CHECK(std::abs(distance(again.points[0].values, data.points[0].values) - 4) < 0.02);
    CHECK(distance(again.points[1].values, data.points[1].values) < 0.02);
    CHECK(testing::throws<std::invalid_argument>(
        [&] { return reconstruct(data, out.view(), {}, {{0.0, 100.0}, {}}); }));
  }
}

}  // namespace

int main() {
  return testing::run({{"filling", filling_agrees_with_reconstruction},
                       {"volume", both_ways_agree_in_a_volume},
                       {"margins", margins_are_kept_and_used}});
}
