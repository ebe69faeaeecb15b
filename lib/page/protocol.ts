// What the page and its Web Worker send each other.
import type { Preset, Progress } from '../../types/index.js';
import type { CommandOptions } from '../present/advice/command.js';

/** Options are the command line's flags, so that the command shown is the run that was made. */
export interface Task {
  kind: keyof Answers;
  file: File;
  options: CommandOptions;
}

/** A change of options that a message recommends, as a button offers it. */
export interface Fix {
  label: string;
  name: string;
  value: string | number | boolean;
}

/** A warning or an error, in the page's words. */
export interface Note {
  text: string;
  fixes: Fix[];
}

export interface FileColumn {
  /** In the file, counting from 1. */
  position: number;
  name: string;
}

/** What was read. */
export interface Preview {
  rows: number;
  columns: number;
  traits: string[];
  /** The matrix's top left corner. */
  corner: { rowNames: string[]; columnNames: string[]; cells: number[][] };
  /** The file's columns that were read as numbers. After transposing, they are the matrix's rows. */
  used: FileColumn[];
  setAside: (FileColumn & { reason: string })[];
  notes: Note[];
  suggestedPreset: Preset;
}

export type Download = 'report' | 'scores' | 'loadings' | 'plot';

/** A finished analysis. */
export interface Outcome {
  rank: number;
  verdict: string;
  /** What was analysed, and how. */
  facts: string;
  /** Why the rank is likely to mislead. */
  misleading: Note[];
  /** The run to make instead. */
  advised?: CommandOptions | undefined;
  /** What must hold for that run to be the better one. */
  condition?: string | undefined;
  notes: Note[];
  /** The scree plot as SVG, for a wide screen and for a phone. */
  plots: { wide: string; narrow: string };
  downloads: Partial<Record<Download, Blob>>;
  command: string;
}

export interface Answers {
  read: Preview;
  analyse: Outcome;
}

export type Ending<Answer> = { answer: Answer } | { problem: Note };

export type Reply = { progress: Progress } | Ending<Answers[keyof Answers]>;
