// Fills prebuilds/, in the layout that node-gyp-build reads. Beside each binary is a digest of its sources.
import { copyFileSync, existsSync, mkdirSync, readdirSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { ADDON_SOURCES, compileAddon, debianBlas, hostTools } from './addon.mjs';
import { hasApt } from './debian.mjs';
import { filesUnder, isFresh, markFresh, root, say } from './shell.mjs';
import { crossCompile, mingw, windowsBlas, zig } from './targets.mjs';

const TARGETS = ['linux-x64', 'linux-x64-musl', 'linux-arm64', 'win32-x64'];

/** The targets that were named, or all that ship from Linux. @param {string[]} given */
export function chooseTargets(given) {
  const unknown = given.find((target) => !TARGETS.includes(target));
  if (unknown) throw new Error(`There is no target "${unknown}". The targets are ${TARGETS.join(', ')}.`);
  return given.length > 0 ? given : TARGETS;
}

/** @param {string} target */
export function prebuildPath(target) {
  const [platform, arch, libc = 'glibc'] = target.split('-');
  return `prebuilds/${platform}-${arch}/flippa${platform === 'linux' ? `.${libc}` : ''}.node`;
}

/** @type {(from: string, to: string) => void} */
function copy(from, to) {
  mkdirSync(dirname(join(root, to)), { recursive: true });
  copyFileSync(from, join(root, to));
}

/** @type {(binary: string, target: string) => void} */
function ship(binary, target) {
  copy(binary, prebuildPath(target));
  markFresh(`${prebuildPath(target)}.sources`, ADDON_SOURCES);
}

/** The notices of OpenBLAS, LAPACK and GCC's runtime libraries, from the packages that they came in. */
function copyDebianNotices() {
  const docs = join(debianBlas(), 'usr/share/doc');
  for (const name of readdirSync(docs)) {
    const notice = join(docs, name, 'copyright');
    if (existsSync(notice) && !name.startsWith('libgfortran')) copy(notice, `prebuilds/licenses/${name}.txt`);
  }
  for (const name of ['GPL-3', 'Apache-2.0'])
    copy(`/usr/share/common-licenses/${name}`, `prebuilds/licenses/${name}.txt`);
}

/** Builds a target's binary, and puts it in place with what must go with it. @param {string} target */
export function prebuild(target) {
  ship(crossCompile(target), target);
  copyDebianNotices();
  if (target === 'linux-x64-musl') copy(join(zig(), 'lib/zig/libcxx/LICENSE.TXT'), 'prebuilds/licenses/libc++.txt');
  if (target === 'win32-x64') {
    copy(windowsBlas(), 'prebuilds/win32-x64/openblas.dll');
    copy(join(mingw(), 'usr/share/doc/mingw-w64-common/copyright'), 'prebuilds/licenses/mingw-w64.txt');
  }
}

/** A binary from other sources would not match the TypeScript that is packed with it. */
export function removeStalePrebuilds() {
  if (!existsSync(join(root, 'prebuilds'))) return;
  for (const binary of filesUnder('prebuilds').filter((file) => file.endsWith('.node'))) {
    if (isFresh(`${binary}.sources`, ADDON_SOURCES)) continue;
    say(`removing ${binary}, which was built from other sources`);
    for (const file of [binary, `${binary}.sources`]) rmSync(join(root, file), { force: true });
    if (binary.includes('win32')) rmSync(join(root, dirname(binary)), { recursive: true });
  }
}

/** Builds this machine's binary with its own compiler, unless there is one. */
export function prebuildForHost() {
  const { header } = /** @type {{ header: { glibcVersionRuntime?: string } }} */ (process.report.getReport());
  const isMusl = process.platform === 'linux' && !header.glibcVersionRuntime;
  const target = `${process.platform}-${process.arch}${isMusl ? '-musl' : ''}`;
  if (existsSync(join(root, prebuildPath(target)))) return;
  say(`making the ${target} binary`);
  hostTools();
  const fromDebian = hasApt();
  compileAddon('build-host', {
    FLIPPA_STATIC: 'ON',
    FLIPPA_STRIP: 'ON',
    FLIPPA_ACCELERATE: process.platform === 'darwin' ? 'ON' : 'OFF',
    FLIPPA_BLAS_ROOT: fromDebian ? debianBlas() : '',
  });
  ship(join(root, 'build-host/Release/flippa.node'), target);
  if (fromDebian) copyDebianNotices();
}
