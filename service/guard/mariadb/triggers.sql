-- The names are read from the transaction's snapshot, which locks no gap. If that is too old, this error asks for a
-- new transaction, as MariaDB itself does under innodb_snapshot_isolation.
CREATE OR REPLACE PROCEDURE idngate_retry(name TEXT CHARACTER SET utf8mb4)
BEGIN
  DECLARE problem VARCHAR(500) CHARACTER SET utf8mb4 DEFAULT CONCAT(
    'idngate: what matters to ', LEFT(name, 255), ' has changed since this transaction began; roll back and try again');
  SIGNAL SQLSTATE '40001' SET MYSQL_ERRNO = 1020, MESSAGE_TEXT = problem;
END //

CREATE OR REPLACE PROCEDURE idngate_refuse(cause TEXT CHARACTER SET utf8mb4)
BEGIN
  DECLARE problem VARCHAR(500) CHARACTER SET utf8mb4 DEFAULT LEFT(CONCAT('idngate: ', cause), 500);
  SIGNAL SQLSTATE '45000' SET MESSAGE_TEXT = problem;
END //

-- Keeps make_keys.py out until the transaction ends, and gives the zone's fingerprint or ''. Permits from before its
-- last run end here. @idngate_runs is for the caller to compare with the snapshot, once it has all its locks.
CREATE OR REPLACE PROCEDURE idngate_lock_zone(wanted VARCHAR(255) CHARACTER SET ascii, OUT stored VARCHAR(32) CHARACTER SET ascii)
BEGIN
  DECLARE latest BIGINT;
  SELECT MAX(k.runs), COALESCE(MAX(z.fingerprint), '') INTO latest, stored
  FROM idngate_keys k LEFT JOIN zone_fingerprint z ON z.zone = wanted WHERE k.id = 1 LOCK IN SHARE MODE;
  IF latest IS NULL THEN
    CALL idngate_refuse('the row of idngate_keys is gone; run the script of "idngate sql" again');
  ELSEIF NOT latest <=> @idngate_runs THEN
    SET @idngate_runs = latest, @idngate_permits = '{}';
  END IF;
END //

-- Every change under a key locks its row, and writes a new token there. So the snapshot has all names of the key if it
-- has the row's latest value. The row is written only after that test, because a transaction always sees its own writes.
--
-- Permits are in a user variable, which outlives a rollback. Each has its token, and counts only while its key's row has
-- that too. The low 16 bits of `uses` count the writes that were made under the token.
CREATE OR REPLACE PROCEDURE idngate_lock_key(wanted VARCHAR(32) CHARACTER SET ascii, token BIGINT, name TEXT CHARACTER SET utf8mb4)
BEGIN
  DECLARE in_snapshot BIGINT;
  SET @idngate_uses = NULL;
  INSERT INTO variant_key_lock VALUES (wanted, token << 16) ON DUPLICATE KEY UPDATE uses = (@idngate_uses := uses);
  IF @idngate_uses IS NOT NULL THEN
    SELECT MAX(l.uses) INTO in_snapshot FROM variant_key_lock l WHERE l.variant_key = wanted;
    IF NOT in_snapshot <=> @idngate_uses THEN
      CALL idngate_retry(name);
    END IF;
    UPDATE variant_key_lock l SET l.uses = token << 16 WHERE l.variant_key = wanted;
  END IF;
END //

-- Changes when this connection ends a transaction. It is slow, and so serves only moves of several names.
CREATE OR REPLACE PROCEDURE idngate_count_commits(OUT commits BIGINT)
  SELECT SUM(variable_value) INTO commits FROM information_schema.session_status WHERE variable_name IN ('COM_BEGIN', 'COM_COMMIT') //

-- A new name needs the permit of a create, and gets its key and tag from it.
CREATE OR REPLACE TRIGGER idngate_before_insert BEFORE INSERT ON {{table}} FOR EACH ROW
BEGIN
  DECLARE new_name TEXT CHARACTER SET utf8mb4 DEFAULT LOWER(CONVERT(NEW.{{name}} USING utf8mb4));
  DECLARE own_zone TEXT CHARACTER SET utf8mb4 DEFAULT TRIM(TRAILING '.' FROM SUBSTRING(RTRIM(new_name), LOCATE('.', new_name) + 1));
  DECLARE is_ascii BOOLEAN DEFAULT LENGTH(own_zone) = CHAR_LENGTH(own_zone);
  DECLARE stored, wanted VARCHAR(32) CHARACTER SET ascii;
  DECLARE permit LONGTEXT CHARACTER SET utf8mb4 COLLATE utf8mb4_nopad_bin;
  DECLARE is_permitted BOOLEAN DEFAULT false;

  CALL idngate_lock_zone(IF(is_ascii, own_zone, ''), stored);
  SET NEW.idn_sold_at = UTC_TIMESTAMP(6), permit = JSON_EXTRACT(@idngate_permits, CONCAT('$.', JSON_QUOTE(new_name)));
  IF JSON_VALUE(permit, '$.kind') = 'create'
     AND BINARY JSON_VALUE(permit, '$.registrar') = CONVERT(NEW.{{registrar}} USING utf8mb4)
     AND BINARY JSON_VALUE(permit, '$.registrant') IN (COALESCE(CONVERT(NEW.{{registrant}} USING utf8mb4), ''), ' any') THEN
    SET wanted = JSON_VALUE(permit, '$.key');
    UPDATE variant_key_lock l SET l.uses = l.uses + 1
    WHERE l.variant_key = wanted AND l.uses >> 16 = CAST(JSON_VALUE(permit, '$.token') AS UNSIGNED);
    SET is_permitted = ROW_COUNT() = 1;
  END IF;

  IF is_permitted THEN
    SET NEW.variant_key = wanted, NEW.idn_tag = NULLIF(JSON_VALUE(permit, '$.tag'), '');
  ELSEIF stored <> '' AND {{guard}} THEN
    CALL idngate_refuse(CONCAT(new_name, ' has no permit for this holder; get 1000 for a create in the same transaction, ',
                               'with the ids that the row has'));
  ELSEIF NOT is_ascii AND {{guard}} THEN
    CALL idngate_refuse(CONCAT(new_name, ' is not in ACE form'));
  ELSEIF permit IS NOT NULL THEN
    SET @idngate_permits = JSON_REMOVE(@idngate_permits, CONCAT('$.', JSON_QUOTE(new_name)));
  END IF;
END //

-- The row has its id now, so its variants can be stored. That uses the permit up.
CREATE OR REPLACE TRIGGER idngate_after_insert AFTER INSERT ON {{table}} FOR EACH ROW
BEGIN
  DECLARE path TEXT CHARACTER SET utf8mb4 DEFAULT CONCAT('$.', JSON_QUOTE(LOWER(CONVERT(NEW.{{name}} USING utf8mb4))));
  DECLARE variants LONGTEXT CHARACTER SET utf8mb4 DEFAULT JSON_EXTRACT(@idngate_permits, CONCAT(path, '.variants'));
  IF variants <> '[]' AND NEW.variant_key IS NOT NULL THEN
    INSERT INTO activated_variant (name, domain_id, variant_key)
    SELECT v.name, NEW.{{id}}, v.variant_key FROM JSON_TABLE(variants, '$[*]' COLUMNS (
      name VARCHAR(255) CHARACTER SET ascii PATH '$.name', variant_key VARCHAR(32) CHARACTER SET ascii PATH '$.key')) v;
  END IF;
  SET @idngate_permits = JSON_REMOVE(@idngate_permits, path);
END //

-- A name never changes. A new holder needs a permit, unless no other name could have to move too. Such a name would
-- share a key with this one or with its variants, and have the same registrar.
CREATE OR REPLACE TRIGGER idngate_before_update BEFORE UPDATE ON {{table}} FOR EACH ROW
guard: BEGIN
  DECLARE own_name, own_zone, new_zone, other TEXT CHARACTER SET utf8mb4;
  DECLARE stored, new_stored, own_key VARCHAR(32) CHARACTER SET ascii;
  DECLARE permit, zones, own_keys LONGTEXT CHARACTER SET utf8mb4;
  DECLARE token, commits, runs_in_snapshot BIGINT;
  DECLARE is_live, is_keyless BOOLEAN DEFAULT false;

  -- Any other UPDATE, such as a renewal or a hold, ends here.
  IF BINARY NEW.{{name}} = BINARY OLD.{{name}} AND BINARY NEW.{{registrar}} <=> BINARY OLD.{{registrar}}
     AND BINARY NEW.{{registrant}} <=> BINARY OLD.{{registrant}} THEN
    LEAVE guard;
  END IF;

  SET own_name = LOWER(CONVERT(OLD.{{name}} USING utf8mb4)), own_key = OLD.variant_key;
  SET own_zone = TRIM(TRAILING '.' FROM SUBSTRING(RTRIM(own_name), LOCATE('.', own_name) + 1));
  CALL idngate_lock_zone(IF(LENGTH(own_zone) = CHAR_LENGTH(own_zone), own_zone, ''), stored);
  IF BINARY NEW.{{name}} <> BINARY OLD.{{name}} THEN
    SET new_zone = LOWER(TRIM(TRAILING '.' FROM SUBSTRING(RTRIM(NEW.{{name}}), LOCATE('.', NEW.{{name}}) + 1)));
    CALL idngate_lock_zone(IF(LENGTH(new_zone) = CHAR_LENGTH(new_zone), new_zone, ''), new_stored);
    IF (stored <> '' OR new_stored <> '') AND {{guard}} THEN
      CALL idngate_refuse(CONCAT(own_name, ' cannot get another name; delete the row, and create the new name'));
    END IF;
    SET NEW.variant_key = NULL;
    LEAVE guard;
  END IF;
  IF stored = '' OR NOT {{guard}} THEN
    LEAVE guard;
  END IF;

  SET permit = JSON_EXTRACT(@idngate_permits, CONCAT('$.', JSON_QUOTE(own_name)));
  -- A later transaction must not take the permit for one name of several, and leave the others.
  IF JSON_VALUE(permit, '$.kind') = 'together' THEN
    CALL idngate_count_commits(commits);
  END IF;
  IF JSON_VALUE(permit, '$.kind') = 'move' OR JSON_VALUE(permit, '$.commits') = commits THEN
    UPDATE variant_key_lock l SET l.uses = l.uses + 1
    WHERE l.variant_key = own_key AND l.uses >> 16 = CAST(JSON_VALUE(permit, '$.token') AS UNSIGNED);
    SET is_live = ROW_COUNT() = 1;
    IF is_live AND BINARY JSON_VALUE(permit, '$.registrar') = CONVERT(NEW.{{registrar}} USING utf8mb4)
       AND BINARY JSON_VALUE(permit, '$.registrant') = COALESCE(CONVERT(NEW.{{registrant}} USING utf8mb4), '') THEN
      LEAVE guard;
    END IF;
  END IF;

  -- The name's own key comes first, because its variants can change until that is locked.
  SET token = CONV(LEFT(SHA1(UUID()), 11), 16, 10);
  CALL idngate_lock_key(COALESCE(own_key, ''), token, own_name);
  SET own_keys = JSON_ARRAY(own_key);
  FOR each_key IN (SELECT DISTINCT v.variant_key FROM activated_variant v
                   WHERE v.domain_id = OLD.{{id}} AND v.variant_key <> own_key ORDER BY 1) DO
    CALL idngate_lock_key(each_key.variant_key, token, own_name);
    SET own_keys = JSON_ARRAY_APPEND(own_keys, '$', CONVERT(each_key.variant_key USING utf8mb4));
  END FOR;

  SELECT MAX(k.runs), CONCAT('[', GROUP_CONCAT(JSON_QUOTE(CONVERT(z.zone USING utf8mb4))), ']'),
         MAX(EXISTS (SELECT 1 FROM {{table}} d WHERE d.idngate_keyless = CONVERT(z.zone USING ascii)))
  INTO runs_in_snapshot, zones, is_keyless
  FROM idngate_keys k, zone_fingerprint z
  WHERE z.zone = CONVERT(own_zone USING ascii)
     OR z.fingerprint = stored AND NOT EXISTS (SELECT 1 FROM idngate_unshared u WHERE u.fingerprint = stored);
  IF NOT runs_in_snapshot <=> @idngate_runs THEN
    CALL idngate_retry(own_name);
  ELSEIF is_keyless OR own_key IS NULL THEN
    CALL idngate_refuse(CONCAT(own_name, ' cannot move while a name of its zone has no key; run make_keys.py'));
  ELSEIF @idngate_moving_registrar THEN
    LEAVE guard;
  END IF;

  -- Once a part of a bundle has moved, the others can have either registrar.
  SELECT MAX(d.name) INTO other
  FROM (SELECT s.id, CONVERT(s.name USING utf8mb4) AS name
        FROM JSON_TABLE(own_keys, '$[*]' COLUMNS (variant_key VARCHAR(32) CHARACTER SET ascii PATH '$')) k
          STRAIGHT_JOIN idngate_domain s ON s.variant_key = k.variant_key
        UNION ALL SELECT v.domain_id, CONVERT(v.name USING utf8mb4)
        FROM JSON_TABLE(own_keys, '$[*]' COLUMNS (variant_key VARCHAR(32) CHARACTER SET ascii PATH '$')) k
          STRAIGHT_JOIN activated_variant v ON v.variant_key = k.variant_key) n
    STRAIGHT_JOIN idngate_domain d ON d.id = n.id
  WHERE d.id <> OLD.{{id}}
    AND JSON_CONTAINS(zones, JSON_QUOTE(LOWER(TRIM(TRAILING '.' FROM SUBSTRING(RTRIM(n.name), LOCATE('.', n.name) + 1)))))
    AND (d.registrar <=> OLD.{{registrar}} OR is_live AND JSON_VALUE(permit, '$.kind') = 'together');
  IF other IS NOT NULL THEN
    CALL idngate_refuse(CONCAT(own_name, ' has no permit for this holder, and ', other, ' may have to move with it; ',
                               'get 1000 for a transfer or an update in the same transaction, and write both ids in one UPDATE'));
  END IF;
END //
