import { describe, expect, test } from 'vitest';
import { type LinePanel, renderChart } from '../../bench/support/chart.js';
import { wilsonInterval } from '../../bench/support/interval.js';

describe('wilsonInterval', () => {
  // From R: prop.test(successes, total, correct = FALSE)$conf.int
  test.each([
    [0, 100, 0.0, 0.0369935],
    [61, 100, 0.51203017, 0.69983126],
    [20, 20, 0.83887484, 1.0],
  ])('%d of %d', (successes, total, low, high) => {
    expect(wilsonInterval(successes, total)).toEqual({ low: expect.closeTo(low, 7), high: expect.closeTo(high, 7) });
  });

  test('refuses an empty sample', () => expect(() => wilsonInterval(0, 0)).toThrow(RangeError));
});

describe('renderChart', () => {
  const panel = (heights: number[], scale?: 'log'): LinePanel => ({
    title: 'panel',
    x: { label: 'x', ticks: [0, 2] },
    y: { label: 'y', ticks: [1, 100], scale },
    series: [{ name: 'a < b', points: heights.map((height, x) => [x, height]) }],
  });
  const linesOf = (svg: string) => [...svg.matchAll(/<g stroke[^>]*><path d="([^"]*)"/g)].map(([, path]) => path);

  test('a logarithmic axis puts 10 midway between 1 and 100', () => {
    const [, line] = linesOf(renderChart({ title: '', panels: [panel([1, 10, 100], 'log')] }));
    const [low, middle, high] = line.split('L').map((pixel) => Number(pixel.split(' ')[1]));
    expect(high).toBeLessThan(low);
    expect(middle).toBeCloseTo((low + high) / 2, 1);
  });

  test('a missing value breaks the line', () => {
    const svg = renderChart({ title: '', panels: [panel([1, NaN, 100])] });
    expect(svg).not.toContain('NaN');
    expect(linesOf(svg)[1]).toMatch(/^M[^L]+M[^L]+$/);
  });

  test('text is escaped, and a name has one legend entry', () => {
    const svg = renderChart({ title: 'R & D', panels: [panel([1, 2]), panel([3, 4])] });
    expect(svg).toContain('<title>R &#38; D</title>');
    expect(svg.match(/a &#60; b/g)).toHaveLength(1);
  });
});
