#include "codec/miss_writer.hpp"

#include <cmath>
#include <memory>

namespace featinp::detail {
namespace {

constexpr std::array<Word, most_table_bits + 1> bit_masks{0,   1,   3,   7,    15,   31,  63,
                                                          127, 255, 511, 1023, 2047, 4095};

Word symbol_of(Word context, Word token) {
  return context * token_count + token + most_small_miss;
}

/// For each context up to the last that occurs.
std::vector<PerToken> count_tokens(const std::uint16_t* symbols, std::size_t count) {
  constexpr int copies = 8;  // Equal symbols in a row would wait for each other's count.
  const std::size_t contexts = vectorized([&] {
    std::uint16_t largest = 0;
    for (std::size_t i = 0; i < count; ++i) largest = std::max(largest, symbols[i]);
    return largest / token_count + 1;
  });
  std::vector<std::array<Word, copies>> partial(contexts * token_count);
  std::size_t i = 0;
  for (; i + copies <= count; i += copies) {
    for (int copy = 0; copy < copies; ++copy) ++partial[symbols[i + copy]][copy];
  }
  for (; i < count; ++i) ++partial[symbols[i]][0];
  std::vector<PerToken> counts(contexts);
  for (i = 0; i < partial.size(); ++i) {
    counts[i / token_count][i % token_count] =
        std::accumulate(partial[i].begin(), partial[i].end(), Word{0});
  }
  return counts;
}

/// Where nearly all tokens are 0, the others' least share of a small table would be dear.
unsigned table_bits_for(const std::vector<PerToken>& counts, std::size_t count, bool thorough) {
  std::size_t zeros = 0;
  for (const PerToken& own : counts) zeros += own[most_small_miss];
  const unsigned most = (thorough ? 11 : 10) + (8 * zeros > 7 * count ? 1 : 0);
  unsigned bits = least_table_bits;  // Small tiles would spend their time on large tables.
  while (bits < most && count >> bits > 16) ++bits;
  return bits;
}

/// They are about as fine as pays for their bits, and no finer than the table.
Roots roots_of(const PerToken& counts, Word slots) {
  const double total = std::accumulate(counts.begin(), counts.end(), 0.0);
  const double scale = std::min(1.0, 2 * slots / std::max(total, 1.0));
  Roots roots{};
  for (int t = 0; t <= last_token; ++t) {
    const Word own = counts[most_small_miss + t];
    const double mean = t <= most_small_miss ? (own + counts[most_small_miss - t]) / 2.0 : own;
    if (mean > 0) roots[t] = std::max<Word>(static_cast<Word>(std::sqrt(scale * mean) + 0.25), 1);
  }
  return roots;
}

void write_roots(BitWriter& out, const Roots& roots) {
  Word listed = last_token + 1;
  while (listed > 0 && roots[listed - 1] == 0) --listed;
  out.natural(listed);
  for (Word t = 0; t < listed; ++t) {
    out.integer(static_cast<std::int32_t>(roots[t] - (t > 0 ? roots[t - 1] : 0)));
  }
}

/// Writes from the last bit to the first, into bytes that reach far enough below `next`.
struct BackwardCursor {
  std::uint8_t* next;  ///< The first whole byte so far.
  std::uint64_t pending = 0;
  unsigned filled = 0;  ///< The bits of `pending` that are in no whole byte yet.

  /// Up to 56 bits between flushes.
  void prepend(Word value, unsigned count) {
    pending = pending << count | value;
    filled += count;
  }

  void flush() {
    store_bits(next - sizeof pending, pending << (64 - filled) % 64);
    next -= filled / 8;
    filled %= 8;
  }
};

/// The decoder's steps, backwards. Its states are greater than the decoder's by a table's size.
class TokenEncoder {
 public:
  explicit TokenEncoder(unsigned table_bits) : table_bits_(table_bits) {}

  void add_context(const Roots& roots) {
    const Word slots = 1U << table_bits_;
    const PerToken shares = shares_of(roots, slots);
    const std::size_t first = steps_.size();
    auto start = static_cast<Word>(states_.size());
    for (const Word share : shares) {
      const Word most = table_bits_ - half_octaves(std::max<Word>(share, 1)) / 2;
      steps_.push_back({(most << 16U) - (share << most), start - share});
      start += share;
    }
    states_.resize(start);
    for_slots(shares, slots, [&](Word slot, int index, Word rank) {
      states_[steps_[first + index].start + rank] = static_cast<std::uint16_t>(slots + slot);
    });
  }

  /// Prepends the first states, and the bits that lead from them through the symbols.
  [[nodiscard]] BackwardCursor encode(const std::uint16_t* symbols, std::size_t count,
                                      BackwardCursor out) const {
    struct alignas(8) Spaced {  // Side by side, GCC would gather them into a vector, to no gain.
      Word value;
    };
    std::array<Spaced, token_states> states{};
    states.fill({1U << table_bits_});
    const auto put = [&out, steps = steps_.data(), next = states_.data()](Word symbol,
                                                                          Word& state) {
      const Step& step = steps[symbol];
      const Word bits = (state + step.bits) >> 16U;
      out.prepend(state & bit_masks[bits], bits);
      state = next[step.start + (state >> bits)];
    };
    for (int lane = token_states; lane-- > 0;) {
      if (count % token_states > static_cast<std::size_t>(lane))
        put(symbols[--count], states[lane].value);
      out.flush();
    }
    for (; count > 0; count -= token_states) {
      for (int lane = token_states; lane-- > 0;) {
        put(symbols[count - token_states + lane], states[lane].value);
        if (lane % 4 == 0) out.flush();
      }
    }
    for (int lane = token_states; lane-- > 0;) {
      out.prepend(states[lane].value & bit_masks[table_bits_], table_bits_);
      out.flush();
    }
    return out;
  }

 private:
  struct Step {
    Word bits;   ///< Added to a state, it has the number of bits to write in its upper half.
    Word start;  ///< Added to a rank, it gives the place in `states_`.
  };

  unsigned table_bits_;
  std::vector<Step> steps_;
  std::vector<std::uint16_t> states_;
};

}  // namespace

void MissWriter::add(const Word* contexts, const Word* misses, int count, BitWriter& plain) {
  for (int first = 0; first < count; first += longest_run) {
    const int length = std::min(longest_run, count - first);
    const Word* context = contexts + first;
    const Word* miss = misses + first;
    std::uint16_t* symbols = &symbols_[count_];
    count_ += length;
    for_lanes(length, [=](std::ptrdiff_t i) {
      symbols[i] = static_cast<std::uint16_t>(symbol_of(context[i], miss[i]));
    });
    std::uint8_t places[longest_run];
    for (int k = 0, large = find_large(miss, length, places); k < large; ++k) {
      const int i = places[k];
      const Word size = size_of(miss[i]);
      const Word token = token_of_large(size);
      symbols[i] = static_cast<std::uint16_t>(symbol_of(context[i], token));
      plain.bits(2 * (size - least_size(token)) + (miss[i] >> 31U), open_bits(token) + 1);
    }
  }
}

Bytes MissWriter::finish(bool thorough) const {
  const std::vector<PerToken> counts = count_tokens(symbols_, count_);
  const unsigned table_bits = table_bits_for(counts, count_, thorough);
  BitWriter tables;
  tables.natural(table_bits - least_table_bits);
  tables.natural(static_cast<Word>(counts.size() - 1));
  TokenEncoder encoder(table_bits);
  for (const PerToken& own : counts) {
    const Roots roots = roots_of(own, 1U << table_bits);
    write_roots(tables, roots);
    encoder.add_context(roots);
  }

  const std::size_t room = (count_ + token_states) * table_bits / 8 + 16;
  const std::unique_ptr<std::uint8_t[]> tail(new std::uint8_t[room]);  // Most is never touched.
  BackwardCursor out = encoder.encode(symbols_, count_, {tail.get() + room});
  // Zeros and a one lead from the tables to the bits before the tail's first whole byte.
  const unsigned zeros = (15 - tables.filled() - out.filled) % 8;
  tables.bits(1U << zeros, zeros + 1);
  tables.bits(static_cast<Word>(out.pending & bit_masks[out.filled]), out.filled);
  Bytes bytes = tables.finish();
  bytes.insert(bytes.end(), out.next, tail.get() + room);
  return bytes;
}

}  // namespace featinp::detail
