// Binds Node-API to the program that loads the addon. An import library would name node.exe, and so fail in Electron,
// Bun, Deno or a renamed Node. MinGW's delayed loading is no remedy: its thunks overwrite floating-point arguments.

#ifdef __MINGW32__
#include <windows.h>

namespace {

// Keeps the pool's code mapped when the last worker that loaded the addon ends.
__attribute__((constructor)) void pin() {
  HMODULE self = nullptr;
  GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN,
                     reinterpret_cast<LPCWSTR>(&pin), &self);
}

}  // namespace

// The compiler calls an imported function through a pointer of this name.
#define FLIPPA_IMPORT(name) FARPROC __imp_##name = GetProcAddress(GetModuleHandleW(nullptr), #name);
extern "C" {
#include "node_api_imports.inc"
}
#endif
