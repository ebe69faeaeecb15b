// How to run each scenario of scenarios.cjs: the status that it ends with, and a command to start it through.
const EVERYWHERE = [
  { name: 'transferring the input right after the call' },
  { name: 'terminating workers in mid-call' },
  { name: 'loading the addon in many workers' },
  { name: 'a sync call and a file read while async calls run' },
  { name: 'a small call overtakes trials that cannot be interrupted' },
  { name: 'a pending call keeps the process alive, and an idle pool does not' },
  { name: 'import and require share one pool and one error class' },
  { name: 'batched trials and repeated values' },
  { name: 'presets on every storage' },
  { name: '20,000 mixed calls leave memory flat' },
  { name: 'exiting in mid-call', status: 7 },
  { name: 'exiting inside LAPACK', status: 7 },
];

const ON_LINUX = [
  { name: 'forking during a threaded dgesdd' },
  { name: 'configure sets how many threads work' },
  { name: 'a call keeps to its own threads' },
  { name: 'under a cap on memory', wrapper: ['sh', '-c', 'ulimit -d 3000000 && exec "$@"', 'sh'] },
];

/** @param {string} platform */
exports.scenariosFor = (platform) =>
  [...EVERYWHERE, ...(platform === 'linux' ? ON_LINUX : [])].map((own) => ({ status: 0, wrapper: [], ...own }));
