/**
 * A month of web analytics, in time order. Users, sites, pages and phrases have a few very frequent values and a long
 * tail, user ids fill 64 bits, and several columns are mostly NULL.
 */
import { calendar } from '../data/calendar.js';
import { Random, weighted } from '../data/random.js';
import { TableWriter } from '../data/table-writer.js';

const DAYS = calendar('2025-03-01', '2025-03-31');
const DAY_SECONDS = 86_400;
const SITES = 5000;
const SYLLABLES = 'ba de fi go hu ka le mi no pu ra se ti vo wu zan mor tel kin dus'.split(' ');
const SECTIONS = weighted({ 8: 'article, product', 4: 'search, video', 2: 'forum, help', 1: 'cart, checkout' });
const KINDS = weighted({ 60: 'view', 25: 'click', 10: 'search', 3: 'signup', 2: 'purchase' });
const DEVICES = weighted({ 11: 'phone', 7: 'desktop', 1: 'tablet, television' });
const STATUSES = weighted({ 180: '200', 6: '301, 304', 5: '404', 1: '403, 500, 503' });
const COUNTRIES = weighted({ 20: 'US, IN', 8: 'BR, DE, GB, JP', 3: 'FR, ID, MX, NG, TR', 1: 'AR, EG, KE, NO, NZ, PL' });

/** A different pronounceable word for each number. */
function word(number: number): string {
  const syllable = SYLLABLES[number % SYLLABLES.length];
  return number < SYLLABLES.length ? syllable : syllable + word(Math.floor(number / SYLLABLES.length));
}

function page(random: Random, site: number): string {
  const number = random.skewed(20_000);
  const tracking = random.fraction() < 0.15 ? `?campaign=${word(random.skewed(500))}` : '';
  const section = SECTIONS[(number + site) % SECTIONS.length];
  return `https://${word(site + 400)}.example/${section}/${word(number + 20)}-${number}${tracking}`;
}

function phrase(random: Random): string {
  return Array.from({ length: random.between(1, 3) }, () => word(random.skewed(30_000) + 20)).join(' ');
}

export function eventCount(scale: number): number {
  return Math.round(3_000_000 * scale);
}

export function generate(folder: string, scale: number): void {
  const random = new Random(3);
  const count = eventCount(scale);
  const clock = Array.from({ length: DAY_SECONDS }, (_, second) => new Date(second * 1000).toISOString().slice(11, 19));
  const users = Array.from({ length: Math.ceil(count / 4) }, (_, user) => ({
    id: String(BigInt.asUintN(63, BigInt(user + 1) * 0x9e3779b97f4a7c15n)),
    country: random.pick(COUNTRIES),
    device: random.pick(DEVICES),
    isBot: random.fraction() < 0.03 ? 't' : 'f',
  }));
  const out = new TableWriter(folder, 'events');
  for (let event = 0; event < count; event++) {
    const second = Math.floor(((event + random.fraction()) / count) * DAYS.length * DAY_SECONDS);
    const user = random.fraction() < 0.3 ? users[random.skewed(users.length)] : random.pick(users);
    const site = random.skewed(SITES);
    const kind = random.pick(KINDS);
    out.integer(event + 1).text(`${DAYS[Math.floor(second / DAY_SECONDS)]} ${clock[second % DAY_SECONDS]}`);
    out.text(user.id).integer(site).text(kind).text(page(random, site));
    out.text(random.fraction() < 0.4 ? page(random, random.skewed(SITES)) : null);
    out.text(kind === 'search' ? phrase(random) : null);
    out.text(user.country).text(user.device).text(user.isBot).text(random.pick(STATUSES));
    out.integer(random.fraction() < 0.8 ? random.skewed(600_000) : null);
    out.text(String(0.05 - 0.8 * Math.log(1 - random.fraction())));
    out.cents(kind === 'purchase' ? 99 + random.skewed(100_000) : null).endRow();
  }
  out.close();
}
