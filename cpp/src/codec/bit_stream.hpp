// Plain bits, lowest first, as docs/fip-predicted.md specifies them.
#pragma once

#include <cstring>
#include <utility>

#include "codec/stream.hpp"

namespace featinp::detail {

/// Swaps between the machine's byte order and little-endian.
inline std::uint64_t little_endian(std::uint64_t word) {
#if defined(__BYTE_ORDER__) && __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
  return __builtin_bswap64(word);
#else
  return word;
#endif
}

inline void store_bits(std::uint8_t* bytes, std::uint64_t bits) {
  bits = little_endian(bits);
  std::memcpy(bytes, &bits, sizeof bits);
}

/// A place in a BitReader's bytes. It checks nothing, so that a loop can keep it in registers.
struct BitCursor {
  const std::uint8_t* bytes;
  std::uint64_t position;

  /// At least 57 bits.
  [[nodiscard]] std::uint64_t peek() const {
    std::uint64_t word = 0;
    std::memcpy(&word, bytes + position / 8, sizeof word);
    return little_endian(word) >> position % 8;
  }

  /// Up to 32.
  std::uint32_t take(unsigned count) {
    const std::uint64_t word = peek();
    position += count;
    return static_cast<std::uint32_t>(word & ((std::uint64_t{1} << count) - 1));
  }
};

/// Throws FormatError at the end of the stream.
class BitReader {
 public:
  /// A cursor may go so many bytes before it is given back.
  static constexpr std::size_t slack = 1024;

  explicit BitReader(ByteSpan stream) : end_(8 * std::uint64_t{stream.size}) {
    const std::size_t padded = stream.size + slack + sizeof(std::uint64_t);
    bytes_.reserve(padded);
    bytes_.assign(stream.data, stream.data + stream.size);
    bytes_.resize(padded);
  }

  [[nodiscard]] BitCursor cursor() const { return {bytes_.data(), position_}; }

  void move_to(const BitCursor& cursor) {
    expect(cursor.position <= end_, "a tile ends early");
    position_ = cursor.position;
  }

  std::uint32_t bits(unsigned count) {
    BitCursor next = cursor();
    const std::uint32_t number = next.take(count);
    move_to(next);
    return number;
  }

  /// The zeros before the next one, which it takes too.
  unsigned zeros(unsigned most) {
    unsigned count = 0;
    while (bits(1) == 0) expect(++count <= most);
    return count;
  }

  std::uint32_t natural(std::uint32_t most = 1U << 31U) {
    const unsigned length = zeros(31);
    const std::uint32_t number = (1U << length) - 1 + bits(length);
    expect(number <= most);
    return number;
  }

  std::int32_t integer() {
    const std::uint32_t folded = natural();
    const auto size = static_cast<std::int32_t>((folded + 1) / 2);
    return folded % 2 == 1 ? size : -size;
  }

  void finish() const { expect(position_ + 8 > end_, "a tile has bytes left over"); }

 private:
  Bytes bytes_;
  std::uint64_t end_;
  std::uint64_t position_ = 0;
};

class BitWriter {
 public:
  /// Up to 32. `value` has no others.
  void bits(std::uint32_t value, unsigned count) {
    if (whole_ + sizeof pending_ > bytes_.size()) bytes_.resize(2 * whole_ + 256);
    const std::uint64_t all = pending_ | std::uint64_t{value} << filled_;
    const unsigned filled = filled_ + count;
    std::uint8_t* place = &bytes_[whole_];
    whole_ += filled / 8;
    pending_ = all >> filled / 8 * 8;
    filled_ = filled % 8;
    store_bits(place, all);
  }

  void natural(std::uint32_t number) {
    unsigned length = 0;
    while ((number + 1) >> length > 1) ++length;
    bits(1U << length, length + 1);
    bits(number + 1 - (1U << length), length);
  }

  void integer(std::int32_t number) {
    const auto doubled = 2 * static_cast<std::uint32_t>(number);
    natural(number > 0 ? doubled - 1 : 0 - doubled);
  }

  /// Of the last byte, which is not whole.
  [[nodiscard]] unsigned filled() const { return filled_; }

  /// Fills the last byte with zeros.
  Bytes finish() {
    bytes_.resize(whole_ + (filled_ > 0 ? 1 : 0));
    return std::move(bytes_);
  }

 private:
  Bytes bytes_;
  std::size_t whole_ = 0;
  std::uint64_t pending_ = 0;
  unsigned filled_ = 0;
};

}  // namespace featinp::detail
