import java.io.StringReader;
import java.io.StringWriter;
import java.math.BigDecimal;
import java.net.URI;
import java.sql.*;
import java.time.*;
import java.util.*;
import org.postgresql.PGConnection;
import org.postgresql.util.PSQLException;

/** Runs each check in an empty schema, once with text transfer and once with prepared statements in binary. */
public class WithJdbc {
  interface Check {
    void run(Connection db) throws Exception;
  }

  public static void main(String[] arguments) throws Exception {
    URI url = new URI(System.getenv("DATABASE_URL"));
    String address = "jdbc:postgresql://" + url.getHost() + ":" + url.getPort() + url.getPath() + "?user=" + url.getUserInfo();
    List<Check> checks = List.of(WithJdbc::types, WithJdbc::batches, WithJdbc::transactions, WithJdbc::streams,
        WithJdbc::metadata, WithJdbc::resultMetadata);
    int failures = 0;
    for (String mode : List.of("&prepareThreshold=0", "&prepareThreshold=-1")) {
      for (Check check : checks) {
        try (Connection db = DriverManager.getConnection(address + mode)) {
          execute(db, "drop schema public cascade; create schema public");
          check.run(db);
        } catch (Exception | AssertionError failure) {
          failures++;
          System.err.print(mode + ": ");
          failure.printStackTrace();
        }
      }
    }
    System.exit(failures);
  }

  static void types(Connection db) throws Exception {
    Object[][] samples = {
      {"bool", true}, {"int4", Integer.MIN_VALUE}, {"int8", Long.MAX_VALUE}, {"float4", 1.5f}, {"float8", 0.1},
      {"numeric", new BigDecimal("-12345678901234567890.00100")}, {"varchar", "a \"b\" \\ \u00e9"},
      {"uuid", new UUID(-1, 7)}, {"date", LocalDate.of(-43, 3, 15)}, {"time", LocalTime.of(23, 59, 59, 999_999_000)},
      {"timestamp", LocalDateTime.of(1969, 12, 31, 1, 2, 3, 4000)},
      {"timestamptz", OffsetDateTime.of(2024, 2, 29, 1, 2, 3, 0, ZoneOffset.UTC)}, {"timestamp", LocalDateTime.MAX},
      {"int8[]", new long[] {1, -2}}, {"float8[]", new double[][] {{0.5}, {2}}}, {"varchar[]", new String[] {"a,b", null}},
      {"bytea", new byte[] {0, -1}},
    };
    for (Object[] sample : samples) {
      Object value = sample[1];
      execute(db, "drop table if exists t; create table t (v " + sample[0] + ")");
      prepare(db, "insert into t values (?), (?)", value, null).executeUpdate();
      ResultSet row = prepare(db, "select v from t where v = ?", value).executeQuery();
      expect(true, row.next());
      Object found = value instanceof byte[] ? row.getBytes(1)
          : value.getClass().isArray() ? row.getArray(1).getArray() : row.getObject(1, value.getClass());
      expect(Arrays.deepToString(new Object[] {value}), Arrays.deepToString(new Object[] {found}));
    }
    Timestamp moment = Timestamp.valueOf("2024-02-29 12:34:56.789");
    execute(db, "create table legacy (at timestamp, day date)");
    prepare(db, "insert into legacy values (?, ?)", moment, java.sql.Date.valueOf("2024-02-29")).execute();
    ResultSet legacy = prepare(db, "select {fn dayofmonth(day)} from legacy where at = ?", moment).executeQuery();
    expect("29", rows(legacy, "extract"));
  }

  static void batches(Connection db) throws Exception {
    execute(db, "create table t (id bigserial primary key, name text unique)");
    PreparedStatement insert = db.prepareStatement("insert into t (name) values (?)", Statement.RETURN_GENERATED_KEYS);
    for (String name : List.of("a", "b", "c")) {
      insert.setString(1, name);
      insert.addBatch();
    }
    expect("[1, 1, 1]", Arrays.toString(insert.executeBatch()));
    expect("1; 2; 3", rows(insert.getGeneratedKeys(), "id"));
    insert.setString(1, "a");
    expect("t_name_key", refusal(db, unused -> insert.execute()).getServerErrorMessage().getConstraint());
    PreparedStatement all = db.prepareStatement("select * from t where id = 1");
    expect("a", rows(all.executeQuery(), "name"));
    execute(db, "alter table t add extra int default 7");
    expect("a 7", rows(all.executeQuery(), "name", "extra"));
  }

  static void transactions(Connection db) throws Exception {
    execute(db, "create table t (id int primary key, name text)");
    db.setTransactionIsolation(Connection.TRANSACTION_SERIALIZABLE);
    db.setAutoCommit(false);
    execute(db, "insert into t select generate_series(1, 5)");
    Savepoint savepoint = db.setSavepoint();
    expect("23505", refusal(db, unused -> execute(db, "insert into t values (1)")).getSQLState());
    db.rollback(savepoint);
    ResultSet editable = db.createStatement(ResultSet.TYPE_FORWARD_ONLY, ResultSet.CONCUR_UPDATABLE)
        .executeQuery("select * from t where id = 2");
    editable.next();
    editable.updateString("name", "two");
    editable.updateRow();
    db.commit();
    db.setReadOnly(true);
    PreparedStatement paged = db.prepareStatement("select * from t order by id");
    paged.setFetchSize(2);
    expect("1 null; 2 two; 3 null; 4 null; 5 null", rows(paged.executeQuery(), "id", "name"));
    expect(Connection.TRANSACTION_SERIALIZABLE, db.getTransactionIsolation());
    expect("25006", refusal(db, unused -> execute(db, "delete from t")).getSQLState());
  }

  static void streams(Connection db) throws Exception {
    PGConnection postgres = db.unwrap(PGConnection.class);
    execute(db, "create table t (id int, name text); listen news; notify news, 'hello'");
    expect("hello", postgres.getNotifications()[0].getParameter());
    expect(2L, postgres.getCopyAPI().copyIn("copy t from stdin (format csv)", new StringReader("1,a\n2,\n")));
    StringWriter out = new StringWriter();
    postgres.getCopyAPI().copyOut("copy (table t order by id) to stdout", out);
    expect("1\ta\n2\t\\N\n", out.toString());
    Statement slow = db.createStatement();
    slow.setQueryTimeout(1);
    expect("57014", refusal(db, unused -> slow.execute("select pg_sleep(60)")).getSQLState());
    expect(true, db.isValid(30));
  }

  static void metadata(Connection db) throws Exception {
    execute(db, """
        create type mood as enum ('low');
        create table team (id serial primary key, name varchar(20) not null, budget numeric(9, 2) default 0, m mood[]);
        create table player (team int references team on delete cascade, number int2, primary key (team, number));
        create unique index by_name on team (lower(name), budget desc) where budget > 0;
        create view rich as select id from team;
        comment on table team is 'Sides'; comment on column team.name is 'In full'""");
    DatabaseMetaData meta = db.getMetaData();
    expect("PostgreSQL 15 63", meta.getDatabaseProductName() + " " + meta.getDatabaseMajorVersion() + " " + meta.getMaxTableNameLength());
    expect("information_schema; pg_catalog; public", rows(meta.getSchemas(), "TABLE_SCHEM"));
    expect(true, rows(meta.getCatalogs(), "TABLE_CAT").contains(db.getCatalog()));
    expect("team_id_seq SEQUENCE null; player TABLE null; team TABLE Sides; rich VIEW null",
        rows(meta.getTables(null, "public", "%", new String[] {"TABLE", "VIEW", "SEQUENCE"}), "TABLE_NAME", "TABLE_TYPE", "REMARKS"));
    expect("id serial 10 NO YES null; name varchar 20 NO NO In full; budget numeric 9 YES NO null; m _mood 2147483647 YES NO null",
        rows(meta.getColumns(null, "public", "team", "%"), "COLUMN_NAME", "TYPE_NAME", "COLUMN_SIZE", "IS_NULLABLE", "IS_AUTOINCREMENT", "REMARKS"));
    expect("team 1; number 2", rows(meta.getPrimaryKeys(null, "public", "player"), "COLUMN_NAME", "KEY_SEQ"));
    expect("id", rows(meta.getBestRowIdentifier(null, "public", "team", 0, false), "COLUMN_NAME"));
    expect("team id team 0 team_pkey",
        rows(meta.getImportedKeys(null, "public", "player"), "PKTABLE_NAME", "PKCOLUMN_NAME", "FKCOLUMN_NAME", "DELETE_RULE", "PK_NAME"));
    expect("player_team_fkey", rows(meta.getExportedKeys(null, "public", "team"), "FK_NAME"));
    expect("lower((name)::text) A (budget > (0)::numeric); budget D (budget > (0)::numeric); id A null",
        rows(meta.getIndexInfo(null, "public", "team", false, true), "COLUMN_NAME", "ASC_OR_DESC", "FILTER_CONDITION"));
    expect(true, rows(meta.getTablePrivileges(null, "public", "team"), "PRIVILEGE").contains("SELECT"));
    expect(true, rows(meta.getColumnPrivileges(null, "public", "team", "name"), "PRIVILEGE").contains("UPDATE"));
    expect(true, rows(meta.getTypeInfo(), "TYPE_NAME", "DATA_TYPE").contains("int8 " + Types.BIGINT));
    expect("starts_with", rows(meta.getFunctions(null, "pg_catalog", "starts_with"), "FUNCTION_NAME"));
    expect("bool; text; text", rows(meta.getFunctionColumns(null, "pg_catalog", "starts_with", "%"), "TYPE_NAME"));
    expect("", rows(meta.getProcedures(null, "public", "%"), "PROCEDURE_NAME"));
    expect("", rows(meta.getUDTs(null, "public", "%", new int[] {Types.DISTINCT}), "TYPE_NAME"));
    expect(true, meta.getSQLKeywords().contains("vacuum"));
  }

  static void resultMetadata(Connection db) throws Exception {
    execute(db, "create table t (id int generated by default as identity, price numeric(9, 2))");
    PreparedStatement query = db.prepareStatement("select id, price as cost from t where price > ?");
    expect("numeric", query.getParameterMetaData().getParameterTypeName(1));
    ResultSetMetaData columns = query.getMetaData();
    expect(List.of("t", true, ResultSetMetaData.columnNoNulls, 9, 2), List.of(columns.getTableName(2),
        columns.isAutoIncrement(1), columns.isNullable(1), columns.getPrecision(2), columns.getScale(2)));
  }

  static void execute(Connection db, String sql) throws SQLException {
    try (Statement statement = db.createStatement()) {
      statement.execute(sql);
    }
  }

  static PreparedStatement prepare(Connection db, String sql, Object... values) throws SQLException {
    PreparedStatement statement = db.prepareStatement(sql);
    for (int index = 0; index < values.length; index++) statement.setObject(index + 1, values[index]);
    return statement;
  }

  /** The named columns, with spaces between them and semicolons between the rows. */
  static String rows(ResultSet result, String... columns) throws SQLException {
    StringJoiner rows = new StringJoiner("; ");
    while (result.next()) {
      StringJoiner row = new StringJoiner(" ");
      for (String column : columns) row.add(result.getString(column));
      rows.add(row.toString());
    }
    return rows.toString();
  }

  static PSQLException refusal(Connection db, Check action) throws Exception {
    try {
      action.run(db);
    } catch (PSQLException refusal) {
      return refusal;
    }
    throw new AssertionError("expected an error");
  }

  static void expect(Object expected, Object actual) {
    if (!expected.equals(actual)) throw new AssertionError("expected <" + expected + "> but got <" + actual + ">");
  }
}
