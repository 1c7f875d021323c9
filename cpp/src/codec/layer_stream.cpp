#include "codec/layer_stream.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/require.hpp"
#include "codec/crack_model.hpp"
#include "codec/detail_model.hpp"

namespace featinp::detail {
namespace {

constexpr int unit_bits = 13;
constexpr double negligible_price = 1e-9;

template <class Body>
void for_planes(Stack& stack, std::int64_t pixels, const Body& body) {
  parallel_for(static_cast<int>(stack.size() / pixels),
               [&](int plane) { body(&stack[plane * pixels]); });
}

/// The quantiser's step, by docs/fip-layers.md. It is linear within an octave, and so exact.
double step_of_unit(int unit) {
  return std::ldexp(128 + unit % 128, unit / 128 - 39);
}

/// Codes the levels of all planes, and turns `stack` into the decoded planes. Before, it holds an
/// encoder's details in steps, or a decoder's zeros.
template <class Coder>
void code_details(Coder& coder, const Layers& layers, double step, double price, Stack& stack) {
  DetailModel model(layers);
  for (auto sample = stack.begin(); sample != stack.end();) {
    for (const Integer level : model.code(coder, &*sample, price))
      *sample++ = step * static_cast<double>(level);
  }
  for_planes(stack, layers.pixels(), [&](double* plane) { layers.synthesise(plane); });
}

/// Turns details into their levels at this price, and then drops all but a share of those. Unlike a
/// higher price, that takes them away one by one: a level makes its neighbours cheaper, so with a
/// price they come and go in groups.
void keep_largest(const Layers& layers, double price, double share, Stack& stack) {
  RangeEncoder unused;
  DetailModel model(layers);
  std::vector<std::pair<double, std::size_t>> sizes;
  for (std::size_t i = 0; i < stack.size();) {
    for (const Integer level : model.code(unused, &stack[i], price)) {
      if (level != 0) sizes.emplace_back(std::abs(stack[i]), i);
      stack[i++] = static_cast<double>(level);
    }
  }
  std::sort(sizes.begin(), sizes.end());
  sizes.resize(std::llround((1 - share) * static_cast<double>(sizes.size())));
  for (const auto& dropped : sizes) stack[dropped.second] = 0;
}

}  // namespace

Stack read_layers(ByteSpan stream, Links links, int planes) {
  RangeDecoder decoder(stream);
  if (code_raw(decoder, 0, 1) == 1) code_cracks(decoder, links, nullptr);
  const bool joined = links.slices > 1 && code_raw(decoder, 0, 1) == 1;
  const double step = step_of_unit(static_cast<int>(code_raw(decoder, 0, unit_bits)));
  Stack stack(planes * links.grid.pixels());
  code_details(decoder, Layers(links, joined), step, 1.0, stack);
  decoder.finish();
  return stack;
}

LayerWriter::LayerWriter(Links uncut, const Links& cut, bool joined, Stack planes)
    : layers_(cut, joined), details_(std::move(planes)) {
  const bool cracked = uncut.flags != cut.flags;
  code_raw(after_cracks_, cracked ? 1 : 0, 1);
  if (cracked) code_cracks(after_cracks_, uncut, &cut);
  if (cut.slices > 1) code_raw(after_cracks_, joined ? 1 : 0, 1);
  for_planes(details_, layers_.pixels(), [&](double* plane) { layers_.analyse(plane); });
  double largest = 0;
  for (const double detail : details_) largest = std::max(largest, std::abs(detail));
  const double finest = largest / static_cast<double>(SampleModel::most);
  while (finest_unit_ + 1 < 1 << unit_bits && step_of_unit(finest_unit_) < finest) ++finest_unit_;
}

LayerWriter::Written LayerWriter::write(int unit, double price, double kept) const {
  require(unit >= finest_unit_ && unit < 1 << unit_bits && price > 0 && kept >= 0,
          "the unit, the price or the share is out of range");
  RangeEncoder encoder = after_cracks_;
  code_raw(encoder, unit, unit_bits);
  const double step = step_of_unit(unit);
  Stack stack(details_.size());
  std::transform(details_.begin(), details_.end(), stack.begin(),
                 [&](double exact) { return exact / step; });
  if (kept < 1) {
    keep_largest(layers_, price, kept, stack);
    price = negligible_price;
  }
  code_details(encoder, layers_, step, price, stack);
  return {encoder.finish(), std::move(stack)};
}

}  // namespace featinp::detail
