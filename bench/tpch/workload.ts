import type { Workload } from '../workload.js';
import { generate } from './generate.js';
import { queries } from './queries.js';

const MONEY = 'decimal(15, 2)';

/** The specification's columns are never NULL. */
function columns(key: string, types: Readonly<Record<string, string>>): string {
  const list = Object.entries(types).map(([name, type]) => `${name} ${type} not null`);
  return `${list.join(', ')}, primary key (${key})`;
}

export const tpch: Workload = {
  name: 'tpch',
  version: 1,
  title: (scale) => `TPC-H, scale factor ${scale}`,
  generate,
  queries,
  tables: {
    region: columns('r_regionkey', { r_regionkey: 'int', r_name: 'char(25)', r_comment: 'varchar(152)' }),
    nation: columns('n_nationkey', {
      n_nationkey: 'int',
      n_name: 'char(25)',
      n_regionkey: 'int',
      n_comment: 'varchar(152)',
    }),
    supplier: columns('s_suppkey', {
      s_suppkey: 'int',
      s_name: 'char(25)',
      s_address: 'varchar(40)',
      s_nationkey: 'int',
      s_phone: 'char(15)',
      s_acctbal: MONEY,
      s_comment: 'varchar(101)',
    }),
    customer: columns('c_custkey', {
      c_custkey: 'int',
      c_name: 'varchar(25)',
      c_address: 'varchar(40)',
      c_nationkey: 'int',
      c_phone: 'char(15)',
      c_acctbal: MONEY,
      c_mktsegment: 'char(10)',
      c_comment: 'varchar(117)',
    }),
    part: columns('p_partkey', {
      p_partkey: 'int',
      p_name: 'varchar(55)',
      p_mfgr: 'char(25)',
      p_brand: 'char(10)',
      p_type: 'varchar(25)',
      p_size: 'int',
      p_container: 'char(10)',
      p_retailprice: MONEY,
      p_comment: 'varchar(23)',
    }),
    partsupp: columns('ps_partkey, ps_suppkey', {
      ps_partkey: 'int',
      ps_suppkey: 'int',
      ps_availqty: 'int',
      ps_supplycost: MONEY,
      ps_comment: 'varchar(199)',
    }),
    orders: columns('o_orderkey', {
      o_orderkey: 'int',
      o_custkey: 'int',
      o_orderstatus: 'char(1)',
      o_totalprice: MONEY,
      o_orderdate: 'date',
      o_orderpriority: 'char(15)',
      o_clerk: 'char(15)',
      o_shippriority: 'int',
      o_comment: 'varchar(79)',
    }),
    lineitem: columns('l_orderkey, l_linenumber', {
      l_orderkey: 'int',
      l_partkey: 'int',
      l_suppkey: 'int',
      l_linenumber: 'int',
      l_quantity: MONEY,
      l_extendedprice: MONEY,
      l_discount: MONEY,
      l_tax: MONEY,
      l_returnflag: 'char(1)',
      l_linestatus: 'char(1)',
      l_shipdate: 'date',
      l_commitdate: 'date',
      l_receiptdate: 'date',
      l_shipinstruct: 'char(25)',
      l_shipmode: 'char(10)',
      l_comment: 'varchar(44)',
    }),
  },
  updates: {
    supplier: 's_acctbal = s_acctbal + 1 where s_suppkey % 20 = 7',
    customer: 'c_acctbal = c_acctbal + 1 where c_custkey % 20 = 7',
    part: 'p_retailprice = p_retailprice + 1 where p_partkey % 20 = 7',
    partsupp: 'ps_availqty = ps_availqty + 1 where ps_partkey % 20 = 7',
    orders: 'o_totalprice = o_totalprice + 1 where o_orderkey % 20 = 7',
    lineitem: 'l_extendedprice = l_extendedprice + 1 where l_partkey % 20 = 7',
  },
};
