# A subdirectory inherits its host's macros, and those that configure the host's Eigen
# (EIGEN_DEFAULT_TO_ROW_MAJOR, EIGEN_USE_BLAS, ...) would also change ours. This drops them, for
# featinp's folders only.
get_directory_property(definitions COMPILE_DEFINITIONS)
list(FILTER definitions EXCLUDE REGEX "^EIGEN_")
set_directory_properties(PROPERTIES COMPILE_DEFINITIONS "${definitions}")

get_directory_property(options COMPILE_OPTIONS)
list(FILTER options EXCLUDE REGEX "^[-/]DEIGEN_")
set_directory_properties(PROPERTIES COMPILE_OPTIONS "${options}")

string(REGEX REPLACE "(^| )[-/]DEIGEN_[^ ]*" "" CMAKE_CXX_FLAGS "${CMAKE_CXX_FLAGS}")
