// The working memory of a predicted tile.
#pragma once

#include <memory>

#include "codec/words.hpp"

namespace featinp::detail {

/// It is handed out in parts, and not cleared. A few blocks of the usual size are kept for later
/// tiles, since waiting for fresh pages can take as long as coding the tile.
class WordBlock {
 public:
  WordBlock() = default;
  explicit WordBlock(std::size_t words);

  [[nodiscard]] Word* take(std::size_t words);

  [[nodiscard]] WordRows take_rows(const Triple& extents) {
    return {take(WordRows::words(extents)), extents};
  }

  struct Storage;

 private:
  struct Release {
    void operator()(Storage* storage) const;
  };

  std::unique_ptr<Storage, Release> storage_;
  Word* next_ = nullptr;
  std::size_t left_ = 0;
};

}  // namespace featinp::detail
