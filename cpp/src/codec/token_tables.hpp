// The tokens that stand for a predicted tile's misses, and the tables that code them: tabled
// asymmetric numeral systems (Duda 2013). Names and numbers are those of docs/fip-predicted.md.
#pragma once

#include <numeric>

#include "codec/words.hpp"

namespace featinp::detail {

inline constexpr int most_contexts = 48;
/// Tokens take turns with these, so that a look-up need not wait for the one before it.
inline constexpr int token_states = 8;
inline constexpr unsigned least_table_bits = 7;
inline constexpr unsigned most_table_bits = 12;

/// A miss of up to this size is its own token. A larger one's says which half-octave its size is
/// in.
inline constexpr int most_small_miss = 15;
inline constexpr int last_token = 70;
inline constexpr int token_count = most_small_miss + 1 + last_token;

inline Word token_of_large(Word size) {
  return half_octaves(size & ~(size >> 2U)) + 8;
}

/// The bits of a size that its token leaves open.
inline unsigned open_bits(Word token) {
  return token / 2 - 5;
}

inline Word least_size(Word token) {
  return (2 + token % 2) << open_bits(token);
}

/// For each token that is not negative, about the square root of how often it occurs.
using Roots = std::array<Word, last_token + 1>;
/// From the most negative token on.
using PerToken = std::array<Word, token_count>;

/// How many of a table's slots each token has.
inline PerToken shares_of(Roots roots, Word slots) {
  if (roots == Roots{}) roots[0] = 1;
  PerToken shares{};
  for (int i = 0; i < token_count; ++i) {
    const Word root = roots[size_of(i - most_small_miss)];
    shares[i] = root * root;
  }
  const Word total = std::accumulate(shares.begin(), shares.end(), Word{0});
  const std::uint64_t spare = slots - token_count + std::count(shares.begin(), shares.end(), 0U);
  Word sum = 0;
  Word dealt = 0;
  for (Word& share : shares) {
    if (share == 0) continue;
    sum += share;
    const auto due = static_cast<Word>(spare * sum / total);
    share = 1 + due - dealt;
    dealt = due;
  }
  return shares;
}

/// Calls visit(slot, index in `shares`, rank) for each slot. Ranks count up from a token's share.
template <class Visit>
void for_slots(PerToken shares, Word slots, const Visit& visit) {
  std::array<std::uint8_t, 1U << most_table_bits> owners;  // NOLINT(*-member-init)
  Word place = 0;
  for (int i = 0; i < token_count; ++i) {
    for (Word left = shares[i]; left > 0; --left) {
      owners[place & (slots - 1)] = static_cast<std::uint8_t>(i);
      place += slots / 8 * 5 + 3;
    }
  }
  for (Word slot = 0; slot < slots; ++slot) visit(slot, owners[slot], shares[owners[slot]]++);
}

/// Loops take a row in runs of at most this length.
inline constexpr int longest_run = 256;

/// Lists the places of the large ones, without a branch that would often be mispredicted.
inline int find_large(const Word* misses_or_tokens, int count, std::uint8_t* places) {
  Word any = 0;
  for (int i = 0; i < count; ++i) any |= size_of(misses_or_tokens[i]);
  if (any <= most_small_miss) return 0;
  int found = 0;
  for (int i = 0; i < count; ++i) {
    places[found] = static_cast<std::uint8_t>(i);
    found += misses_or_tokens[i] + most_small_miss > 2 * most_small_miss ? 1 : 0;
  }
  return found;
}

}  // namespace featinp::detail
