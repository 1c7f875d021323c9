#pragma once

#include <vector>

namespace featinp::detail {

/// While it lives, the default NonlinearFeature::hessian_products on this thread works in the given
/// memory. Its public signature has no place for a workspace, and it runs in every iteration.
class DifferenceScratch {
 public:
  explicit DifferenceScratch(std::vector<double>& memory);
  ~DifferenceScratch();
  DifferenceScratch(const DifferenceScratch&) = delete;
  DifferenceScratch& operator=(const DifferenceScratch&) = delete;
};

}  // namespace featinp::detail
