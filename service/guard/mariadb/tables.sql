-- The guard of idngate, for MariaDB 10.11 or later. Run it with the client `mariadb`, as an administrator.
-- Running it again keeps all data. idngate_apply is made last, so a first run that fails leaves nothing that sells.
-- The routines run with your rights. An application's user needs only EXECUTE on idngate_apply.
--
--   idngate        decides a command on the names that it is given, and says which variant keys matter
--   idngate_apply  locks those keys, and sends their names until idngate has seen them all
--   the triggers   let a write through if it has a permit from idngate_apply, or can do no harm
--
-- Two habits run through it. Tables are read by SELECT ... INTO, because a subquery in SET or IF would lock gaps, and
-- unrelated creates would deadlock. Keys and zones are ASCII, which MariaDB compares in the collation of any column.
{{use}}SET NAMES utf8mb4;
SET SESSION sql_mode = 'STRICT_ALL_TABLES,NO_BACKSLASH_ESCAPES,NO_ENGINE_SUBSTITUTION';
DELIMITER //

BEGIN NOT ATOMIC
  DECLARE wanted VARCHAR(200) CHARACTER SET utf8mb4;
  DECLARE problem VARCHAR(500) CHARACTER SET utf8mb4;
  DECLARE id_type, name_type, name_collation TEXT CHARACTER SET utf8mb4;
  DECLARE EXIT HANDLER FOR 1044, 1142, 1143, 1227, 1370, 1419
  BEGIN
    GET DIAGNOSTICS CONDITION 1 problem = MESSAGE_TEXT;
    SET problem = LEFT(CONCAT('idngate: ', USER(), ' lacks the privilege ', wanted, '. MariaDB says: ', problem), 500);
    SIGNAL SQLSTATE '42000' SET MESSAGE_TEXT = problem;
  END;

  SELECT MAX(CASE WHEN t.engine IS NULL THEN CONCAT('there is no table ', {{table_text}}, ' that this user may see; name yours with --table')
                  WHEN t.engine <> 'InnoDB' THEN CONCAT({{table_text}}, ' must be an InnoDB table')
                  WHEN c.column_name IS NULL THEN CONCAT({{table_text}}, ' has no column ', w.name, '; see "idngate sql --help" for the flags that name yours')
                  WHEN c.data_type = 'binary' AND w.name <> {{id_text}} THEN CONCAT('the column ', w.name, ' must have text, numbers or UUIDs, and not bytes')
             END)
  INTO problem
  FROM (SELECT {{id_text}} AS name UNION SELECT {{name_text}} UNION SELECT {{registrar_text}} UNION SELECT {{registrant_text}}) w
    LEFT JOIN information_schema.tables t ON t.table_schema = DATABASE() AND BINARY t.table_name = {{table_text}}
    LEFT JOIN information_schema.columns c ON c.table_schema = DATABASE() AND BINARY c.table_name = {{table_text}} AND c.column_name = w.name;
  IF problem IS NOT NULL THEN
    SET problem = CONCAT('idngate: ', problem);
    SIGNAL SQLSTATE '42000' SET MESSAGE_TEXT = problem;
  END IF;

  -- Each privilege is tried before anything is changed.
  SET wanted = 'TRIGGER. With the binary log on it takes SUPER too, or log_bin_trust_function_creators';
  EXECUTE IMMEDIATE CONCAT('CREATE OR REPLACE TRIGGER idngate_trial BEFORE DELETE ON ', {{quoted_table_text}}, ' FOR EACH ROW BEGIN END');
  EXECUTE IMMEDIATE 'DROP TRIGGER idngate_trial';
  SET wanted = 'CREATE ROUTINE or ALTER ROUTINE';
  EXECUTE IMMEDIATE 'CREATE OR REPLACE PROCEDURE idngate_trial() BEGIN END';
  EXECUTE IMMEDIATE 'DROP PROCEDURE idngate_trial';
  SET wanted = 'CREATE VIEW or DROP';
  EXECUTE IMMEDIATE 'CREATE OR REPLACE VIEW idngate_trial AS SELECT 1';
  EXECUTE IMMEDIATE 'DROP VIEW idngate_trial';
  SET wanted = 'ALTER, CREATE, INDEX or REFERENCES';

  SELECT MAX(IF(column_name = {{id_text}}, CONCAT_WS(' COLLATE ', column_type, collation_name), NULL)),
         MAX(IF(column_name = {{name_text}}, CONCAT_WS(' COLLATE ', column_type, collation_name), NULL)),
         MAX(IF(column_name = {{name_text}}, COALESCE(collation_name, 'binary'), NULL))
  INTO id_type, name_type, name_collation
  FROM information_schema.columns WHERE table_schema = DATABASE() AND BINARY table_name = {{table_text}};

  -- All names that collide have one variant_key. idn_sold_at tells the oldest of them, whatever the ids are.
  ALTER TABLE {{table}}
    ADD COLUMN IF NOT EXISTS idn_tag VARCHAR(64),
    ADD COLUMN IF NOT EXISTS variant_key VARCHAR(32),
    ADD COLUMN IF NOT EXISTS idn_sold_at DATETIME(6) INVISIBLE;
  CREATE INDEX IF NOT EXISTS domain_variant_key ON {{table}} (variant_key);

  -- Tells at once whether a zone has a name without a key, however many names other zones have.
  ALTER TABLE {{table}} ADD COLUMN IF NOT EXISTS idngate_keyless VARCHAR(255) AS (IF(variant_key IS NULL,
    LOWER(TRIM(TRAILING '.' FROM SUBSTRING(RTRIM({{name}}), LOCATE('.', RTRIM({{name}})) + 1))), NULL)) VIRTUAL INVISIBLE;
  CREATE INDEX IF NOT EXISTS idngate_keyless ON {{table}} (idngate_keyless);

  -- Variants that are in the DNS with a sold name, and end with it. The types are those of your table.
  EXECUTE IMMEDIATE CONCAT('CREATE TABLE IF NOT EXISTS activated_variant (
    name ', name_type, ' PRIMARY KEY,
    domain_id ', id_type, ' NOT NULL,
    variant_key VARCHAR(32) NOT NULL,
    INDEX activated_variant_key (variant_key),
    FOREIGN KEY (domain_id) REFERENCES ', {{quoted_table_text}}, ' (`', REPLACE({{id_text}}, '`', '``'), '`)
      ON DELETE CASCADE ON UPDATE CASCADE
  ) ENGINE = InnoDB COLLATE ', name_collation);

  -- The rules under which each zone's keys were made. A zone that has no row here is not guarded.
  CREATE TABLE IF NOT EXISTS zone_fingerprint (zone VARCHAR(255) PRIMARY KEY, fingerprint VARCHAR(32) NOT NULL)
    ENGINE = InnoDB CHARACTER SET ascii;

  -- The zones of a set of variant TLDs have one fingerprint. So do unrelated zones with the same rules, and such a
  -- fingerprint stands here.
  CREATE TABLE IF NOT EXISTS idngate_unshared (fingerprint VARCHAR(32) PRIMARY KEY) ENGINE = InnoDB CHARACTER SET ascii;

  -- A key is locked by its row here, which works before any name has the key. Delete none while sales go on.
  CREATE TABLE IF NOT EXISTS variant_key_lock (variant_key VARCHAR(32) PRIMARY KEY, uses BIGINT NOT NULL)
    ENGINE = InnoDB CHARACTER SET ascii;

  -- One row, which counts the runs of make_keys.py.
  CREATE TABLE IF NOT EXISTS idngate_keys (id INT PRIMARY KEY CHECK (id = 1), runs BIGINT NOT NULL) ENGINE = InnoDB;
  SET wanted = 'SELECT or INSERT';
  INSERT IGNORE INTO idngate_keys VALUES (1, 0);
  COMMIT;
END //

-- Your table as the routines and make_keys.py know it.
CREATE OR REPLACE ALGORITHM = MERGE SQL SECURITY INVOKER
VIEW idngate_domain (id, name, registrar, registrant, idn_tag, variant_key, idn_sold_at) AS
  SELECT {{id}}, {{name}}, {{registrar}}, {{registrant}}, idn_tag, variant_key, idn_sold_at FROM {{table}} //
