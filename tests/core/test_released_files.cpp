// Each .fip file in tests/data decodes to the samples beside it, which the specification gives.
#include <filesystem>
#include <fstream>
#include <iterator>

#include "featinp/codec.hpp"
#include "problems.hpp"

namespace {

using namespace featinp;

void released_files_decode_as_specified() {
  int found = 0;
  for (const auto& entry : std::filesystem::directory_iterator(".")) {
    std::filesystem::path path = entry.path();
    if (path.extension() != ".fip") continue;
    ++found;
    std::ifstream binary(path, std::ios::binary);
    const std::vector<std::uint8_t> file(std::istreambuf_iterator<char>(binary), {});
    std::ifstream text(path.replace_extension(".txt"));
    const std::vector<double> specified(std::istream_iterator<double>(text), {});

    testing::Image out(read_info(file.data(), file.size()).shape);
    CHECK(decode(file.data(), file.size(), out.view()) == Status::converged);
    CHECK(out.samples.size() == specified.size());
    CHECK(testing::distance(out.samples, specified) < 0.1);
  }
  CHECK(found >= 3);
}

}  // namespace

int main() {
  return testing::run({{"released", released_files_decode_as_specified}});
}
