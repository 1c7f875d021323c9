// The outer layer of a .fip file: header, tiles and checksum.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "base/grid.hpp"
#include "codec/sample_format.hpp"
#include "codec/stream.hpp"

namespace featinp::detail {

/// The tiles along one axis. Each but the last goes on for `overlap` pixels beneath the next.
struct Cuts {
  int extent = 1;
  int pitch = 1;
  int overlap = 0;

  [[nodiscard]] int count() const { return (std::max(extent - overlap, 1) - 1) / pitch + 1; }
  [[nodiscard]] int size(int tile) const {
    return std::min(pitch + overlap, extent - tile * pitch);
  }
  /// The pixels of a tile that no later one covers.
  [[nodiscard]] int own_size(int tile) const { return tile + 1 < count() ? pitch : size(tile); }
};

/// Counts tiles along each axis.
struct TilePlace {
  int slab = 0;
  int row = 0;
  int column = 0;
};

struct Tile {
  enum class Kind : std::uint8_t { flat, points, layers, exact, given, predicted };
  static constexpr Kind last_kind = Kind::predicted;  ///< Those after `given` came with version 4.

  Kind kind = Kind::flat;
  Grid grid;  ///< With its slices below each other.
  int slices = 1;
  TilePlace place;
  ByteSpan unknown;           ///< Empty if all samples are known.
  bool has_runs = false;      ///< Whether those marks are coded as runs.
  std::vector<double> means;  ///< Per channel, in grey levels.
  /// With three or four channels, channel c of the first three is its mean plus the sum over planes
  /// p of colours[3c + p] / 64 times that plane. Any other channel is its mean plus its own plane.
  std::array<int, 9> colours{};
  std::vector<ByteSpan> streams;  ///< As many as its kind has.
  double correction_step = 0.0;
  ByteSpan corrections;     ///< May be empty.
  bool has_filter = false;  ///< Whether the corrections are filtered, and not plain integers.

  [[nodiscard]] bool has_colours() const {
    return (kind == Kind::points || kind == Kind::layers) &&
           (means.size() == 3 || means.size() == 4);
  }
};

/// What an unknown sample decodes to.
struct Filler {
  Code code;
  bool masked;
  bool is_outlier;  ///< A known sample, which is kept in this way.
};

struct Container {
  FileInfo info;
  Code low = 0;  ///< These two are the known samples' bounds, and the grey levels 0 and 255.
  Code high = 255;
  std::vector<Filler> fillers;
  Cuts deep;
  Cuts down;  ///< Within a slice.
  Cuts across;
  std::vector<Tile> tiles;  ///< In raster order. Version 1 has one, of points.

  /// The sample that no known one decodes to.
  [[nodiscard]] std::optional<Code> nodata() const;
};

/// The spans point into `file`. Throws FormatError.
Container read_container(ByteSpan file, std::int64_t max_pixels);

}  // namespace featinp::detail
