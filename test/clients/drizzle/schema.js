import { relations, sql } from 'drizzle-orm';
import * as pg from 'drizzle-orm/pg-core';

export const plan = pg.pgEnum('plan', ['free', 'paid']);

export const customers = pg.pgTable(
  'customers',
  {
    id: pg.serial().primaryKey(),
    email: pg.varchar({ length: 80 }).notNull().unique(),
    plan: plan().notNull().default('free'),
    token: pg.uuid().defaultRandom(),
    tags: pg.text().array(),
    profile: pg.jsonb().default({}),
    joined: pg.timestamp({ withTimezone: true }).defaultNow(),
  },
  (table) => [pg.index('customers_plan').on(table.plan, table.joined.desc())],
);

export const orders = pg.pgTable(
  'orders',
  {
    id: pg.integer().primaryKey().generatedAlwaysAsIdentity(),
    customer: pg
      .integer()
      .notNull()
      .references(() => customers.id, { onDelete: 'cascade' }),
    total: pg.numeric({ precision: 8, scale: 2 }).notNull(),
  },
  (table) => [pg.check('total_positive', sql`${table.total} > 0`)],
);

export const customerRelations = relations(customers, ({ many }) => ({ orders: many(orders) }));
export const orderRelations = relations(orders, ({ one }) => ({
  buyer: one(customers, { fields: [orders.customer], references: [customers.id] }),
}));
