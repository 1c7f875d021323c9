# An awkward host: it has its own Eigen and -ffast-math in its global settings, no OpenMP, and links
# featinp into a shared library.
cmake_minimum_required(VERSION 3.21)
project(host LANGUAGES CXX)

set(HOST_EIGEN ${CMAKE_CURRENT_SOURCE_DIR}/eigen CACHE PATH "The folder that holds Eigen/Core")
set(BUILD_SHARED_LIBS ON)
set(CMAKE_CXX_STANDARD 14)
set(CMAKE_DISABLE_FIND_PACKAGE_OpenMP ON)
include_directories(SYSTEM ${HOST_EIGEN})
# If this reached featinp, its Eigen would abort at the first allocation.
add_compile_definitions(EIGEN_NO_MALLOC)
add_compile_options(-ffast-math)

function(describe_settings out)
  get_directory_property(definitions COMPILE_DEFINITIONS)
  get_directory_property(options COMPILE_OPTIONS)
  set(${out} "${CMAKE_BUILD_TYPE} ${CMAKE_CXX_FLAGS} ${definitions} ${options}" PARENT_SCOPE)
endfunction()
describe_settings(before)
add_subdirectory(../.. featinp)
describe_settings(after)
if(NOT before STREQUAL after)
  message(FATAL_ERROR "featinp changed the host's settings from '${before}' to '${after}'")
endif()

add_library(plugin plugin.cpp)
target_link_libraries(plugin PRIVATE featinp::featinp)
add_executable(host main.cpp)
target_link_libraries(host PRIVATE plugin)
