/**
 * Populates the TPC-H tables as clause 4.2 of the specification defines them. The random numbers are not the TPC's, so
 * the rows differ from dbgen's, while sizes, distributions and correlations agree.
 */
import { calendar } from '../data/calendar.js';
import { Random } from '../data/random.js';
import { TableWriter } from '../data/table-writer.js';
import * as domains from './domains.js';
import { generateText } from './text.js';

const DATES = calendar('1992-01-01', '1998-12-31');
const TODAY = DATES.indexOf('1995-06-17');
const LAST_ORDER_DAY = DATES.length - 1 - 151;
const TEXT_BYTES = 300 * 2 ** 20;

const numbered = (kind: string, key: number): string => `${kind}#${String(key).padStart(9, '0')}`;
const retailCents = (part: number): number => 90_000 + (Math.floor(part / 10) % 20_001) + 100 * (part % 1000);

class Generator {
  private readonly random = new Random(2);
  private readonly text: Buffer;
  private readonly suppliers: number;

  constructor(
    private readonly folder: string,
    private readonly scale: number,
  ) {
    // A shorter text would repeat more comments, and flatter a dictionary. So it shrinks only with the tables.
    this.text = generateText(Math.round(TEXT_BYTES * Math.min(scale, 1)));
    this.suppliers = this.scaled(10_000);
  }

  writePlaces(): void {
    const regions = new TableWriter(this.folder, 'region');
    domains.REGIONS.forEach((name, key) => this.endWithComment(regions.integer(key).text(name), 31, 115));
    regions.close();
    const nations = new TableWriter(this.folder, 'nation');
    domains.NATIONS.forEach(([name, region], key) => {
      this.endWithComment(nations.integer(key).text(name).integer(region), 31, 114);
    });
    nations.close();
  }

  writeSuppliers(): void {
    const { random } = this;
    const out = new TableWriter(this.folder, 'supplier');
    for (let key = 1; key <= this.suppliers; key++) {
      this.startParty(out, 'Supplier', key);
      // Five in 10,000 suppliers have each remark.
      const remark = ['Complaints', 'Recommends'][random.between(0, 1999)];
      if (remark) {
        const start = random.between(0, this.text.length - 100);
        const filler = this.text.toString('latin1', start, start + random.between(6, 81));
        const first = random.between(0, filler.length);
        const second = random.between(first, filler.length);
        out.text(`${filler.slice(0, first)}Customer ${filler.slice(first, second)}${remark}${filler.slice(second)}`);
        out.endRow();
      } else {
        this.endWithComment(out, 25, 100);
      }
    }
    out.close();
  }

  writeCustomers(): void {
    const out = new TableWriter(this.folder, 'customer');
    for (let key = 1; key <= this.scaled(150_000); key++) {
      this.startParty(out, 'Customer', key);
      this.endWithComment(out.text(this.random.pick(domains.SEGMENTS)), 29, 116);
    }
    out.close();
  }

  writeParts(): void {
    const { random } = this;
    const parts = new TableWriter(this.folder, 'part');
    const offers = new TableWriter(this.folder, 'partsupp');
    for (let key = 1; key <= this.scaled(200_000); key++) {
      const colours = new Set<string>();
      while (colours.size < 5) colours.add(random.pick(domains.COLOURS));
      const maker = random.between(1, 5);
      parts.integer(key).text([...colours].join(' '));
      parts.text(`Manufacturer#${maker}`).text(`Brand#${maker}${random.between(1, 5)}`);
      parts.text(random.pick(domains.TYPES)).integer(random.between(1, 50));
      parts.text(random.pick(domains.CONTAINERS)).cents(retailCents(key));
      this.endWithComment(parts, 5, 22);
      for (let choice = 0; choice < 4; choice++) {
        offers.integer(key).integer(this.supplierOf(key, choice));
        offers.integer(random.between(1, 9999)).cents(random.between(100, 100_000));
        this.endWithComment(offers, 49, 198);
      }
    }
    parts.close();
    offers.close();
  }

  writeOrders(): void {
    const { random } = this;
    const orders = new TableWriter(this.folder, 'orders');
    const lines = new TableWriter(this.folder, 'lineitem');
    const clerks = Array.from({ length: Math.max(1000, this.scaled(1000)) }, (_, at) => numbered('Clerk', at + 1));
    const customers = this.scaled(150_000);
    for (let order = 1; order <= this.scaled(1_500_000); order++) {
      // Only the first 8 of every 32 keys are used.
      const key = Math.floor(order / 8) * 32 + (order % 8);
      // Every third customer orders nothing. As in dbgen, the next one orders twice as much.
      const drawn = random.between(1, customers);
      const customer = drawn % 3 === 0 ? (drawn % customers) + 1 : drawn;
      const day = random.between(0, LAST_ORDER_DAY);
      const { status, totalCents } = this.writeLines(lines, key, day);
      orders.integer(key).integer(customer).text(status).cents(totalCents).text(DATES[day]);
      orders.text(random.pick(domains.PRIORITIES)).text(random.pick(clerks)).integer(0);
      this.endWithComment(orders, 19, 78);
    }
    orders.close();
    lines.close();
  }

  private writeLines(out: TableWriter, order: number, day: number): { status: string; totalCents: number } {
    const { random } = this;
    const count = random.between(1, 7);
    let open = 0;
    let totalCents = 0;
    for (let line = 1; line <= count; line++) {
      const part = random.between(1, this.suppliers * 20);
      const supplier = this.supplierOf(part, random.between(0, 3));
      const quantity = random.between(1, 50);
      const price = quantity * retailCents(part);
      const discount = random.between(0, 10);
      const tax = random.between(0, 8);
      const shipped = day + random.between(1, 121);
      const received = shipped + random.between(1, 30);
      out.integer(order).integer(part).integer(supplier).integer(line);
      out.integer(quantity).cents(price).cents(discount).cents(tax);
      out.text(received > TODAY ? 'N' : random.pick(['R', 'A'])).text(shipped > TODAY ? 'O' : 'F');
      out.text(DATES[shipped]).text(DATES[day + random.between(30, 90)]);
      out.text(DATES[received]).text(random.pick(domains.INSTRUCTIONS)).text(random.pick(domains.MODES));
      this.endWithComment(out, 10, 43);
      if (shipped > TODAY) open++;
      totalCents += Math.floor((price * (100 - discount) * (100 + tax)) / 10_000);
    }
    if (open === 0) return { status: 'F', totalCents };
    return { status: open === count ? 'O' : 'P', totalCents };
  }

  /** The columns that suppliers and customers share: key, name, address, nation, phone and balance. */
  private startParty(out: TableWriter, kind: string, key: number): void {
    const { random } = this;
    const address = Array.from({ length: random.between(10, 40) }, () => random.pick(domains.ADDRESS_CHARACTERS));
    const nation = random.between(0, domains.NATIONS.length - 1);
    const phone = [nation + 10, random.between(100, 999), random.between(100, 999), random.between(1000, 9999)];
    out.integer(key).text(numbered(kind, key)).text(address.join('')).integer(nation);
    out.text(phone.join('-')).cents(random.between(-99_999, 999_999));
  }

  private endWithComment(out: TableWriter, shortest: number, longest: number): void {
    const start = this.random.between(0, this.text.length - longest);
    out.slice(this.text, start, this.random.between(shortest, longest)).endRow();
  }

  private supplierOf(part: number, choice: number): number {
    const stride = this.suppliers / 4 + Math.floor((part - 1) / this.suppliers);
    return ((part + choice * stride) % this.suppliers) + 1;
  }

  private scaled(rows: number): number {
    return Math.round(rows * this.scale);
  }
}

export function generate(folder: string, scale: number): void {
  const generator = new Generator(folder, scale);
  generator.writePlaces();
  generator.writeSuppliers();
  generator.writeCustomers();
  generator.writeParts();
  generator.writeOrders();
}
