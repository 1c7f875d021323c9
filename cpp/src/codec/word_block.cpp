#include "codec/word_block.hpp"

#include <atomic>
#include <stdexcept>
#include <utility>

namespace featinp::detail {

struct WordBlock::Storage {
  std::size_t size;
  std::unique_ptr<Word[]> words;
};

namespace {

constexpr std::size_t most_kept_words = 1U << 22U;

/// Without a lock, which a forked child could find taken.
std::array<std::atomic<WordBlock::Storage*>, 8> kept_blocks{};

}  // namespace

WordBlock::WordBlock(std::size_t words) : left_(words) {
  constexpr std::size_t alignment = 8;
  const std::size_t size = words + alignment;
  std::unique_ptr<Storage> storage;
  for (std::size_t i = 0; i < kept_blocks.size() && !storage && size <= most_kept_words; ++i) {
    storage.reset(kept_blocks[i].exchange(nullptr));
  }
  if (!storage || storage->size < size) {
    storage = std::make_unique<Storage>(Storage{size, std::unique_ptr<Word[]>(new Word[size])});
  }
  const std::size_t skew = reinterpret_cast<std::uintptr_t>(storage->words.get()) / sizeof(Word);
  next_ = &storage->words[(0 - skew) % alignment];
  storage_.reset(storage.release());
}

Word* WordBlock::take(std::size_t words) {
  if (words > left_) throw std::logic_error("a tile takes more memory than it has asked for");
  left_ -= words;
  return std::exchange(next_, next_ + words);
}

void WordBlock::Release::operator()(Storage* storage) const {
  for (std::size_t i = 0; i < kept_blocks.size() && storage->size <= most_kept_words; ++i) {
    Storage* none = nullptr;
    if (kept_blocks[i].compare_exchange_strong(none, storage)) return;
  }
  delete storage;
}

}  // namespace featinp::detail
