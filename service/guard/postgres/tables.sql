-- The guard of idngate, for PostgreSQL 14 or later. Run it with psql, as the owner of the table of names.
-- It is one transaction. Running it again keeps all data.
--
--   idngate        decides a command on the names that it is given, and says which variant keys matter
--   idngate_apply  locks those keys, and sends their names until idngate has seen them all
--   the triggers   let a write through if it has a permit from idngate_apply, or can do no harm
\set ON_ERROR_STOP on
BEGIN;
SET LOCAL client_encoding = 'UTF8';
SET LOCAL client_min_messages = warning;
SET LOCAL standard_conforming_strings = on;

DO $idngate$
DECLARE
  names regclass := to_regclass({{quoted_table_text}});
  wanted text;
BEGIN
  IF names IS NULL THEN
    RAISE 'idngate: there is no table %; name yours with --table', {{quoted_table_text}};
  END IF;
  FOREACH wanted IN ARRAY ARRAY[{{id_text}}, {{name_text}}, {{registrar_text}}, {{registrant_text}}] LOOP
    IF NOT EXISTS (SELECT FROM pg_attribute WHERE attrelid = names AND attname = wanted AND NOT attisdropped) THEN
      RAISE 'idngate: % has no column "%"; see "idngate sql --help" for the flags that name yours', names, wanted;
    END IF;
  END LOOP;
  IF NOT pg_has_role((SELECT relowner FROM pg_class WHERE oid = names), 'USAGE') THEN
    RAISE 'idngate: % lacks the ownership of %, which adding columns and triggers takes', current_user, names;
  END IF;
  IF has_schema_privilege(current_schema(), 'CREATE') IS NOT TRUE THEN
    RAISE 'idngate: % lacks the privilege CREATE on the schema %', current_user, current_schema();
  END IF;

  -- The routines keep this path, whoever calls them.
  PERFORM set_config('search_path', string_agg(quote_ident(each), ', '), true) FROM unnest(current_schemas(false)) each;

  -- Commands lock these in this order too.
  IF to_regclass('zone_fingerprint') IS NOT NULL THEN
    LOCK TABLE zone_fingerprint IN EXCLUSIVE MODE;
  END IF;
  DROP VIEW IF EXISTS idngate_domain;
END $idngate$;

-- All names that collide have one variant_key. idn_sold_at tells the oldest of them, whatever the ids are.
ALTER TABLE {{table}}
  ADD COLUMN IF NOT EXISTS idn_tag text,
  ADD COLUMN IF NOT EXISTS variant_key text,
  ADD COLUMN IF NOT EXISTS idn_sold_at timestamptz;
CREATE INDEX IF NOT EXISTS domain_variant_key ON {{table}} (variant_key);

CREATE OR REPLACE FUNCTION idngate_zone(name text) RETURNS text LANGUAGE sql IMMUTABLE PARALLEL SAFE
  RETURN lower(btrim(substr(name, strpos(name, '.') + 1), '. ') COLLATE "C");

-- Tells at once whether a zone has a name without a key, however many names other zones have.
CREATE INDEX IF NOT EXISTS idngate_keyless ON {{table}} (idngate_zone({{name}}::text)) WHERE variant_key IS NULL;

-- Your table as the routines and make_keys.py know it.
CREATE VIEW idngate_domain (id, name, registrar, registrant, idn_tag, variant_key, idn_sold_at) AS
  SELECT {{id}}, {{name}}, {{registrar}}, {{registrant}}, idn_tag, variant_key, idn_sold_at FROM {{table}};

-- Variants that are in the DNS with a sold name, and end with it. The types are those of your table.
DO $idngate$
BEGIN
  IF to_regclass('activated_variant') IS NULL THEN
    CREATE TABLE activated_variant AS SELECT name, id AS domain_id, variant_key FROM idngate_domain WITH NO DATA;
    ALTER TABLE activated_variant
      ADD PRIMARY KEY (name),
      ALTER domain_id SET NOT NULL,
      ALTER variant_key SET NOT NULL,
      ADD FOREIGN KEY (domain_id) REFERENCES {{table}} ({{id}}) ON DELETE CASCADE ON UPDATE CASCADE;
  END IF;
END $idngate$;
CREATE INDEX IF NOT EXISTS activated_variant_key ON activated_variant (variant_key);
CREATE INDEX IF NOT EXISTS activated_variant_domain ON activated_variant (domain_id);

-- The rules under which each zone's keys were made. A zone that has no row here is not guarded.
CREATE TABLE IF NOT EXISTS zone_fingerprint (zone text PRIMARY KEY, fingerprint text NOT NULL);

-- The zones of a set of variant TLDs have one fingerprint. So do unrelated zones with the same rules, and such a
-- fingerprint stands here.
CREATE TABLE IF NOT EXISTS idngate_unshared (fingerprint text PRIMARY KEY);

-- A key is locked by its row here, which works before any name has the key.
CREATE TABLE IF NOT EXISTS variant_key_lock (variant_key text PRIMARY KEY, uses bigint NOT NULL);

-- One row, which counts the runs of make_keys.py.
CREATE TABLE IF NOT EXISTS idngate_keys (id int PRIMARY KEY CHECK (id = 1), runs bigint NOT NULL);
INSERT INTO idngate_keys VALUES (1, 0) ON CONFLICT DO NOTHING;

-- The routines run with the caller's rights. Each role gets on the guard's tables what it has on yours, so run this
-- script again after you add a role.
DO $idngate$
DECLARE
  role_name text;
  may_write boolean;
BEGIN
  FOR role_name, may_write IN
    SELECT CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END, bool_or(privilege_type <> 'SELECT')
    FROM pg_class, aclexplode(coalesce(relacl, acldefault('r', relowner)))
    WHERE oid = {{quoted_table_text}}::regclass AND privilege_type IN ('SELECT', 'INSERT', 'UPDATE')
    GROUP BY grantee
  LOOP
    EXECUTE format('GRANT %s ON activated_variant, zone_fingerprint, idngate_unshared, variant_key_lock, idngate_keys TO %s',
                   CASE WHEN may_write THEN 'SELECT, INSERT, UPDATE, DELETE' ELSE 'SELECT' END, role_name);
    EXECUTE format('GRANT %s ON idngate_domain TO %s',
                   CASE WHEN may_write THEN 'SELECT, UPDATE (idn_tag, variant_key)' ELSE 'SELECT' END, role_name);
  END LOOP;
END $idngate$;
