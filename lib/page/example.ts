import { Random } from '../simulate/random.js';

const PEOPLE = 300;
const SITES = ['North', 'South', 'East'];

/** Each trait, and how strongly its questions depend on it. */
const TRAITS = Object.entries({ sleep: 0.8, mood: 0.7, energy: 0.6 });
const QUESTIONS_PER_TRAIT = 5;

/** A simulated questionnaire: answers from 1 to 5 that depend on three independent traits. */
export function exampleFile(): File {
  const questions = TRAITS.flatMap(([name, loading], trait) =>
    Array.from({ length: QUESTIONS_PER_TRAIT }, (_, k) => ({ name: `${name}${k + 1}`, loading, trait })),
  );
  const random = new Random(1, 'noise');
  const people = Array.from({ length: PEOPLE }, (_, i) => {
    const levels = TRAITS.map(() => random.normal());
    const answers = questions.map(({ loading, trait }) => {
      const feeling = loading * levels[trait] + Math.sqrt(1 - loading ** 2) * random.normal();
      return Math.min(5, Math.max(1, Math.round(3 + feeling)));
    });
    return [`P${i + 1}`, SITES[i % SITES.length], ...answers];
  });
  const lines = [['person', 'site', ...questions.map(({ name }) => name)], ...people];
  return new File(
    lines.map((cells) => `${cells.join(',')}\n`),
    'simulated-survey.csv',
    { type: 'text/csv' },
  );
}
