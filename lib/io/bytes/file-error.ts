import { FlipPAError, messageOf } from '../../core/errors.js';

export const codeOf = (error: unknown): string => (error as NodeJS.ErrnoException | undefined)?.code ?? '';

const FILE_FAULTS: Record<string, string> = {
  ENOENT: 'there is no such file or folder. Check the path',
  ENOTDIR: 'part of the path is not a folder. Check the path',
  EISDIR: 'it is a folder. Name a file in it',
  EACCES: 'permission is denied. Check who may use it',
  ENOSPC: 'the disk is full. Free some space',
};

export function fileError(verb: 'read' | 'write', path: string | URL, cause: unknown): FlipPAError {
  const reason = FILE_FAULTS[codeOf(cause)] ?? messageOf(cause);
  return new FlipPAError('INVALID_INPUT', `Cannot ${verb} ${JSON.stringify(path)}: ${reason}.`, { cause });
}
