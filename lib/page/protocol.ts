// What the page and its Web Worker send each other.
import type { Preset, Progress } from '../../types/index.js';
import type { FileFormat } from '../../types/io.js';
import type { CommandOptions } from '../present/advice/command.js';

export interface FileColumn {
  /** In the file, counting from 1. */
  position: number;
  name: string;
}

/** A column as it was when the user unticked it. */
export interface Unticked extends FileColumn {
  sheet?: string | undefined;
}

export interface Task {
  kind: keyof Answers;
  /** One file, or a set such as a .bed with its .bim and .fam. */
  files: readonly File[];
  /** Of the files' contents when they were first read. */
  fingerprint?: string | undefined;
  /** The command line's flags, so that the command shown is the run that was made. */
  options: CommandOptions;
  unticked: readonly Unticked[];
}

/** What a button beside a message does. A list in `changes` is added to the one in force. */
export interface Fix {
  label: string;
  changes: CommandOptions;
}

/** A warning or an error, in the page's words. */
export interface Note {
  text: string;
  fixes: Fix[];
  /** The file on disk is no longer the one that was read. */
  isFileChanged?: boolean;
}

/** What was read, without the unticked columns. */
export interface Preview {
  format: FileFormat;
  sheet?: string | undefined;
  rows: number;
  columns: number;
  traits: string[];
  /** The matrix's top left corner. */
  corner: { rowNames: string[]; columnNames: string[]; cells: number[][] };
  /** The file's columns of numbers, ticked or not. After swapping, they are the matrix's rows. */
  numeric: FileColumn[];
  setAside: (FileColumn & { reason: string })[];
  /** What the rows can be coloured by: each one's name in an option, and its label. */
  colourings: [string, string][];
  notes: Note[];
  suggestedPreset: Preset;
}

/** A look at a file. The sheets are listed also where the one in force cannot be read. */
export interface Look {
  preview?: Preview;
  problem?: Note;
  sheets?: string[];
  fingerprint?: string | undefined;
}

/** As SVG, drawn once for a wide screen and once for a phone, so that its type keeps its size. */
export interface Plot {
  wide: string;
  narrow: string;
}

/** A finished analysis. */
export interface Outcome {
  rank: number;
  verdict: string;
  /** What was analysed, and how. */
  facts: string;
  /** Why the rank is likely to mislead. */
  misleading: Note[];
  /** What to change, and what must hold for that run to be the better one. */
  advice?: { changes: CommandOptions; condition?: string | undefined } | undefined;
  notes: Note[];
  scree: Plot & { saved: string };
  scores?: (Plot & { caption: string }) | undefined;
  /** What the names of saved files start with. */
  stem: string;
  files: { report: Blob; scores?: Blob; loadings?: Blob };
  command: string;
}

export interface Answers {
  look: Look;
  analyse: { outcome?: Outcome; problem?: Note };
}

export type Reply = { progress: Progress } | Answers[keyof Answers];
