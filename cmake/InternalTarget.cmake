# Settings for the targets that see the private headers. None of them reaches a host project.
function(featinp_internal_target target)
  target_compile_features(${target} PUBLIC cxx_std_17)
  # First, and not as system folders: a host's Eigen or its own "base/" must not be found instead.
  target_include_directories(${target} BEFORE PRIVATE
    ${PROJECT_SOURCE_DIR}/cpp/src ${PROJECT_SOURCE_DIR}/third_party/eigen)
  # Our Eigen gets a namespace of its own, so that the linker cannot mix it with a host's.
  target_compile_definitions(${target} PRIVATE
    Eigen=featinp_eigen EIGEN_MPL2_ONLY EIGEN_DONT_PARALLELIZE)
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF POSITION_INDEPENDENT_CODE ON)

  if(MSVC)
    target_compile_options(${target} PRIVATE /W3 /utf-8 /bigobj $<$<BOOL:${FEATINP_WERROR}>:/WX>)
    return()
  endif()
  # A host's -ffast-math would remove the checks for NaN.
  target_compile_options(${target} PRIVATE -fno-fast-math)
  # Without contraction every instruction set gives the same bits. The other flags let square roots
  # and selections be vectorised, and change no result.
  target_compile_options(${target} PRIVATE
    -ffp-contract=off -fno-math-errno -fno-trapping-math -fopenmp-simd
    -Wall -Wextra -Wpedantic -Wshadow $<$<BOOL:${FEATINP_WERROR}>:-Werror>)
  # Eigen's NEON code would fuse multiplications and additions whatever the flags say.
  target_compile_options(${target} PRIVATE -U__ARM_FEATURE_FMA)
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_SYSTEM_PROCESSOR MATCHES "aarch64|arm")
    # Eigen's NEON code draws this warning.
    target_compile_options(${target} PRIVATE -Wno-class-memaccess)
  endif()
  if(FEATINP_SANITIZE)
    set(sanitizers -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all)
    target_compile_options(${target} PRIVATE ${sanitizers})
    target_link_options(${target} PUBLIC ${sanitizers})
  endif()
endfunction()
