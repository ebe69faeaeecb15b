// The systems that a Linux x64 machine builds for. Each has a file of the same name in native/platform/toolchains.
import { delimiter, join } from 'node:path';
import { debianBlas, runCmake, withCmake } from './addon.mjs';
import { fromCondaForge } from './conda.mjs';
import { environmentFor, unpack } from './debian.mjs';
import { root, say } from './shell.mjs';

/** conda-forge's GCC with glibc 2.28, which is the oldest that Node 20 runs on. @param {'x64' | 'arm64'} arch */
export function condaGcc(arch) {
  const platform = { x64: 'linux-64', arm64: 'linux-aarch64' }[arch];
  return fromCondaForge(`gcc-${arch}`, [`gxx_impl_${platform}=14.3`, `sysroot_${platform}=2.28`]);
}

export const zig = () => fromCondaForge('zig', ['zig=0.15.2']);
export const mingw = () => unpack('mingw', ['g++-mingw-w64-x86-64-posix']);

/** Neither Debian nor conda-forge has a static OpenBLAS for Windows. Its own imports are in the same folder. */
export const windowsBlas = () =>
  join(fromCondaForge('openblas-windows', ['libopenblas=0.3.31'], 'win-64'), 'Library/bin/openblas.dll');

/** Each fetches its tools. @type {Record<string, () => { compiler: string, variables: Record<string, string> }>} */
const TOOLCHAINS = {
  'linux-x64': () => ({ compiler: condaGcc('x64'), variables: { FLIPPA_BLAS_ROOT: debianBlas() } }),
  'linux-x64-musl': () => ({ compiler: zig(), variables: { FLIPPA_BLAS_ROOT: debianBlas() } }),
  'linux-arm64': () => ({ compiler: condaGcc('arm64'), variables: { FLIPPA_BLAS_ROOT: debianBlas('arm64') } }),
  'win32-x64': () => ({ compiler: join(mingw(), 'usr'), variables: { OPENBLAS_LIBRARY: windowsBlas() } }),
  'darwin-arm64': () => ({ compiler: zig(), variables: { FLIPPA_ACCELERATE: 'ON' } }),
};

/** Builds for a target, and returns the path of the stripped binary. @param {string} target */
export function crossCompile(target) {
  if (process.platform !== 'linux' || process.arch !== 'x64')
    throw new Error('The binaries are built on Linux x64 with apt. `npm pack` builds one for this machine.');
  const { compiler, variables } = TOOLCHAINS[target]();
  const cmake = withCmake();
  const env = {
    ...cmake,
    PATH: [join(compiler, 'bin'), cmake.PATH].join(delimiter),
    // Debian's compilers may need libraries that were unpacked with them.
    ...(target.startsWith('win32') && {
      LD_LIBRARY_PATH: [environmentFor(mingw()).LD_LIBRARY_PATH, cmake.LD_LIBRARY_PATH].filter(Boolean).join(delimiter),
    }),
    ZIG_GLOBAL_CACHE_DIR: join(root, '.deps/zig-cache'),
    ZIG_LOCAL_CACHE_DIR: join(root, '.deps/zig-cache'),
  };
  say(`compiling for ${target}`);
  const toolchain = join(root, `native/platform/toolchains/${target}.cmake`);
  runCmake(`build-${target}`, { CMAKE_TOOLCHAIN_FILE: toolchain, FLIPPA_STRIP: 'ON', ...variables }, env);
  return join(root, `build-${target}/Release/flippa.node`);
}
