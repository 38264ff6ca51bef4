PRAGMA journal_mode = WAL;
PRAGMA foreign_keys=OFF;
BEGIN TRANSACTION;
CREATE TABLE idngate_schema (version INTEGER NOT NULL);
INSERT INTO idngate_schema VALUES(2);
CREATE TABLE idngate_names (
  id INTEGER PRIMARY KEY,  -- The position of its claim in the log.
  bundle BIGINT NOT NULL,  -- The id of the name that began the bundle.
  zone TEXT NOT NULL,
  label TEXT NOT NULL,  -- In ACE form.
  role TEXT NOT NULL,  -- input, member or activated
  tag TEXT NOT NULL,
  registrar TEXT NOT NULL,
  registrant TEXT NOT NULL,
  created BIGINT,
  updated BIGINT,
  version BIGINT NOT NULL  -- The position of its last change.
);
INSERT INTO idngate_names VALUES(1,1,'test','xn--grn-ioa','input','t','r1','anna',1798010045251,1798010045251,3);
INSERT INTO idngate_names VALUES(2,1,'test','gruen','activated','t','r1','anna',1798010045251,1798010045251,2);
INSERT INTO idngate_names VALUES(5,5,'test','xn--sd-xka','input','t','r1','anna',1798010045253,1798010045255,11);
INSERT INTO idngate_names VALUES(10,5,'test','sued','member','','r1','other',1798010045255,1798010045255,10);
INSERT INTO idngate_names VALUES(12,12,'test','plain','input','','r2','boris',1798010045256,1798010045257,13);
INSERT INTO idngate_names VALUES(15,15,'test','xn--l-0ga','input','t','r2','Żaneta''s',1798010045310,1798010045310,15);
CREATE TABLE idngate_log (
  id BIGINT NOT NULL,
  bundle BIGINT NOT NULL,
  zone TEXT NOT NULL,
  label TEXT NOT NULL,
  role TEXT NOT NULL,
  tag TEXT NOT NULL,
  registrar TEXT NOT NULL,
  registrant TEXT NOT NULL,
  created BIGINT,
  at BIGINT NOT NULL,
  position INTEGER PRIMARY KEY,
  action TEXT NOT NULL,
  after_mark BIGINT NOT NULL  -- The head's mark before this transaction.
);
INSERT INTO idngate_log VALUES(1,1,'test','xn--grn-ioa','input','t','r1','anna',1798010045251,1798010045251,1,'claim',0);
INSERT INTO idngate_log VALUES(2,1,'test','gruen','activated','t','r1','anna',1798010045251,1798010045251,2,'activate',0);
INSERT INTO idngate_log VALUES(1,1,'test','xn--grn-ioa','input','t','r1','anna',1798010045251,1798010045251,3,'update',0);
INSERT INTO idngate_log VALUES(4,4,'test','gone','input','','r1','anna',1798010045252,1798010045252,4,'claim',5110045227455684326);
INSERT INTO idngate_log VALUES(5,5,'test','xn--sd-xka','input','t','r1','anna',1798010045253,1798010045253,5,'claim',1357712081827022196);
INSERT INTO idngate_log VALUES(6,5,'test','sued','activated','t','r1','anna',1798010045253,1798010045253,6,'activate',1357712081827022196);
INSERT INTO idngate_log VALUES(5,5,'test','xn--sd-xka','input','t','r1','anna',1798010045253,1798010045253,7,'update',1357712081827022196);
INSERT INTO idngate_log VALUES(6,5,'test','sued','activated','t','r1','anna',1798010045253,1798010045254,8,'release',9057775749559685807);
INSERT INTO idngate_log VALUES(5,5,'test','xn--sd-xka','input','t','r1','anna',1798010045253,1798010045254,9,'update',9057775749559685807);
INSERT INTO idngate_log VALUES(10,5,'test','sued','member','','r1','other',1798010045255,1798010045255,10,'claim',3191669526720932900);
INSERT INTO idngate_log VALUES(5,5,'test','xn--sd-xka','input','t','r1','anna',1798010045253,1798010045255,11,'update',3191669526720932900);
INSERT INTO idngate_log VALUES(12,12,'test','plain','input','','r1','anna',1798010045256,1798010045256,12,'claim',847297051203254743);
INSERT INTO idngate_log VALUES(12,12,'test','plain','input','','r2','boris',1798010045256,1798010045257,13,'transfer',742728491612090346);
INSERT INTO idngate_log VALUES(4,4,'test','gone','input','','r1','anna',1798010045252,1798010045258,14,'release',5495749971827295400);
INSERT INTO idngate_log VALUES(15,15,'test','xn--l-0ga','input','t','r2','Żaneta''s',1798010045310,1798010045310,15,'claim',3472336676082677323);
CREATE TABLE idngate_head (
  store_id TEXT NOT NULL,
  since BIGINT NOT NULL,  -- When the log began.
  position BIGINT NOT NULL,
  mark BIGINT NOT NULL,  -- Random for each transaction, to tell two histories apart.
  names BIGINT NOT NULL  -- How many are held, to tell a whole copy from part of one.
);
INSERT INTO idngate_head VALUES('5ec580658f3436b9b905228a9caf832d',1798010045226,15,4348704517858996252,6);
CREATE TABLE idngate_rules (
  generation INTEGER PRIMARY KEY,
  zone TEXT NOT NULL,
  digest TEXT NOT NULL,
  last_adopted BIGINT NOT NULL,
  UNIQUE (zone, digest)
);
INSERT INTO idngate_rules VALUES(1,'test','de3fb50cab9f',1798010045230);
CREATE TABLE idngate_replicas (
  replica TEXT PRIMARY KEY,
  all_rules TEXT NOT NULL,  -- Equal for replicas that agree in every zone.
  expires BIGINT NOT NULL
);
CREATE TABLE idngate_leases (
  replica TEXT NOT NULL,
  generation BIGINT NOT NULL,
  PRIMARY KEY (replica, generation)
);
INSERT INTO idngate_leases VALUES('61718685049784893',1);
CREATE UNIQUE INDEX idngate_names_label ON idngate_names (zone, label);
CREATE INDEX idngate_log_bundle ON idngate_log (bundle) WHERE bundle <> position;
CREATE INDEX idngate_log_release ON idngate_log (zone, label) WHERE action = 'release';
COMMIT;
