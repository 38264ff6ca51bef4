-- The permits of this transaction, by name. A local setting ends with the transaction, also behind a pooler.
CREATE OR REPLACE FUNCTION idngate_permits() RETURNS jsonb LANGUAGE sql STABLE
  RETURN coalesce(nullif(current_setting('idngate.permits', true), ''), '{}')::jsonb;

-- Keeps make_keys.py out until the transaction ends, and gives the zone's fingerprint or NULL. make_keys.py locks the
-- whole table, so it also waits for a zone that has no row yet. Under REPEATABLE READ and SERIALIZABLE, a snapshot
-- from before its last run fails here with a serialization error.
CREATE OR REPLACE FUNCTION idngate_lock_zone(wanted text) RETURNS text LANGUAGE plpgsql AS $idngate$
DECLARE
  stored text;
BEGIN
  SELECT fingerprint INTO stored FROM zone_fingerprint WHERE zone = wanted FOR SHARE;
  IF NOT FOUND THEN
    PERFORM FROM idngate_keys WHERE id = 1 FOR SHARE;
  END IF;
  RETURN stored;
END $idngate$;

-- Every change under a key locks it, so a later SELECT sees all its names. Under the stricter levels the upsert fails
-- if the snapshot is too old for that. Earlier permits under these keys end, because they knew nothing of this change.
CREATE OR REPLACE FUNCTION idngate_lock_keys(keys text[]) RETURNS boolean LANGUAGE plpgsql AS $idngate$
DECLARE
  wanted text;
BEGIN
  FOREACH wanted IN ARRAY keys LOOP
    INSERT INTO variant_key_lock AS l VALUES (wanted, 1) ON CONFLICT (variant_key) DO UPDATE SET uses = l.uses + 1;
  END LOOP;
  IF idngate_permits() <> '{}' THEN
    PERFORM set_config('idngate.permits', coalesce(jsonb_object_agg(key, value), '{}')::text, true)
    FROM jsonb_each(idngate_permits()) WHERE value->>'key' <> ALL (keys);
  END IF;
  RETURN true;
END $idngate$;

-- A new name needs the permit of a create, and gets its key and tag from it.
CREATE OR REPLACE FUNCTION idngate_before_insert() RETURNS trigger LANGUAGE plpgsql
SET search_path FROM CURRENT AS $idngate$
DECLARE
  new_name text := lower(NEW.{{name}}::text COLLATE "C");
  permit jsonb := idngate_permits()->new_name;
BEGIN
  NEW.idn_sold_at := clock_timestamp();
  IF permit->>'kind' = 'create' AND permit->>'registrar' = NEW.{{registrar}}::text
     AND permit->>'registrant' IN (coalesce(NEW.{{registrant}}::text, ''), ' any') THEN
    NEW.variant_key := permit->>'key';
    NEW.idn_tag := nullif(permit->>'tag', '');
  ELSIF idngate_lock_zone(idngate_zone(new_name)) IS NOT NULL AND {{guard}} THEN
    RAISE check_violation USING MESSAGE = format('idngate: %s has no permit for this holder', NEW.{{name}}),
      DETAIL = 'Its permit is: ' || coalesce(permit::text, 'none') || '.',
      HINT = 'Get 1000 for a create in the same transaction, with the ids that the row has. Autocommit must be off.';
  ELSIF idngate_zone(new_name) ~ '[^ -~]' AND {{guard}} THEN
    RAISE check_violation USING MESSAGE = format('idngate: %s is not in ACE form', NEW.{{name}});
  END IF;
  RETURN NEW;
END $idngate$;

-- The row has its id now, so its variants can be stored. That uses the permit up.
CREATE OR REPLACE FUNCTION idngate_after_insert() RETURNS trigger LANGUAGE plpgsql
SET search_path FROM CURRENT AS $idngate$
DECLARE
  new_name text := lower(NEW.{{name}}::text COLLATE "C");
  permits jsonb := idngate_permits();
  rest text := set_config('idngate.permits', (permits - new_name)::text, true);
BEGIN
  IF permits->new_name->'variants' <> '[]' AND permits->new_name->>'key' = NEW.variant_key THEN
    INSERT INTO activated_variant (name, domain_id, variant_key)
    SELECT v->>'name', NEW.{{id}}, v->>'key' FROM jsonb_array_elements(permits->new_name->'variants') v;
  END IF;
  RETURN NULL;
END $idngate$;

-- A name never changes. A new holder needs a permit, unless no other name could have to move too. Such a name would
-- share a key with this one or with its variants, and have the same registrar.
CREATE OR REPLACE FUNCTION idngate_before_update() RETURNS trigger LANGUAGE plpgsql
SET search_path FROM CURRENT SET enable_seqscan = off SET jit = off AS $idngate$
DECLARE
  own_zone text := idngate_zone(OLD.{{name}}::text);
  stored text := idngate_lock_zone(own_zone);
  permit jsonb := idngate_permits()->lower(OLD.{{name}}::text COLLATE "C");
  zones text[];
  keys text[];
  other text;
BEGIN
  IF NEW.{{name}}::text COLLATE "C" <> OLD.{{name}}::text THEN
    IF (stored IS NOT NULL OR idngate_lock_zone(idngate_zone(NEW.{{name}}::text)) IS NOT NULL) AND {{guard}} THEN
      RAISE check_violation USING MESSAGE = format('idngate: %s cannot get another name', OLD.{{name}}),
        HINT = 'Delete the row, and create the new name.';
    END IF;
    NEW.variant_key := NULL;
    RETURN NEW;
  END IF;
  IF stored IS NULL OR NOT {{guard}} THEN
    RETURN NEW;
  END IF;
  IF permit->>'kind' <> 'create' AND permit->>'registrar' = NEW.{{registrar}}::text
     AND permit->>'registrant' = coalesce(NEW.{{registrant}}::text, '') THEN
    RETURN NEW;
  END IF;

  zones := ARRAY(SELECT z.zone FROM zone_fingerprint z WHERE z.zone = own_zone OR z.fingerprint = stored
                 AND NOT EXISTS (SELECT FROM idngate_unshared u WHERE u.fingerprint = stored));
  IF EXISTS (SELECT FROM idngate_domain d WHERE d.variant_key IS NULL AND idngate_zone(d.name::text) = ANY (zones)) THEN
    RAISE check_violation USING
      MESSAGE = format('idngate: %s cannot move while a name of its zone has no key; run make_keys.py', OLD.{{name}});
  END IF;

  -- The name's own key comes first, because its variants can change until that is locked.
  PERFORM idngate_lock_keys(ARRAY[OLD.variant_key::text]);
  keys := ARRAY(SELECT DISTINCT v.variant_key FROM activated_variant v
                WHERE v.domain_id = OLD.{{id}} AND v.variant_key <> OLD.variant_key ORDER BY 1);
  PERFORM idngate_lock_keys(keys);
  keys := keys || OLD.variant_key::text;
  IF current_setting('idngate.moving_registrar', true) = 'on' THEN
    RETURN NEW;
  END IF;

  SELECT d.name INTO other FROM idngate_domain d
  WHERE d.id IN (SELECT s.id FROM idngate_domain s WHERE s.variant_key = ANY (keys) AND idngate_zone(s.name::text) = ANY (zones)
                 UNION ALL SELECT v.domain_id FROM activated_variant v
                 WHERE v.variant_key = ANY (keys) AND idngate_zone(v.name::text) = ANY (zones))
    AND d.id <> OLD.{{id}} AND d.registrar IS NOT DISTINCT FROM OLD.{{registrar}};
  IF FOUND THEN
    RAISE check_violation USING
      MESSAGE = format('idngate: %s has no permit for this holder, and %s may have to move with it', OLD.{{name}}, other),
      HINT = 'Get 1000 for a transfer or an update in the same transaction, and write both ids in one UPDATE.';
  END IF;
  RETURN NEW;
END $idngate$;

-- At COMMIT, the names that idngate told this transaction to move together have one holder.
CREATE OR REPLACE FUNCTION idngate_at_commit() RETURNS trigger LANGUAGE plpgsql
SET search_path FROM CURRENT AS $idngate$
DECLARE
  bundle jsonb;
  other text;
BEGIN
  FOR bundle IN SELECT * FROM jsonb_array_elements(current_setting('idngate.together')::jsonb) b
                WHERE b->'names' ? NEW.{{name}}::text LOOP
    SELECT d.name INTO other FROM idngate_domain d, idngate_domain own
    WHERE own.id = NEW.{{id}} AND d.name = ANY (ARRAY(SELECT jsonb_array_elements_text(bundle->'names')))
      AND (d.registrar::text COLLATE "C" IS DISTINCT FROM own.registrar::text
           OR bundle->>'holder' = 'registrant' AND d.registrant::text COLLATE "C" IS DISTINCT FROM own.registrant::text);
    IF FOUND AND {{guard}} THEN
      RAISE check_violation USING MESSAGE = format('idngate: %s has moved, and %s is left behind', NEW.{{name}}, other);
    END IF;
  END LOOP;
  RETURN NULL;
END $idngate$;

CREATE OR REPLACE TRIGGER idngate_before_insert BEFORE INSERT ON {{table}}
FOR EACH ROW EXECUTE FUNCTION idngate_before_insert();

CREATE OR REPLACE TRIGGER idngate_after_insert AFTER INSERT ON {{table}}
FOR EACH ROW WHEN (NEW.variant_key IS NOT NULL) EXECUTE FUNCTION idngate_after_insert();

-- Any other UPDATE, such as a renewal or a hold, never gets here.
CREATE OR REPLACE TRIGGER idngate_before_update BEFORE UPDATE ON {{table}}
FOR EACH ROW WHEN (NEW.{{name}}::text COLLATE "C" <> OLD.{{name}}::text
                   OR NEW.{{registrar}}::text COLLATE "C" IS DISTINCT FROM OLD.{{registrar}}::text
                   OR NEW.{{registrant}}::text COLLATE "C" IS DISTINCT FROM OLD.{{registrant}}::text)
EXECUTE FUNCTION idngate_before_update();

DROP TRIGGER IF EXISTS idngate_at_commit ON {{table}};
CREATE CONSTRAINT TRIGGER idngate_at_commit AFTER UPDATE ON {{table}} DEFERRABLE INITIALLY DEFERRED
FOR EACH ROW WHEN (current_setting('idngate.together', true) <> '') EXECUTE FUNCTION idngate_at_commit();
