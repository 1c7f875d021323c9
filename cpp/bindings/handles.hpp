// Opaque holders for the core's variants, which pybind11 would otherwise try to convert.
#pragma once

#include "featinp/features.hpp"
#include "featinp/operators.hpp"

namespace featinp::bindings {

struct FeatureHandle {
  Feature feature;
};

struct OperatorHandle {
  Operator op;
};

}  // namespace featinp::bindings
