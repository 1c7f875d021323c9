#include "codec/miss_reader.hpp"

namespace featinp::detail {
namespace {

static_assert(longest_run * sizeof(Word) <= BitReader::slack);

Roots read_roots(BitReader& reader) {
  constexpr Word most_root = 255;
  Roots roots{};
  const Word listed = reader.natural(last_token + 1);
  for (Word t = 0; t < listed; ++t) {
    roots[t] = (t > 0 ? roots[t - 1] : 0) + reader.integer();
    expect(roots[t] <= most_root);
  }
  return roots;
}

}  // namespace

MissReader::MissReader(ByteSpan stream, std::int64_t words)
    : reader_(stream),
      table_bits_(least_table_bits + reader_.natural(most_table_bits - least_table_bits)),
      last_context_(reader_.natural(most_contexts - 1)) {
  const unsigned table_bits = table_bits_;
  const Word slots = 1U << table_bits;
  expect(table_bits == least_table_bits || slots <= words, "a tile's tables are too large");
  entries_.resize(std::size_t{slots} * (last_context_ + 1));
  for (Word context = 0; context <= last_context_; ++context) {
    Entry* table = &entries_[context << table_bits];
    for_slots(shares_of(read_roots(reader_), slots), slots, [=](Word slot, int index, Word rank) {
      const Word bits = table_bits - half_octaves(rank) / 2;
      table[slot] = {static_cast<std::uint16_t>((rank << bits) - slots),
                     static_cast<std::uint8_t>(bits),
                     static_cast<std::int8_t>(index - most_small_miss)};
    });
  }
  reader_.zeros(7);
  for (int lane = 0; lane < token_states; ++lane) states_[lane] = reader_.bits(table_bits);
}

void MissReader::read_tokens(const Word* contexts, int count, Word* tokens) {
  Word* states = states_.data();
  // Each token takes the place of its table's offset.
  for_lanes(count, [=, last = last_context_, bits = table_bits_](std::ptrdiff_t i) {
    tokens[i] = std::min(contexts[i], last) << bits;
  });
  BitCursor cursor = reader_.cursor();
  std::uint64_t ahead = 0;
  const auto take = [&, entries = entries_.data()](std::ptrdiff_t i) {
    const Entry entry = entries[tokens[i] + states[i]];
    const std::uint64_t bits = entry.bits;
    const std::uint64_t rest = ahead >> bits;
    states[i + token_states] = static_cast<Word>(entry.base + ahead - (rest << bits));
    tokens[i] = entry.token;  // NOLINT(*-signed-char-misuse)
    ahead = rest;
    cursor.position += bits;
  };
  constexpr int at_once = 57 / most_table_bits;
  std::ptrdiff_t i = 0;
  for (; i + at_once <= count; i += at_once) {
    ahead = cursor.peek();
    for (int k = 0; k < at_once; ++k) take(i + k);
  }
  for (ahead = cursor.peek(); i < count; ++i) take(i);
  reader_.move_to(cursor);
  for (int lane = 0; lane < token_states; ++lane) states[lane] = states[count + lane];
}

void MissReader::read(const Word* contexts, int count, BitReader& plain, Word* misses) {
  for (int first = 0; first < count; first += longest_run) {
    const int length = std::min(longest_run, count - first);
    Word* miss = misses + first;
    read_tokens(contexts + first, length, miss);
    std::uint8_t places[longest_run];
    BitCursor cursor = plain.cursor();
    for (int k = 0, large = find_large(miss, length, places); k < large; ++k) {
      const Word token = miss[places[k]];
      const Word open = cursor.take(open_bits(token) + 1);
      const Word negative = open % 2;
      miss[places[k]] = ((least_size(token) + open / 2) ^ (0 - negative)) + negative;
    }
    plain.move_to(cursor);
  }
}

void MissReader::finish() const {
  for (int lane = 0; lane < token_states; ++lane) expect(states_[lane] == 0);
  reader_.finish();
}

}  // namespace featinp::detail
