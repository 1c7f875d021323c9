#include "holes/region.hpp"

#include <limits>

#include "base/grid.hpp"
#include "base/require.hpp"

namespace featinp::detail {

Region::Region(Extent extent, const std::function<void(int, Runs&)>& find_runs)
    : extent_(extent), lines_(extent.lines()) {
  const Bands bands({extent.lines(), extent.width});
  parallel_for(bands.count(), [&](int band) {
    Runs found;
    for (int line = bands.start(band); line < bands.start(band + 1); ++line) {
      found.clear();
      find_runs(line, found);
      Runs& joined = lines_[line];
      for (const Run& run : found) {
        if (!joined.empty() && run.begin <= joined.back().end) {
          joined.back().end = std::max(joined.back().end, run.end);
        } else {
          joined.push_back(run);
        }
      }
    }
  });
  for (Runs& runs : lines_) {
    for (Run& run : runs) {
      run.first_node = size_;
      require(size_ < std::numeric_limits<int>::max() / 2 - extent.width,
              "the holes and their rims have more than a billion pixels");
      size_ += run.end - run.begin;
    }
  }
}

std::vector<Region::Site> Region::sites() const {
  std::vector<Site> all;
  all.reserve(size_);
  for (int line = 0; line < extent_.lines(); ++line) {
    for (const Run& run : lines_[line]) {
      for (int x = run.begin; x < run.end; ++x) all.push_back({line, x});
    }
  }
  return all;
}

Region Region::grown(int slices, int rows, int columns) const {
  const auto find_runs = [&](int line, Runs& runs) {
    const int z = line / extent_.height;
    const int y = line % extent_.height;
    for (int i = std::max(z - slices, 0); i <= std::min(z + slices, extent_.slices - 1); ++i) {
      for (int j = std::max(y - rows, 0); j <= std::min(y + rows, extent_.height - 1); ++j) {
        for (const Run& run : lines_[i * extent_.height + j]) {
          runs.push_back(
              {std::max(run.begin - columns, 0), std::min(run.end + columns, extent_.width)});
        }
      }
    }
    std::sort(runs.begin(), runs.end(),
              [](const Run& a, const Run& b) { return a.begin < b.begin; });
  };
  return {extent_, find_runs};
}

}  // namespace featinp::detail
