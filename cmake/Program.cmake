# Installs a program with its manual page, its shell completion and the manual.
function(pitlink_install_program target component summary)
  install(TARGETS ${target} COMPONENT ${component})
  install(FILES ${PROJECT_SOURCE_DIR}/cmake/completion.bash RENAME ${target}
    DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions COMPONENT ${component})
  set(docs ${CMAKE_INSTALL_DATADIR}/doc/${target})
  install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs/ DESTINATION ${docs} COMPONENT ${component})
  install(FILES ${PROJECT_SOURCE_DIR}/LICENSE RENAME copyright DESTINATION ${docs} COMPONENT ${component})

  # The page is made from the program's own help, which a cross build runs under its emulator.
  find_program(HELP2MAN help2man)
  if(NOT HELP2MAN OR (CMAKE_CROSSCOMPILING AND NOT CMAKE_CROSSCOMPILING_EMULATOR))
    message(WARNING "${target} gets no manual page: that needs help2man, and a way to run it")
    return()
  endif()
  set(page ${CMAKE_CURRENT_BINARY_DIR}/${target}.1)
  file(CONFIGURE OUTPUT ${page}.more CONTENT "[see also]\nThe manual is in ${CMAKE_INSTALL_FULL_DATADIR}/doc/${target}.\n")
  add_custom_command(OUTPUT ${page}.gz DEPENDS ${target} VERBATIM
    WORKING_DIRECTORY ${CMAKE_RUNTIME_OUTPUT_DIRECTORY}
    COMMAND ${HELP2MAN} --no-info --help-option=--help-all --name=${summary} --include=${page}.more
      --output=${page} "${CMAKE_CROSSCOMPILING_EMULATOR} ./${target}"
    COMMAND gzip -9nf ${page})
  add_custom_target(${target}-page ALL DEPENDS ${page}.gz)
  install(FILES ${page}.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1 COMPONENT ${component})
endfunction()
