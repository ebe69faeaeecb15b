import type { RotationMethod } from './options.js';

export interface PlotOptions {
  /** Shown above the plot. @defaultValue none, as journals prefer */
  title?: string | undefined;
  /** In pixels, from 300. @defaultValue 640 */
  width?: number | undefined;
  /** In pixels, from 240. @defaultValue 400 */
  height?: number | undefined;
  /** The vertical axis. `'auto'` is logarithmic where the first value dwarfs those near the cutoff. @defaultValue `'auto'` */
  axis?: 'auto' | 'linear' | 'log' | undefined;
}

export interface ReportOptions {
  /** What was analysed, such as the file's name. */
  title?: string | undefined;
  /** One per row of the input, dropped rows included. */
  rowNames?: readonly string[] | null | undefined;
  /** One per column of the input, dropped columns included. */
  columnNames?: readonly string[] | null | undefined;
  /** More to list beside the result's warnings, such as the messages from `readMatrix`. */
  notes?: readonly string[] | undefined;
  /** Why the rank may mislead, and a command to run instead, if `condition` holds. It stands under the answer. */
  advice?: { reasons: readonly string[]; command?: string | undefined; condition?: string | undefined } | undefined;
  provenance?: Provenance | undefined;
  /** Colours the plot of the scores: a label or a number for each row of the input, dropped rows included. */
  colorBy?: ArrayLike<string | number | null | undefined> | undefined;
  /** What `colorBy` holds, for the key. */
  colorTitle?: string | undefined;
  /** Shows the loadings and scores after this rotation. @defaultValue none */
  rotate?: RotationMethod | undefined;
}

/** Where the data came from, for a report to show. */
export interface Provenance {
  /** The version of flippa that made the result. */
  version?: string | undefined;
  file?: string | undefined;
  /** The command that repeats the run. */
  command?: string | undefined;
  /** What the user chose, in words, where there is no command. */
  choices?: readonly string[] | undefined;
  /** Whether the file's values were read as their logarithms, for the methods paragraph. */
  log?: boolean | undefined;
  /** The names of the covariates. */
  covariates?: readonly string[] | undefined;
  /** The file's columns that are not in the matrix. Positions count from 1. */
  columnsSetAside?: readonly { position: number; name?: string | null | undefined; reason: string }[] | undefined;
}
