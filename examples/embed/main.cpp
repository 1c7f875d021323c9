// Keeps a few values, derivatives and local means of an image in our own buffer, and rebuilds it.
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <exception>
#include <featinp/featinp.hpp>
#include <iostream>
#include <vector>

namespace {

constexpr featinp::Shape shape{64, 96};

/// A bright disc on a ramp.
std::vector<std::uint8_t> draw() {
  std::vector<std::uint8_t> pixels;
  for (int y = 0; y < shape.height; ++y) {
    for (int x = 0; x < shape.width; ++x) {
      pixels.push_back(static_cast<std::uint8_t>(std::hypot(y - 30, x - 50) < 20 ? 220 : x));
    }
  }
  return pixels;
}

/// A feature at every `step`-th pixel.
featinp::FeaturePoints every(int step, const featinp::Stencil& feature) {
  featinp::FeaturePoints points{feature, {}, {}};
  for (std::int64_t i = 0; i < shape.pixels(); i += step) points.positions.push_back(i);
  return points;
}

/// Prints the error, and returns whether the solver converged.
bool rebuild(const char* name, const featinp::SparseImage& data,
             const std::vector<std::uint8_t>& original) {
  std::vector<double> rebuilt(original.size());
  const featinp::Report report =
      featinp::reconstruct(data, featinp::ImageView<double>(rebuilt.data(), shape));

  double sum = 0.0;
  for (std::size_t i = 0; i < original.size(); ++i) sum += std::pow(rebuilt[i] - original[i], 2);
  std::cout << name << ": MSE " << sum / static_cast<double>(original.size()) << ", "
            << report.iterations << " iterations" << (report.converged() ? "" : ", NOT converged")
            << '\n';
  return report.converged();
}

}  // namespace

int main() try {
  using featinp::Stencil;
  const std::vector<std::uint8_t> image = draw();
  featinp::SparseImage data =
      featinp::sample(featinp::ImageView<const std::uint8_t>(image.data(), shape),
                      {
                          every(23, Stencil::value()),
                          every(59, Stencil::dx()),
                          every(61, Stencil::dy()),
                          every(43, Stencil::binomial3()),
                      });

  const bool harmonic = rebuild("harmonic", data, image);
  data.op = featinp::Eed{};
  const bool eed = rebuild("EED", data, image);
  return harmonic && eed ? EXIT_SUCCESS : EXIT_FAILURE;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return EXIT_FAILURE;
}
