// Names and numbers are those of docs/fip-samples.md.
#include "codec/marks.hpp"

#include <limits>

#include "codec/mixing.hpp"

namespace featinp::detail {
namespace {

using MarkRuns = std::vector<Marks::Run>;

bool are_equal(Marks::Row a, Marks::Row b) {
  return std::equal(a.begin(), a.end(), b.begin(), b.end(),
                    [](Marks::Run p, Marks::Run q) { return p.end == q.end && p.mark == q.mark; });
}

/// Follows the ends of the runs in the row above, much as a fax does, so its work goes with the
/// length of the outlines.
class RunModel {
 public:
  enum Source : std::uint8_t { slice_before, row_before, own };

  template <class Coder>
  Source code_source(Coder& coder, Source source, bool has_slice_before) {
    std::array<Counter, 2>& copies = copies_[last_source_];
    if (has_slice_before && copies[0].code(coder, source == slice_before)) {
      return last_source_ = slice_before;
    }
    return last_source_ = copies[1].code(coder, source == row_before) ? row_before : own;
  }

  /// Appends a row to `coded`. A decoder passes null for `given`.
  template <class Coder>
  void code_row(Coder& coder, const Marks::Run* given, Marks::Row above, MarkRuns& coded) {
    const int width = above.last[-1].end;
    const Marks::Run* guide = above.first;
    for (int x = 0; x < width; x = coded.back().end) {
      const Marks::Run run = given != nullptr ? *given++ : Marks::Run{};
      const std::uint32_t mark =
          code_mark(coder, run.mark, x > 0 ? coded.back().mark : guide->mark, x == 0);
      while (guide->end <= x) ++guide;
      coded.push_back({code_end(coder, run.end, x, mark > 0, guide, width), mark});
    }
  }

 private:
  enum Number : std::uint8_t { of_mark, length, short_of, beyond };

  template <class Coder>
  Integer code_number(Coder& coder, Integer number, Number kind, bool unknown) {
    auto& counters = numbers_[kind][unknown ? 1 : 0];
    return code_positive(
        coder, std::max<Integer>(number, 1),
        [&](int k, bool bit) { return counters[k][0].code(coder, bit); },
        [&](int k, bool bit) { return counters[k][1].code(coder, bit); });
  }

  /// `near` is the mark to the left, or for the first run the one above.
  template <class Coder>
  std::uint32_t code_mark(Coder& coder, std::uint32_t mark, std::uint32_t near, bool is_first) {
    if ((is_first || near > 0) && known_[is_first ? 1 : 0][near > 0 ? 1 : 0].code(coder, mark == 0))
      return 0;
    if (same_.code(coder, mark == last_mark_)) return last_mark_;
    const Integer other = code_number(coder, mark, of_mark, true);
    expect(other <= std::numeric_limits<std::uint32_t>::max());
    return last_mark_ = static_cast<std::uint32_t>(other);
  }

  /// `guide` is the run above `start`. A *stop* is the end of a run above that is like this one.
  template <class Coder>
  int code_end(Coder& coder, int end, int start, bool unknown, const Marks::Run* guide, int width) {
    const auto stop_from = [&](const Marks::Run* run) {
      return run->end < width && (run->mark > 0) != unknown ? run + 1 : run;
    };
    const auto checked = [&](Integer found) {
      expect(found > start && found <= width);
      return static_cast<int>(found);
    };
    for (guide = stop_from(guide);; start = guide->end, guide = stop_from(guide + 1)) {
      const int stop = guide->end;
      std::array<Counter, 4>& asks = ends_[unknown ? 1 : 0][stop == width ? 1 : 0];
      if (asks[0].code(coder, end == stop)) return stop;
      if (stop == width || asks[1].code(coder, end < stop)) {
        return checked(asks[2].code(coder, stop - end <= end - start)
                           ? stop - code_number(coder, stop - end, short_of, unknown)
                           : start + code_number(coder, end - start, length, unknown));
      }
      if (asks[3].code(coder, 2 * (end - stop) <= stop_from(guide + 1)->end - stop)) {
        return checked(stop + code_number(coder, end - stop, beyond, unknown));
      }
    }
  }

  template <class Item>
  using Two = std::array<Item, 2>;

  Source last_source_ = own;
  std::uint32_t last_mark_ = 1;
  std::array<Two<Counter>, 3> copies_{};
  Two<Two<Counter>> known_{};
  Counter same_;
  Two<Two<std::array<Counter, 4>>> ends_{};
  std::array<Two<std::array<Two<Counter>, 37>>, 4> numbers_{};
};

}  // namespace

template <class Mark>
Marks::Marks(const Mark* marks, std::int64_t rows, int width) : width_(width) {
  for (; rows > 0; --rows, marks += width) {
    const auto first = static_cast<std::uint32_t>(runs_.size());
    for (int x = 0; x < width;) {
      const Mark mark = marks[x];
      while (x < width && marks[x] == mark) ++x;
      expect(static_cast<std::uint64_t>(mark) <= std::numeric_limits<std::uint32_t>::max());
      runs_.push_back({x, static_cast<std::uint32_t>(mark)});
    }
    rows_.push_back({first, static_cast<std::uint32_t>(runs_.size())});
  }
}

template Marks::Marks(const std::int64_t*, std::int64_t, int);
template Marks::Marks(const std::uint32_t*, std::int64_t, int);

Marks::Marks(ByteSpan stream, Grid grid, int slices, int channels)
    : width_(grid.width), runs_{{grid.width, 0}} {
  const std::size_t height = grid.height / slices;
  RangeDecoder decoder(stream);
  RunModel model;
  MarkRuns coded;
  std::array<std::uint32_t, 2> bounds{0, 1};
  for (std::size_t y = 0; y < height * slices * channels; ++y) {
    check_interrupt_at(y, 64);
    const RunModel::Source source = model.code_source(decoder, RunModel::own, y >= height);
    if (source == RunModel::slice_before) bounds = rows_[y - height];
    if (source == RunModel::own) {
      coded.clear();
      model.code_row(decoder, nullptr, {runs_.data() + bounds[0], runs_.data() + bounds[1]}, coded);
      bounds[0] = static_cast<std::uint32_t>(runs_.size());
      runs_.insert(runs_.end(), coded.begin(), coded.end());
      bounds[1] = static_cast<std::uint32_t>(runs_.size());
    }
    rows_.push_back(bounds);
  }
  decoder.finish();
}

Bytes Marks::written(int height) const {
  RangeEncoder encoder;
  RunModel model;
  MarkRuns coded;
  const Run known{width_, 0};
  Row above{&known, &known + 1};
  for (std::int64_t y = 0; y < static_cast<std::int64_t>(rows_.size()); above = row(y++)) {
    check_interrupt_at(y, 64);
    RunModel::Source source = are_equal(row(y), above) ? RunModel::row_before : RunModel::own;
    if (y >= height && are_equal(row(y), row(y - height))) source = RunModel::slice_before;
    coded.clear();
    if (model.code_source(encoder, source, y >= height) == RunModel::own) {
      model.code_row(encoder, row(y).first, above, coded);
    }
  }
  return encoder.finish();
}

std::uint32_t Marks::largest() const {
  std::uint32_t most = 0;
  for (const Run& run : runs_) most = std::max(most, run.mark);
  return most;
}

Flags Marks::unknown() const {
  Flags flags;
  flags.reserve(rows_.size() * width_);
  for (std::size_t y = 0; y < rows_.size(); ++y) {
    for (const Run& run : row(static_cast<std::int64_t>(y)))
      flags.resize(y * width_ + run.end, run.mark > 0 ? 1 : 0);
  }
  return flags;
}

}  // namespace featinp::detail
