import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { isAbsolute, join } from 'node:path';
import { hasApt, unpack, withCommand } from './debian.mjs';
import { binOf, root, run, say, succeeds, unlessFresh } from './shell.mjs';

export const ADDON_SOURCES = ['native', 'CMakeLists.txt'];

const COMPILER = process.env.CXX ?? 'c++';

/** The oldest major versions that build the addon. Clang comes first, as it also gives itself out as GCC 4. */
const OLDEST_COMPILERS = [
  { name: 'Clang', macro: '__clang_major__', oldest: 14 },
  { name: 'GCC', macro: '__GNUC__', oldest: 11 },
];

const WHAT_TO_INSTALL = `To build the native backend, install a C++ compiler, CMake and OpenBLAS:
  Debian, Ubuntu   apt-get install g++ make cmake libopenblas-dev
  Fedora           dnf install gcc-c++ make cmake openblas-devel
  Alpine           apk add g++ make cmake openblas-dev lapack-dev
  macOS            xcode-select --install; brew install cmake (Accelerate takes the place of OpenBLAS)
  Windows          Visual Studio with Clang, and OpenBLAS on CMAKE_PREFIX_PATH`;

function checkCompiler() {
  const { status, stdout } = spawnSync(COMPILER, ['-dM', '-E', '-x', 'c++', '-'], { input: '', encoding: 'utf8' });
  if (status !== 0) throw new Error(`There is no C++ compiler (${COMPILER}). ${WHAT_TO_INSTALL}`);
  for (const { name, macro, oldest } of OLDEST_COMPILERS) {
    const version = Number(new RegExp(`^#define ${macro} (\\d+)`, 'm').exec(stdout)?.[1]);
    if (version >= oldest) return;
    if (version < oldest)
      throw new Error(
        `The C++ compiler (${COMPILER}) is ${name} ${version}, and the addon needs ${name} ${oldest} or later. ` +
          'Install a newer one, and name it in the variable CXX.',
      );
  }
}

/** The compiler prints a whole path only for a library that it finds. */
const systemHasBlas = () =>
  isAbsolute(execFileSync(COMPILER, ['-print-file-name=libopenblas.so'], { encoding: 'utf8' }));

/** Debian's static OpenBLAS and Fortran runtime, with their licence notices and LAPACK's. @param {string} [architecture] */
export function debianBlas(architecture) {
  const gcc = execFileSync('gcc', ['-dumpversion'], { encoding: 'utf8' }).trim().split('.')[0];
  const packages = ['libopenblas-pthread-dev', 'liblapacke-dev', `libgfortran-${gcc}-dev`, `gcc-${gcc}-base`];
  return unpack(architecture ? `openblas-${architecture}` : 'openblas', packages, {
    dependencies: false,
    architecture,
  });
}

/** An environment with CMake, or an error that says what to install. @returns {NodeJS.ProcessEnv} */
export function withCmake() {
  if (!hasApt() && !succeeds('cmake', ['--version'])) throw new Error(`There is no CMake. ${WHAT_TO_INSTALL}`);
  const env = withCommand('cmake', ['cmake', 'make']);
  return { CMAKE_BUILD_PARALLEL_LEVEL: String(availableParallelism()), ...env };
}

/** Fetches what a build for this machine needs and the machine lacks, or says what to install. */
export function hostTools() {
  if (process.platform !== 'win32') checkCompiler();
  return { env: withCmake(), blas: hasApt() && !systemHasBlas() ? debianBlas() : '' };
}

/** Builds `<folder>/Release/flippa.node`. @type {(folder: string, variables: Record<string, string>, env: NodeJS.ProcessEnv) => void} */
export const runCmake = (folder, variables, env) => {
  const options = [
    ...['--out', folder, '--log-level', 'error'],
    ...(process.platform === 'win32' ? ['--toolset', 'ClangCL'] : []),
    ...Object.entries(variables).map(([name, value]) => `--CD${name}=${value}`),
  ];
  run(process.execPath, [binOf('cmake-js'), 'configure', ...options], { env });
  run('cmake', ['--build', folder, '--config', 'Release'], { env });
};

/** The same, for this machine and with its own compiler. @type {(folder: string, variables?: Record<string, string>) => void} */
export const compileAddon = (folder, variables = {}) => {
  const { env, blas } = hostTools();
  try {
    runCmake(folder, { FLIPPA_BLAS_ROOT: blas, ...variables }, env);
  } catch (error) {
    throw new Error(`The addon did not build. ${WHAT_TO_INSTALL}`, { cause: error });
  }
};

/** Tests cover the 64-byte kernels on a CPU without AVX-512 through a copy of them in plain instructions. */
function needsWideKernels() {
  const hasAvx512 = existsSync('/proc/cpuinfo') && readFileSync('/proc/cpuinfo', 'utf8').includes(' avx512bw ');
  return process.arch === 'x64' && (Boolean(process.env.FLIPPA_WIDE_KERNELS) || !hasAvx512);
}

/** With `strict`, it is built for the tests, and compiler warnings are errors. Later builds stay so. */
export function buildAddon({ strict = false } = {}) {
  const wide = strict && needsWideKernels();
  const stamp = `build/Release/.built${strict ? '-strictly' : ''}${wide ? '-wide' : ''}`;
  if (!existsSync(join(root, 'build/Release/flippa.node'))) rmSync(join(root, stamp), { force: true });
  unlessFresh(stamp, ADDON_SOURCES, () => {
    say('compiling the addon');
    compileAddon('build', strict ? { FLIPPA_STRICT: 'ON', FLIPPA_WIDE_KERNELS: wide ? 'ON' : 'OFF' } : {});
  });
}
