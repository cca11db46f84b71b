# The protocols wait inside their calls to the port, which WebAssembly cannot do. Asyncify lets the
# module unwind its stack at these imports, and come back; see tools/web/engine/pausing.js. That
# slows all of a module, so the serial link has one of its own.
find_program(WASM_OPT wasm-opt REQUIRED)
add_custom_command(TARGET ${target} POST_BUILD
  COMMAND ${WASM_OPT} $<TARGET_FILE:${target}> -o $<TARGET_FILE:${target}> --asyncify -Os
    --pass-arg=asyncify-imports@web.port_read,web.port_set_line,web.port_is_held
    --enable-simd --enable-bulk-memory --enable-nontrapping-float-to-int --enable-sign-ext
  VERBATIM)
