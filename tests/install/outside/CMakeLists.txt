# A project outside ours, which knows only the installed package.
cmake_minimum_required(VERSION 3.20)
project(outside C)
find_package(qnoise 0.1 REQUIRED)
add_executable(outside main.c)
target_link_libraries(outside PRIVATE qnoise::qnoise)
