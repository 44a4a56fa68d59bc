cmake_minimum_required(VERSION 3.22)
project(released_module LANGUAGES CXX)

find_package(epitie 0.1 REQUIRED)
add_executable(released_module main.cpp)
target_link_libraries(released_module PRIVATE epitie::epitie)
