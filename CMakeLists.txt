cmake_minimum_required(VERSION 3.18)
project(tfs_kernel LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
option(TFS_SANITIZE "Build with AddressSanitizer, UBSan and bounds checks" OFF)

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)

function(add_kernel_module name folder)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS tfs/kernel/${folder}/*.cpp)
  nanobind_add_module(${name} NOMINSIZE NOSTRIP ${sources})
  target_include_directories(${name} PRIVATE tfs/kernel/${folder})
  # One translation unit: the unifier inlines into the chart, and the build is quicker.
  set_target_properties(${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  if(MSVC)
    target_compile_options(${name} PRIVATE /utf-8)
  endif()
  if(TFS_SANITIZE)
    target_compile_options(${name} PRIVATE -O1 -g -fsanitize=address,undefined
                           -fno-sanitize-recover=undefined -D_GLIBCXX_ASSERTIONS)
    target_link_options(${name} PRIVATE -fsanitize=address,undefined)
  endif()
  install(TARGETS ${name} LIBRARY DESTINATION tfs/kernel)
endfunction()

add_kernel_module(_native src)
add_kernel_module(_sequence sequence)
add_kernel_module(_pcfg pcfg)

# An installed copy carries the example grammars and their suites.
install(DIRECTORY grammars testsuites DESTINATION tfs/examples)
