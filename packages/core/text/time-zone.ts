import type { IANAZone } from 'luxon';
import { loadLuxon } from './load-luxon';
import { ParseFailure } from './parse-failure';

const [MINUTE, DAY] = [60_000, 86_400_000];

/** Converts between instants and what a zone's clocks show. Both are in milliseconds, the clock's as if it were UTC. */
export class TimeZone {
  private readonly zone: IANAZone;
  /** Asking `Intl` is slow, and the rows of a file tend to share their days. */
  private readonly offsets = new Map<number, number>();

  constructor(readonly name: string) {
    this.zone = loadLuxon().IANAZone.create(name);
    if (!this.zone.isValid)
      throw new RangeError(`"${name}" is no known time zone. Name one such as Europe/Berlin.`);
  }

  toClock(instant: number): number {
    return instant + this.offsetAt(instant);
  }

  /** Of a time that the clocks show twice, the first. luxon itself would move a skipped one forward without a word. */
  fromClock(clock: number): number | ParseFailure {
    const instants = [clock - DAY, clock + DAY].map((near) => clock - this.offsetAt(near));
    const real = instants.filter((instant) => this.toClock(instant) === clock);
    return real.length > 0
      ? Math.min(...real)
      : new ParseFailure(`a time that exists in ${this.name}, whose clocks skip this one`);
  }

  private offsetAt(instant: number): number {
    const start = Math.floor(instant / DAY) * DAY;
    const offset = this.offsetOnDay(start);
    return offset === this.offsetOnDay(start + DAY) ? offset : this.lookUp(instant);
  }

  private offsetOnDay(start: number): number {
    if (this.offsets.size > 10_000) this.offsets.clear();
    const offset = this.offsets.get(start) ?? this.lookUp(start);
    this.offsets.set(start, offset);
    return offset;
  }

  private lookUp(instant: number): number {
    return Math.round(this.zone.offset(instant) * MINUTE);
  }
}
