#include "codec/checksum.hpp"

#include <array>

#include "base/execution.hpp"

namespace featinp::detail {
namespace {

constexpr std::size_t crc_stride = 16;
using CrcTables = std::array<std::array<std::uint32_t, 256>, crc_stride>;

/// tables[k][b] is the remainder of the byte b with k zero bytes after it.
constexpr CrcTables make_crc_tables() {
  CrcTables tables{};
  for (std::uint32_t byte = 0; byte < 256; ++byte) {
    std::uint32_t crc = byte;
    for (auto& table : tables) {
      for (int bit = 0; bit < 8; ++bit) crc = crc >> 1U ^ (crc & 1U) * 0xEDB88320U;
      table[byte] = crc;
    }
  }
  return tables;
}

constexpr CrcTables crc_tables = make_crc_tables();

}  // namespace

std::uint32_t crc32(ByteSpan bytes) {
  std::uint32_t crc = 0xFFFFFFFFU;
  std::size_t i = 0;
  for (; i + crc_stride <= bytes.size; i += crc_stride) {
    check_interrupt_at(i / crc_stride);
    std::uint32_t next = 0;
    for (std::size_t k = 0; k < crc_stride; ++k) {
      const std::uint32_t carried = k < 4 ? crc >> 8 * k & 0xFFU : 0;
      next ^= crc_tables[crc_stride - 1 - k][bytes.data[i + k] ^ carried];
    }
    crc = next;
  }
  for (; i < bytes.size; ++i) crc = crc >> 8U ^ crc_tables[0][(crc ^ bytes.data[i]) & 0xFFU];
  return ~crc;
}

}  // namespace featinp::detail
