// The .fip parser, fuzzed with a seed. An argument sets the number of runs, for longer ones.
#include <cstdlib>

#include "codec/container.hpp"
#include "codec/plane_stream.hpp"
#include "featinp/codec.hpp"
#include "problems.hpp"

namespace {

using namespace featinp;
using namespace featinp::detail;
using testing::Random;

int runs = 1500;

struct RandomPlane {
  PlaneParameters parameters;
  std::vector<std::int64_t> positions;
  std::vector<std::int64_t> levels;
  std::vector<double> steps;
  Bytes bytes;
};

RandomPlane random_plane(Grid grid, Random& random) {
  RandomPlane plane;
  const int stride = 1 + random.below(1 + random.below(8));
  plane.parameters = {stride,           random.below(stride == 1 ? 7 : 17),
                      random.below(17), random.below(8),
                      random.below(3),  random.below(16),
                      random.below(8),  3000 + random.below(1500)};
  const double density = std::pow(random.uniform(), 3);
  for (int y = 0; y < grid.height; y += stride) {
    for (int x = 0; x < grid.width; x += stride) {
      if (random.uniform() >= density) continue;
      plane.positions.push_back(y * grid.width + x);
      const int most = 1 << (random.uniform() < 0.9 ? 3 : random.below(23));
      plane.levels.push_back(random.below(2 * most + 1) - most);
    }
  }
  const PlaneWriter writer(grid, stride, plane.positions);
  plane.steps = writer.steps(plane.parameters);
  plane.bytes = writer.write(plane.parameters, plane.levels).bytes;
  return plane;
}

Bytes random_file(Random& random) {
  Container container;
  const Shape shape{1 + random.below(20), 1 + random.below(20), 1 + random.below(5)};
  container.info.shape = shape;
  container.info.bits = 8 + 8 * random.below(2);
  container.info.channel_axis = random.below(3);
  container.info.compressed_profile.resize(random.below(3));
  container.means.assign(shape.channels, random.below(256));
  for (int& weight : container.colours) weight = random.below(256) - 128;
  std::vector<Bytes> planes(shape.channels);
  for (Bytes& plane : planes) {
    plane = random_plane(grid_of(shape), random).bytes;
    container.planes.push_back({plane.data(), plane.size()});
  }
  return write_container(container);
}

/// Throws FormatError, or gives samples within the file's range.
void decode_checked(const Bytes& file) {
  DecodeOptions options;
  options.max_pixels = 2000;
  const FileInfo info = read_info(file.data(), file.size(), options);
  testing::Image out(info.shape);
  static_cast<void>(decode(file.data(), file.size(), out.view(), options));
  for (const double sample : out.samples) CHECK(sample >= 0 && sample < 1 << info.bits);
}

void checksum_is_zlibs() {
  const Bytes digits{'1', '2', '3', '4', '5', '6', '7', '8', '9'};
  CHECK(crc32({digits.data(), digits.size()}) == 0xCBF43926U);
}

void planes_come_back_as_written() {
  Random random;
  for (int run = 0; run < 200; ++run) {
    const Grid grid{1 + random.below(70), 1 + random.below(70)};
    const RandomPlane plane = random_plane(grid, random);
    const PlaneData read = read_plane({plane.bytes.data(), plane.bytes.size()}, grid);
    CHECK(read.positions == plane.positions);
    for (std::size_t i = 0; i < plane.levels.size(); ++i) {
      CHECK(std::llround(read.values[i] / plane.steps[i]) == plane.levels[i]);
    }
  }
}

// Damage gets a right checksum, so that it reaches the parser behind that.
void damaged_files_decode_or_are_refused() {
  Random random;
  int refused = 0;
  for (int run = 0; run < runs; ++run) {
    Bytes file = random_file(random);
    if (run % 10 == 0) decode_checked(file);
    file.resize(file.size() - 4);
    for (int changes = 1 + random.below(3); changes > 0; --changes) {
      const auto size = static_cast<std::int64_t>(file.size());
      const auto at =
          file.begin() +
          random.below(random.uniform() < 0.5 ? std::min<std::int64_t>(size, 30) : size);
      const auto byte = static_cast<std::uint8_t>(random.below(256));
      switch (random.below(8)) {
        case 0:
          file.erase(at);
          break;
        case 1:
          file.insert(at, byte);
          break;
        case 2:
          std::fill(at, std::min(file.end() - at, std::ptrdiff_t{6}) + at, byte < 128 ? 0 : 255);
          break;
        default:
          *at = byte;
      }
    }
    const std::uint32_t checksum = crc32({file.data(), file.size()});
    for (unsigned shift = 0; shift < 32; shift += 8) file.push_back(checksum >> shift & 0xFFU);
    refused += testing::throws<FormatError>([&] { decode_checked(file); }) ? 1 : 0;
  }
  CHECK(refused > runs / 2 && refused < runs);
}

}  // namespace

int main(int count, char** arguments) {
  if (count > 1) runs = static_cast<int>(std::strtol(arguments[1], nullptr, 10));
  return testing::run({{"checksum", checksum_is_zlibs},
                       {"planes", planes_come_back_as_written},
                       {"fuzz", damaged_files_decode_or_are_refused}});
}
