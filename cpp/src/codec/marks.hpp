// Which samples of a tile are unknown, and what they decode to.
#pragma once

#include "base/grid.hpp"
#include "codec/stream.hpp"

namespace featinp::detail {

/// A sample's *mark* is 0 if it is known, and else the number of its filler, from 1. They are held
/// as runs, row by row and channel by channel.
class Marks {
 public:
  struct Run {
    int end;
    std::uint32_t mark;
  };

  struct Row {
    const Run* first = nullptr;
    const Run* last = nullptr;

    [[nodiscard]] const Run* begin() const { return first; }
    [[nodiscard]] const Run* end() const { return last; }
  };

  /// None.
  Marks() = default;

  template <class Mark>
  Marks(const Mark* marks, std::int64_t rows, int width);

  /// From a stream of runs. Throws FormatError.
  Marks(ByteSpan stream, Grid grid, int slices, int channels);

  /// As a stream of runs. A slice has `height` rows.
  [[nodiscard]] Bytes written(int height) const;

  [[nodiscard]] Row row(std::int64_t index) const {
    if (rows_.empty()) return {};
    return {runs_.data() + rows_[index][0], runs_.data() + rows_[index][1]};
  }

  [[nodiscard]] std::uint32_t largest() const;

  /// A flag for each sample, or none if there are no marks.
  [[nodiscard]] Flags unknown() const;

 private:
  int width_ = 0;
  std::vector<Run> runs_;
  std::vector<std::array<std::uint32_t, 2>> rows_;  ///< The bounds of each one's runs.
};

}  // namespace featinp::detail
