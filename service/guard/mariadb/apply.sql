-- Gives all names of one registrar to another. That parts no names. A sale that commits meanwhile is found by the next
-- pass, and none can follow it, because the trigger has locked the keys.
CREATE OR REPLACE PROCEDURE idngate_move_registrar(old_id TYPE OF {{table}}.{{registrar}}, new_id TYPE OF {{table}}.{{registrar}})
BEGIN
  DECLARE is_own_transaction BOOLEAN DEFAULT @@autocommit AND NOT @@in_transaction;
  DECLARE EXIT HANDLER FOR SQLEXCEPTION
  BEGIN
    SET @idngate_moving_registrar = false;
    IF is_own_transaction THEN ROLLBACK; END IF;
    RESIGNAL;
  END;
  IF (old_id <> new_id) IS NOT TRUE THEN
    CALL idngate_refuse('idngate_move_registrar needs two different registrars');
  END IF;
  IF is_own_transaction THEN START TRANSACTION; END IF;
  SET @idngate_moving_registrar = true;
  REPEAT
    UPDATE idngate_domain d SET d.registrar = new_id WHERE d.registrar = old_id;
  UNTIL ROW_COUNT() = 0 END REPEAT;
  SET @idngate_moving_registrar = false;
  IF is_own_transaction THEN COMMIT; END IF;
END //

-- The names with these keys and the variants of those names, oldest first, as the JSON that idngate reads.
CREATE OR REPLACE PROCEDURE idngate_held(wanted LONGTEXT CHARACTER SET utf8mb4, zones TEXT CHARACTER SET utf8mb4,
                                         OUT held LONGTEXT CHARACTER SET utf8mb4)
BEGIN
  SET STATEMENT group_concat_max_len = 16777216 FOR
  SELECT GROUP_CONCAT(
    JSON_OBJECT('name', CONVERT(d.name USING utf8mb4), 'tag', CONVERT(d.idn_tag USING utf8mb4),
                'registrar', CONVERT(d.registrar USING utf8mb4), 'registrant', CONVERT(d.registrant USING utf8mb4)),
    COALESCE((SELECT GROUP_CONCAT(',', JSON_OBJECT(
                'name', CONVERT(v.name USING utf8mb4), 'of', CONVERT(d.name USING utf8mb4), 'tag', CONVERT(d.idn_tag USING utf8mb4))
                ORDER BY v.name SEPARATOR '') FROM activated_variant v WHERE v.domain_id = d.id), '')
    ORDER BY d.idn_sold_at, d.id)
  INTO held
  FROM (SELECT DISTINCT n.id
        FROM (SELECT s.id, CONVERT(s.name USING utf8mb4) AS name
              FROM JSON_TABLE(wanted, '$[*]' COLUMNS (variant_key VARCHAR(32) CHARACTER SET ascii PATH '$')) k
                STRAIGHT_JOIN idngate_domain s ON s.variant_key = k.variant_key
              UNION ALL SELECT v.domain_id, CONVERT(v.name USING utf8mb4)
              FROM JSON_TABLE(wanted, '$[*]' COLUMNS (variant_key VARCHAR(32) CHARACTER SET ascii PATH '$')) k
                STRAIGHT_JOIN activated_variant v ON v.variant_key = k.variant_key) n
        WHERE JSON_CONTAINS(zones, JSON_QUOTE(LOWER(TRIM(TRAILING '.' FROM SUBSTRING(RTRIM(n.name), LOCATE('.', n.name) + 1)))))) ids
    STRAIGHT_JOIN idngate_domain d ON d.id = ids.id;
END //

-- What an update does to a name's variants and tag.
CREATE OR REPLACE PROCEDURE idngate_amend(amendment LONGTEXT CHARACTER SET utf8mb4)
BEGIN
  DECLARE amended TYPE OF {{table}}.{{id}};
  DECLARE wanted VARCHAR(32) CHARACTER SET ascii DEFAULT JSON_VALUE(amendment, '$.key');
  DECLARE is_there BOOLEAN;
  SELECT MAX(d.id) INTO amended FROM idngate_domain d
  WHERE d.variant_key = wanted AND CONVERT(d.name USING utf8mb4) = BINARY JSON_VALUE(amendment, '$.name');
  SELECT COUNT(*) INTO is_there FROM idngate_domain d WHERE d.id = amended FOR UPDATE;
  IF NOT is_there THEN
    CALL idngate_retry(JSON_VALUE(amendment, '$.name'));
  END IF;
  IF JSON_LENGTH(amendment, '$.remove') > 0 THEN
    DELETE FROM activated_variant
    WHERE domain_id = amended AND JSON_CONTAINS(amendment, JSON_QUOTE(CONVERT(name USING utf8mb4)), '$.remove');
  END IF;
  INSERT INTO activated_variant (name, domain_id, variant_key)
  SELECT v.name, amended, v.variant_key FROM JSON_TABLE(amendment, '$.add[*]' COLUMNS (
    name VARCHAR(255) CHARACTER SET ascii PATH '$.name', variant_key VARCHAR(32) CHARACTER SET ascii PATH '$.key')) v;
  UPDATE idngate_domain d SET d.idn_tag = JSON_VALUE(amendment, '$.tag') WHERE d.id = amended AND JSON_VALUE(amendment, '$.tag') <> '';
END //

-- Takes the answer of POST /v1/command. It selects the result, which has a "code", or else the next text to post.
CREATE OR REPLACE PROCEDURE idngate_apply(plan LONGTEXT CHARACTER SET utf8mb4)
apply: BEGIN
  DECLARE locks BOOLEAN DEFAULT JSON_VALUE(plan, '$.locks');
  DECLARE zones TEXT CHARACTER SET utf8mb4 DEFAULT JSON_QUERY(plan, '$.zones');
  DECLARE all_keys LONGTEXT CHARACTER SET utf8mb4 DEFAULT JSON_QUERY(plan, '$.keys');
  DECLARE name TEXT CHARACTER SET utf8mb4 DEFAULT JSON_VALUE(plan, '$.name');
  DECLARE token BIGINT DEFAULT CONV(LEFT(SHA1(UUID()), 11), 16, 10);
  DECLARE own_zone VARCHAR(255) CHARACTER SET ascii;
  DECLARE stored, first_key VARCHAR(32) CHARACTER SET ascii;
  DECLARE commits, runs_in_snapshot BIGINT;
  DECLARE is_keyless, has_names BOOLEAN DEFAULT false;
  DECLARE held, granted LONGTEXT CHARACTER SET utf8mb4;

  IF NOT JSON_VALUE(plan, '$.plan') <=> '1' THEN
    CALL idngate_refuse(CONCAT('this is no answer of /v1/command with status 200: ', LEFT(COALESCE(plan, ''), 400)));
  END IF;

  -- 1. Lock the zones, and then the keys in ascending order. A check locks nothing.
  IF locks THEN
    FOR i IN 0 .. JSON_LENGTH(zones) - 1 DO
      CALL idngate_lock_zone(JSON_VALUE(zones, CONCAT('$[', i, ']')), stored);
    END FOR;
    FOR i IN 0 .. JSON_LENGTH(all_keys) - 1 DO
      CALL idngate_lock_key(JSON_VALUE(all_keys, CONCAT('$[', i, ']')), token, name);
    END FOR;
  END IF;

  -- 2. Each name must have its key, made under the rules that idngate has. A reload may have come between, so idngate
  --    is asked once more, after make_keys.py has finished.
  SET first_key = JSON_VALUE(all_keys, '$[0]');
  FOR i IN 0 .. JSON_LENGTH(zones) - 1 DO
    SET own_zone = JSON_VALUE(zones, CONCAT('$[', i, ']'));
    SELECT (SELECT k.runs FROM idngate_keys k WHERE k.id = 1),
           COALESCE((SELECT z.fingerprint FROM zone_fingerprint z WHERE z.zone = own_zone), ''),
           EXISTS (SELECT 1 FROM {{table}} d WHERE d.idngate_keyless = own_zone),
           EXISTS (SELECT 1 FROM {{table}} d WHERE d.variant_key = first_key)
             OR EXISTS (SELECT 1 FROM activated_variant v WHERE v.variant_key = first_key)
    INTO runs_in_snapshot, stored, is_keyless, has_names;
    SET is_keyless = is_keyless AND stored <> '' AND {{guard}};
    IF locks AND NOT runs_in_snapshot <=> @idngate_runs THEN
      CALL idngate_retry(name);
    ELSEIF is_keyless OR BINARY stored <> JSON_VALUE(plan, CONCAT('$.fingerprints[', i, ']')) THEN
      CALL idngate_lock_zone(own_zone, stored);
      IF JSON_VALUE(plan, '$.outdated') IS NULL THEN
        SELECT CONCAT('{"resume":', JSON_EXTRACT(plan, '$.resume'), ',"zone":"', CONVERT(own_zone USING utf8mb4), '","fingerprint":"',
                      IF(is_keyless, 'incomplete', IF(stored = '', 'none', CONVERT(stored USING utf8mb4))), '"}') AS message;
        LEAVE apply;
      ELSEIF NOT runs_in_snapshot <=> @idngate_runs THEN
        CALL idngate_retry(name);
      END IF;
      CALL idngate_refuse(CONCAT('cannot decide on ', name, ', because ',
        CASE WHEN stored = '' THEN CONCAT('zone ', own_zone, ' has no keys')
             WHEN is_keyless THEN CONCAT('a name in zone ', own_zone, ' has no key')
             ELSE CONCAT('the keys of zone ', own_zone, ' were made under other rules than idngate has') END,
        '; run make_keys.py'));
    END IF;
  END FOR;

  -- 3. The decision holds only for the names that idngate saw. A purge takes no lock, so their number would not tell.
  IF has_names OR JSON_LENGTH(all_keys) > 1 THEN
    CALL idngate_held(all_keys, zones, held);
  END IF;
  IF BINARY COALESCE(SHA2(held, 256), '') <> JSON_VALUE(plan, '$.seen') THEN
    SELECT CONCAT('{"resume":', JSON_EXTRACT(plan, '$.resume'), ',"zone":', COALESCE(JSON_EXTRACT(plan, '$.outdated'), 'null'),
                  ',"seen":"', COALESCE(SHA2(held, 256), ''), '","held":[', COALESCE(held, ''), ']}') AS message;
    LEAVE apply;
  END IF;

  -- 4. Store what a result of 1000 grants. The holders are for your own code to write. Nothing tells a routine that a
  --    transaction has ended, so a connection keeps the permits of its last command, and 100 before those.
  SET granted = JSON_QUERY(plan, '$.permits');
  IF granted IS NOT NULL THEN
    IF LOCATE('"kind":"together"', granted) THEN
      IF @@autocommit AND NOT @@in_transaction THEN
        CALL idngate_refuse(CONCAT(name, ' moves with other names, which needs a transaction; turn autocommit off'));
      END IF;
      CALL idngate_count_commits(commits);
      SET granted = REPLACE(granted, '"kind":"together"', CONCAT('"kind":"together","commits":', commits));
    END IF;
    WHILE JSON_LENGTH(@idngate_permits) > 100 DO
      SET @idngate_permits = JSON_REMOVE(@idngate_permits, CONCAT('$.', JSON_EXTRACT(JSON_KEYS(@idngate_permits), '$[0]')));
    END WHILE;
    SET @idngate_permits = JSON_MERGE_PATCH(COALESCE(@idngate_permits, '{}'), REPLACE(granted, '"token":0', CONCAT('"token":', token)));
  END IF;
  SET granted = JSON_QUERY(plan, '$.amendment');
  IF granted IS NOT NULL THEN
    CALL idngate_amend(granted);
  END IF;
  SELECT JSON_VALUE(plan, '$.result') AS message;
END //

DELIMITER ;
