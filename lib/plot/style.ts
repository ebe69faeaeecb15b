import { Markup } from './markup.js';
import { COLOURS, DARK_COLOURS, DARK_PLOTS } from './palette.js';

export const STYLE = new Markup(`
:root { --paper: ${COLOURS.paper}; --ink: ${COLOURS.ink}; --quiet: #555; --rule: #e2e2e2; --clear: #dcecf7; --barely: #f1f7fb; --note: #fdf6e7; }
@media screen and (prefers-color-scheme: dark) {
:root { color-scheme: dark; --paper: ${DARK_COLOURS.paper}; --ink: ${DARK_COLOURS.ink}; --quiet: #a9adb3; --rule: #34383d; --clear: #1b3648; --barely: #19252e; --note: #2e2714; }
${DARK_PLOTS}
}
body { margin: 0; background: var(--paper); color: var(--ink); font: 16px/1.5 system-ui, Helvetica, Arial, sans-serif; }
main { max-width: 760px; margin: 0 auto; padding: 24px 16px 48px; }
h1 { margin: 0 0 4px; font-size: 1.6rem; line-height: 1.25; }
h2 { margin: 32px 0 8px; font-size: 1.15rem; }
h3 { margin: 0; font-size: 1rem; }
p, li, dd { overflow-wrap: anywhere; }
li { margin: 6px 0; }
.lead { margin: 4px 0; font-size: 1.1rem; }
.quiet, figcaption { margin: 4px 0; color: var(--quiet); font-size: 0.9rem; }
figure { margin: 20px 0; }
svg { display: block; width: 100%; height: auto; }
.narrow { display: none; }
.warnings { margin: 0; padding: 6px 12px 6px 28px; border-left: 4px solid #e69f00; background: var(--note); }
.advice { margin-top: 16px; padding-left: 14px; }
.advice p, .advice ul { margin: 6px 0; }
.advice ul { padding-left: 18px; }
.scroll { overflow-x: auto; }
table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: 4px 8px; border-bottom: 1px solid var(--rule); text-align: right; }
td { white-space: nowrap; }
thead th { border-bottom-color: var(--ink); vertical-align: bottom; }
tbody th { font-weight: normal; }
tr > :first-child { text-align: left; }
.clear { background: var(--clear); }
.barely { background: var(--barely); }
.scores svg { max-width: 480px; }
.curves { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(300px, 100%), 1fr)); gap: 8px 16px; margin: 12px 0; }
.rotated { margin-top: 12px; }
.rotated table { width: auto; min-width: 60%; }
.rotated tbody th, .rotated td { padding-block: 1px; border-bottom: 0; }
.rotated tbody th { min-width: 5em; overflow-wrap: anywhere; }
.opens { border-top: 1px solid var(--quiet); }
.main { font-weight: bold; }
.small { opacity: 0.55; }
summary { margin: 8px 0; cursor: pointer; }
dl { display: grid; grid-template-columns: auto minmax(0, 1fr); gap: 6px 16px; margin: 0; font-size: 0.9rem; }
dt { color: var(--quiet); }
dd, dd summary { margin: 0; }
.cards { display: grid; grid-template-columns: repeat(auto-fill, minmax(210px, 1fr)); gap: 20px 28px; margin-top: 12px; }
.cards table { font-size: 0.9rem; }
.cards th { padding-left: 0; overflow-wrap: anywhere; }
@media (max-width: 540px) {
  h1 { font-size: 1.3rem; }
  .wide { display: none; }
  .narrow { display: block; }
  table { font-size: 0.78rem; }
  th, td { padding: 4px 3px; }
}
@media print { figure, .cards > div { break-inside: avoid; } }
`);
