include(GNUInstallDirs)
include(CMakePackageConfigHelpers)
set(root ${PROJECT_SOURCE_DIR})
set(data ${CMAKE_INSTALL_DATADIR}/slotsim)

install(TARGETS slotsim)
install(DIRECTORY ${root}/scenarios ${root}/examples DESTINATION ${data})
install(DIRECTORY ${root}/docs DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES ${root}/README.md ${root}/NOTICE.md ${root}/CITATION.cff DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES ${root}/LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR} RENAME copyright)
install(FILES completion.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME slotsim)

configure_file(slotsim.1.in slotsim.1 @ONLY)
execute_process(COMMAND gzip -9nf slotsim.1 WORKING_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR} COMMAND_ERROR_IS_FATAL ANY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/slotsim.1.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)

# The public headers, and find_package(slotsim) for both an installation and the build folder.
install(FILES ${root}/policies/policy.hpp ${root}/policies/plugin.hpp ${root}/policies/priority.hpp
  ${root}/policies/resources.hpp DESTINATION include/slotsim/policies)
install(FILES ${root}/simulator/model/basics.hpp ${root}/simulator/model/job_mix.hpp ${root}/simulator/model/random.hpp
  DESTINATION include/slotsim/model)
install(TARGETS slotsim_plugin EXPORT slotsim)
install(EXPORT slotsim NAMESPACE slotsim:: FILE slotsimConfig.cmake DESTINATION ${data}/cmake)
export(EXPORT slotsim NAMESPACE slotsim:: FILE ${PROJECT_BINARY_DIR}/slotsimConfig.cmake)
write_basic_package_version_file(${PROJECT_BINARY_DIR}/slotsimConfigVersion.cmake
  COMPATIBILITY AnyNewerVersion ARCH_INDEPENDENT)
install(FILES ${PROJECT_BINARY_DIR}/slotsimConfigVersion.cmake DESTINATION ${data}/cmake)

add_subdirectory(tarball)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "slotsim maintainers")
set(CPACK_PACKAGE_DESCRIPTION "Simulates online placement of jobs on the hosts of a datacenter, on SimGrid,
from YAML scenarios and real job logs. Compares policies, and plans capacity.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "bash-completion, cmake, g++, slurm-client")
include(CPack)
