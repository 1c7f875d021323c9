// Random files of version 4, whole and damaged. An argument sets the number of runs, for longer
// ones.
#include <cstdlib>

#include "codec/container.hpp"
#include "codec/filter_stream.hpp"
#include "codec/layer_stream.hpp"
#include "codec/marks.hpp"
#include "codec/predicted_writer.hpp"
#include "damage.hpp"

namespace {

using namespace featinp;
using namespace featinp::detail;
using testing::Random;

int runs = 1000;

/// All files have doubles between these two, and two fillers.
constexpr double low = -1000;
constexpr double high = 1000;
constexpr std::array<double, 2> fillers{-9999, 9999};

void add_number(Bytes& file, std::size_t number) {
  for (; number >= 128; number /= 128) file.push_back(128 + number % 128);
  file.push_back(static_cast<std::uint8_t>(number));
}

void add_double(Bytes& file, double value) {
  for (unsigned shift = 0; shift < 64; shift += 8)
    file.push_back(same_bits<Code>(value) >> shift & 0xFFU);
}

struct RandomFile {
  RandomFile(Random& numbers, bool with_damage) : random(numbers), damages_streams(with_damage) {
    const bool is_volume = random.below(2) == 0;
    box = {is_volume ? 1 + random.below(12) : 1, 1 + random.below(is_volume ? 12 : 45), 1};
    box[2] = 1 + random.below(std::min(2400 / box[0] / box[1], 300));
    std::swap(box[1], box[1 + random.below(2)]);
    channels = 1 + random.below(2);
    bytes = {0x8F, 'F', 'I', 'P', 4, 11 * 4 + 64, static_cast<std::uint8_t>(is_volume ? 12 : 3)};
    for (int axis = is_volume ? 0 : 1; axis < 3; ++axis) add_number(bytes, box[axis] - 1);
    add_number(bytes, channels - 1);
    for (const double end : {low, high}) add_double(bytes, end);
    bytes.insert(bytes.end(), {4, 2});
    for (const std::uint8_t masked : {0, 1}) {
      bytes.push_back(masked);
      add_double(bytes, fillers[masked]);
    }
    if (random.below(3) > 0) {
      add_tile(box);
      return;
    }
    // Two tiles side by side, which in an image overlap.
    bytes[5] += 128;
    const int pitch = box[2] / 2 + 1;
    const int overlap = is_volume ? 0 : random.below(std::min(pitch, 9));
    if (is_volume) add_number(bytes, box[0]);
    add_number(bytes, box[1]);
    if (!is_volume) bytes.push_back(0);
    add_number(bytes, pitch);
    if (!is_volume) add_number(bytes, overlap);
    const Cuts cuts{box[2], pitch, overlap};
    for (int tile = 0; tile < cuts.count(); ++tile) add_tile({box[0], box[1], cuts.size(tile)});
    bound = -1;
  }

  void add_block(Bytes stream) {
    if (damages_streams && random.below(3) == 0) testing::damage(stream, random);
    add_number(bytes, stream.size());
    bytes.insert(bytes.end(), stream.begin(), stream.end());
  }

  /// Waves with noise of any strength, and marks in stretches of any length.
  void draw_samples(const Triple& tile) {
    const double noise = 400 * std::pow(random.uniform(), 6);
    const bool is_rounded = random.below(3) == 0;
    const double changes = random.below(2) * std::pow(random.uniform(), 3);
    values.resize(product(tile) * channels);
    marks.resize(values.size());
    unknown.clear();
    std::uint32_t mark = 0;
    for (std::size_t i = 0; i < values.size(); ++i) {
      const std::size_t row = i / tile[2];
      values[i] =
          500 * std::sin(0.1 * static_cast<double>(row + i % tile[2])) + noise * random.uniform();
      if (is_rounded) values[i] = 33.3 * std::round(values[i] / 33.3);
      if (random.uniform() < changes) mark = random.below(3);
      marks[i] = row > 0 && row % 3 > 0 && random.below(50) > 0 ? marks[i - tile[2]] : mark;
      if (changes > 0) unknown.push_back(marks[i] > 0 ? 1 : 0);
    }
  }

  void add_tile(const Triple& tile) {
    draw_samples(tile);
    const std::array<std::uint8_t, 4> kinds{5, 5, 48, 48 + 2};  // 48 is for filtered corrections.
    const int choice = random.below(kinds.size());
    bytes.push_back(kinds[choice] + (unknown.empty() ? 0 : 8 + 64));
    if (!unknown.empty()) {
      add_block(Marks(marks.data(), std::int64_t{channels} * tile[0] * tile[1], tile[2])
                    .written(tile[1]));
    }
    const double step = std::pow(10, 3 - 8 * random.uniform());
    bound = choice == 0 ? 0 : 0.500001 * step;
    if (choice < 2) {
      add_predicted(
          {tile, channels, unknown.empty() ? nullptr : unknown.data(), random.below(2) == 0}, step);
    } else {
      add_filtered_tile(tile, choice == 3, step);
    }
  }

  void add_predicted(const PredictedTile& tile, double step) {
    std::vector<Code> codes(values.size());
    std::transform(values.begin(), values.end(), codes.begin(), same_bits<Code, double>);
    for (const Bytes& stream :
         bound == 0
             ? write_predicted_exactly(tile, SampleFormat(SampleType::float64), codes.data())
             : write_predicted(tile, values.data(), packed_strides(tile.box), low, high, step)) {
      add_block(stream);
    }
  }

  void add_filtered_tile(const Triple& tile, bool has_layers, double step) {
    constexpr double per_level = (high - low) / 255;
    const Grid grid{tile[0] * tile[1], tile[2]};
    bytes.insert(bytes.end(), std::size_t{2} * channels, 0);
    Stack planes(values.size());
    if (has_layers) {
      for (std::size_t i = 0; i < planes.size(); ++i) planes[i] = (values[i] - low) / per_level;
      const Links uncut(grid, tile[0], unknown);
      Links cut = uncut;
      for (std::uint8_t& flags : cut.flags) flags &= random.below(20) > 0 ? 0xFFU : 0xFDU;
      auto written = LayerWriter(uncut, cut, random.below(2) == 0, planes).write(4400, 0.1);
      add_block(written.bytes);
      planes = std::move(written.planes);
    }
    for (std::size_t i = 0; i < planes.size(); ++i) {
      planes[i] = (values[i] - low - per_level * planes[i]) / step;
    }
    add_double(bytes, step);
    add_block(write_filtered(grid, tile[0], planes, unknown));
  }

  Random& random;
  bool damages_streams;
  Triple box{};
  int channels = 1;
  Bytes bytes;  ///< Without the checksum.
  // These are of the last tile.
  Stack values;
  std::vector<std::uint32_t> marks;
  Flags unknown;
  double bound = 0;  ///< Negative if the file has cuts.
};

void whole_files_keep_their_bounds() {
  Random random;
  for (int run = 0; run < runs / 4; ++run) {
    const RandomFile file(random, false);
    const std::vector<double> decoded = testing::decode_checked(file.bytes).samples;
    const std::size_t pixels = decoded.size() / file.channels;
    for (std::size_t i = 0; file.bound >= 0 && i < decoded.size(); ++i) {
      const double sample = decoded[i % pixels * file.channels + i / pixels];
      CHECK(file.marks[i] > 0 ? sample == fillers[file.marks[i] - 1]
                              : std::abs(sample - file.values[i]) <= file.bound);
    }
  }
}

void damaged_files_decode_or_are_refused() {
  Random random;
  int refused = 0;
  for (int run = 0; run < runs; ++run) {
    RandomFile file(random, run % 3 > 0);
    if (run % 3 == 0) testing::damage(file.bytes, random);
    refused += testing::throws<FormatError>([&] { testing::decode_checked(file.bytes); }) ? 1 : 0;
  }
  CHECK(refused > runs / 2 && refused < runs);
}

}  // namespace

int main(int count, char** arguments) {
  if (count > 1) runs = static_cast<int>(std::strtol(arguments[1], nullptr, 10));
  return testing::run(
      {{"whole", whole_files_keep_their_bounds}, {"damaged", damaged_files_decode_or_are_refused}});
}
