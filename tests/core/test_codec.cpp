// The .fip parser, fuzzed with a seed. An argument sets the number of runs, for longer ones.
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <iterator>

#include "codec/checksum.hpp"
#include "codec/container.hpp"
#include "codec/layer_stream.hpp"
#include "codec/plane_stream.hpp"
#include "damage.hpp"
#include "featinp/codec.hpp"
#include "problems.hpp"

namespace {

using namespace featinp;
using namespace featinp::detail;
using testing::decode_checked;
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

/// Of version 1, and without its checksum.
Bytes random_file(Random& random) {
  const Shape shape{1 + random.below(20), 1 + random.below(20), 1 + random.below(5)};
  const int wide = random.below(2);
  Bytes file{0x8F, 'F', 'I', 'P', 1};
  const auto add = [&](std::size_t byte) { file.push_back(static_cast<std::uint8_t>(byte)); };
  add(1 + random.below(3) + 4 * wide);
  for (const int extent : {shape.height, shape.width, shape.channels}) add(extent - 1);
  const int colours = shape.channels == 3 || shape.channels == 4 ? 9 : 0;
  for (int i = 0; i < shape.channels * (1 + wide) + colours; ++i) add(random.below(256));
  for (int c = 0; c < shape.channels; ++c) {
    const Bytes plane = random_plane(grid_of(shape), random).bytes;
    add(128 + plane.size() % 128);
    add(plane.size() / 128);
    file.insert(file.end(), plane.begin(), plane.end());
  }
  return file;
}

/// Without their checksums.
std::vector<Bytes> released_files() {
  std::vector<Bytes> files;
  for (const auto& entry : std::filesystem::directory_iterator(".")) {
    if (entry.path().extension() != ".fip") continue;
    std::ifstream binary(entry.path(), std::ios::binary);
    Bytes& file = files.emplace_back(std::istreambuf_iterator<char>(binary),
                                     std::istreambuf_iterator<char>());
    file.resize(file.size() - 4);
  }
  std::sort(files.begin(), files.end());
  return files;
}

Links with_random_cracks(Links links, double cracked, Random& random) {
  for (std::uint8_t& flags : links.flags) {
    if (random.uniform() < cracked) flags &= random.below(2) == 0 ? 0xFDU : 0xFBU;
  }
  return links;
}

// Whatever the cracks and holes, fine steps give the planes back.
void layers_come_back_as_written() {
  Random random;
  for (int run = 0; run < 40; ++run) {
    const int slices = run % 2 == 0 ? 1 : 2 + random.below(9);
    const Grid grid{slices * (1 + random.below(40 / slices)), 1 + random.below(40)};
    Flags absent(grid.pixels());
    for (std::uint8_t& flag : absent) flag = random.below(4) < run % 3 ? 1 : 0;
    Stack planes(2 * grid.pixels());
    for (std::size_t i = 0; i < planes.size(); ++i) {
      planes[i] = absent[i % absent.size()] != 0 ? 0 : 255 * random.uniform();
    }
    const Links uncut(grid, slices, absent);
    const LayerWriter writer(uncut, with_random_cracks(uncut, random.uniform(), random),
                             run % 8 != 1, planes);
    const Bytes bytes = writer.write(2500, 0.1).bytes;
    CHECK(testing::distance(read_layers({bytes.data(), bytes.size()}, uncut, 2), planes) < 0.05);
  }
}

void every_half_float_is_its_own_nearest() {
  const SampleFormat half(SampleType::float16);
  CHECK(half.value(0x3C00) == 1 && half.value(0xFBFF) == -65504);
  for (Code key = half.key(0xFBFF); key < half.key(0x7BFF); ++key) {
    const double value = half.value(half.code(key));
    CHECK(value <= half.value(half.code(key + 1)));
    CHECK(half.value(half.nearest(value)) == value);
  }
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

void damaged_files_decode_or_are_refused() {
  Random random;
  int refused = 0;
  const std::vector<Bytes> released = released_files();
  CHECK(released.size() > 3);
  for (int run = 0; run < runs; ++run) {
    Bytes file = run % 3 == 0 ? random_file(random) : released[run / 3 % released.size()];
    if (run % 10 == 0) decode_checked(file);
    testing::damage(file, random);
    refused += testing::throws<FormatError>([&] { decode_checked(file); }) ? 1 : 0;
  }
  CHECK(refused > runs / 2 && refused < runs);
}

}  // namespace

int main(int count, char** arguments) {
  if (count > 1) runs = static_cast<int>(std::strtol(arguments[1], nullptr, 10));
  return testing::run({{"checksum", checksum_is_zlibs},
                       {"planes", planes_come_back_as_written},
                       {"layers", layers_come_back_as_written},
                       {"half floats", every_half_float_is_its_own_nearest},
                       {"fuzz", damaged_files_decode_or_are_refused}});
}
