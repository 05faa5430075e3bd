import assert from 'node:assert/strict';
import { test } from 'node:test';
import { withoutPasswords } from '#dist/sql/access/without-passwords.js';

test('a password is hidden however it is written or mistyped', () => {
  for (const text of [
    "create role a login password 'secret' valid until 'infinity'",
    "select 1; ALTER USER a ENCRYPTED PASSWORD E'secret\\''; select 2",
    'alter role a password $x$secret$x$',
    "create /* a */ role a password /* b */ U&'secret'",
    "alter\n--\nuser \"a'b\"password'x'\n'secret'",
    "alter role a password 'it's; a secret'",
    "alter role a password 'secret",
    'alter role a password "secret"',
    'create user a password secret',
    "create user a pasword 'secret'",
    "create user a identified by 'secret'",
    "alter rol a password 'secret'",
  ]) {
    assert.match(withoutPasswords(text), /^((?!secret).)* \*{8}$/s, text);
  }
});

test('other statements stay as they are', () => {
  for (const text of [
    "select password from account where kind = 'password'",
    'create table "user" (password text default \'\')',
    'alter role a nologin',
    "update account set role = 'user'",
  ]) {
    assert.equal(withoutPasswords(text), text);
  }
});
