cmake_minimum_required(VERSION 3.18)
project(consumer CXX)

find_package(gnuradio-wbp 1.0 REQUIRED)
add_executable(consumer consumer.cc)
target_link_libraries(consumer PRIVATE gnuradio::gnuradio-wbp)
