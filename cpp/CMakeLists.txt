# Globbed, so that a new feature or operator is one new file.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
add_library(featinp STATIC ${sources})
add_library(featinp::featinp ALIAS featinp)
featinp_internal_target(featinp)
target_include_directories(featinp PUBLIC
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
if(FEATINP_WITH_OPENMP)
  target_link_libraries(featinp PRIVATE OpenMP::OpenMP_CXX)
endif()
if(FEATINP_PYTHON)
  set_target_properties(featinp PROPERTIES CXX_VISIBILITY_PRESET hidden)
endif()
