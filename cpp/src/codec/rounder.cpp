#include "codec/rounder.hpp"

namespace featinp::detail {

Rounder::Rounder(const Container& file)
    : file_(file),
      format_(file.info.type),
      low_(format_.value(file.low)),
      high_(format_.value(file.high)) {
  if (const std::optional<Code> code = file.nodata()) {
    const double nodata = format_.value(*code);
    if (low_ < high_ && nodata >= low_ && nodata <= high_) nodata_ = nodata;
    nodata_code_ = *code;
  }
}

Code Rounder::nearest(double value) const {
  if (value >= high_) return file_.high;
  return value > low_ ? format_.nearest(value) : file_.low;
}

/// As `nearest`, but in vectors for the common types.
void Rounder::round_to_nearest(const double* values, int count, Code* out) const {
  const auto convert = [&](auto code_of) {
    vectorized([=, low = low_, high = high_] {
      FEATINP_SIMD
      for (int x = 0; x < count; ++x) {
        const double above_low = values[x] > low ? values[x] : low;
        out[x] = code_of(values[x] >= high ? high : above_low);
      }
    });
  };
  // Added to a smaller number, this leaves the nearest integer in the low bits.
  constexpr double shifter = 0x1.8p52;
  if (file_.info.type == SampleType::float32) {
    convert([](double value) { return same_bits<std::uint32_t>(static_cast<float>(value)); });
  } else if (file_.info.type == SampleType::float64) {
    convert([](double value) { return same_bits<Code>(value); });
  } else if (!format_.is_float() && std::max(-low_, high_) < 0x1p51) {
    convert([all = format_.all_bits()](double value) {
      return (same_bits<Code>(value + shifter) - same_bits<Code>(shifter)) & all;
    });
  } else {
    std::transform(values, values + count, out, [&](double value) { return nearest(value); });
  }
}

/// A quick look at the bits that all samples with that value share.
bool Rounder::may_have_nodata(const Code* codes, int count) const {
  if (std::isnan(nodata_)) return false;
  if (!format_.is_float() && std::abs(nodata_) >= 0x1p53) return true;
  const bool has_two_signs = format_.is_float() && nodata_ == 0;
  return vectorized(
      [=, nodata = nodata_code_, shared = format_.all_bits() >> (has_two_signs ? 1 : 0)] {
        Code found = 0;
        for (int x = 0; x < count; ++x) found += ((codes[x] ^ nodata) & shared) == 0 ? 1 : 0;
        return found > 0;
      });
}

Code Rounder::beside_nodata(Code code, double value) const {
  const bool up = nodata_ == low_ || (nodata_ < high_ && value > nodata_);
  const auto next = [&](Code from) {
    return format_.code(format_.key(from) + (up ? 1 : ~Code{0}));
  };
  code = next(code);
  return format_.value(code) == 0 && nodata_ == 0 ? next(code) : code;  // Floats have two zeros.
}

void Rounder::round(const DecodedRow& row, Code* out) const {
  if (row.codes != nullptr) {
    std::copy_n(row.codes, row.width, out);
  } else {
    round_to_nearest(row.values, row.width, out);
    const int doubtful = may_have_nodata(out, row.width) ? row.width : 0;
    for (int x = 0; x < doubtful; ++x) {
      if (format_.value(out[x]) == nodata_) out[x] = beside_nodata(out[x], row.values[x]);
    }
  }
  int start = 0;
  for (const auto [end, mark] : row.marks) {
    if (mark > 0)
      std::fill(out + std::min(start, row.width), out + std::min(end, row.width),
                file_.fillers[mark - 1].code);
    start = end;
  }
}

double Rounder::unrounded(double value, Code rounded) const {
  const bool stays =
      !format_.is_float() && value > low_ && value < high_ && nearest(value) == rounded;
  return stays ? value : format_.value(rounded);
}

}  // namespace featinp::detail
