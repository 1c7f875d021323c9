// Reading the misses of a predicted tile. All of it throws FormatError.
#pragma once

#include "codec/bit_stream.hpp"
#include "codec/token_tables.hpp"

namespace featinp::detail {

class MissReader {
 public:
  /// That of the tables and the tokens, for a tile of so many words.
  MissReader(ByteSpan stream, std::int64_t words);

  /// Takes a row of each. `plain` has what the tokens leave open.
  void read(const Word* contexts, int count, BitReader& plain, Word* misses);

  void finish() const;

 private:
  struct Entry {
    std::uint16_t base;
    std::uint8_t bits;
    std::int8_t token;
  };

  void read_tokens(const Word* contexts, int count, Word* tokens);

  BitReader reader_;
  unsigned table_bits_;
  Word last_context_;
  std::vector<Entry> entries_;
  /// The token at i takes the state at i, and leaves one for that at i + token_states.
  std::array<Word, longest_run + token_states> states_{};
};

}  // namespace featinp::detail
