# Puts a module that is already compiled into a wheel. scripts/python.sh uses it to spare a second build.
cmake_minimum_required(VERSION 3.25)
project(slotsim_prebuilt LANGUAGES NONE)
add_custom_target(slotsim_python)
install(PROGRAMS ${MODULE_FOLDER}/_native.${SKBUILD_SOABI}.so DESTINATION slotsim COMPONENT python)
