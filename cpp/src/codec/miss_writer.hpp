// Writing the misses of a predicted tile.
#pragma once

#include <new>

#include "codec/bit_stream.hpp"
#include "codec/token_tables.hpp"
#include "codec/word_block.hpp"

namespace featinp::detail {

class MissWriter {
 public:
  /// For up to so many misses.
  MissWriter(WordBlock& block, std::size_t most)
      : symbols_(new (block.take(words(most))) std::uint16_t[most + lanes]) {}

  /// What it takes from the block.
  static std::size_t words(std::size_t most) { return (most / lanes + 2) * lanes / 2; }

  /// Takes a row of each. What their tokens leave open goes to `plain` at once.
  void add(const Word* contexts, const Word* misses, int count, BitWriter& plain);

  /// The stream of the tables and the tokens. `thorough` takes larger tables, which are slower.
  [[nodiscard]] Bytes finish(bool thorough) const;

 private:
  std::uint16_t* symbols_;  ///< Each is a context and a token.
  std::size_t count_ = 0;
};

}  // namespace featinp::detail
