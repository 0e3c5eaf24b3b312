import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Calendar } from '../../src/model/calendar.ts';
import { sum } from '../../src/model/sums.ts';
import { DAY } from '../../src/model/units.ts';
import { Figures } from '../../src/report/figures.ts';

const NOW = Date.parse('2026-10-26T12:00:00Z') / 1000;
const calendars = ['UTC', 'Europe/Berlin', 'Asia/Kathmandu'].map((timezone) => new Calendar(timezone));

test('growth is split into whole numbers that add up to it, whatever its times', () => {
  const time = fc.double({ min: NOW - 3 * DAY, max: NOW + DAY, noNaN: true });
  fc.assert(
    fc.property(fc.constantFrom(...calendars), time, time, fc.nat(), (calendar, from, to, records) => {
      const figures = new Figures();
      figures.addGrowth(
        { source: 's', owner: 'o', cluster: 'c', jobKey: 'j', jobName: 'n', records, from, to },
        calendar,
        NOW,
      );
      const hours = [...figures.records.values()].flatMap((day) => day.hours);
      expect(sum(hours)).toBe(records);
      expect(hours.every((each) => Number.isInteger(each) && each >= 0)).toBe(true);
    }),
    { seed: 4 },
  );
});
