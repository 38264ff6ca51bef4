-- Gives all names of one registrar to another. That parts no names. A sale that commits meanwhile is found by the next
-- pass, and none can follow it, because the trigger has locked the keys.
CREATE OR REPLACE PROCEDURE idngate_move_registrar(old_registrar anycompatible, new_registrar anycompatible)
LANGUAGE plpgsql SET search_path FROM CURRENT AS $idngate$
#variable_conflict use_variable
DECLARE
  old_id idngate_domain.registrar%TYPE := old_registrar;
  new_id idngate_domain.registrar%TYPE := new_registrar;
BEGIN
  IF (old_id <> new_id) IS NOT TRUE THEN
    RAISE 'idngate: idngate_move_registrar needs two different registrars';
  END IF;
  PERFORM set_config('idngate.moving_registrar', 'on', true);
  LOOP
    UPDATE {{table}} AS d SET {{registrar}} = new_id WHERE d.{{registrar}} = old_id;
    EXIT WHEN NOT FOUND;
  END LOOP;
  PERFORM set_config('idngate.moving_registrar', '', true);
END $idngate$;

-- The names with these keys and the variants of those names, oldest first, as the JSON that idngate reads.
CREATE OR REPLACE FUNCTION idngate_held(keys text[], zones text[]) RETURNS text LANGUAGE plpgsql AS $idngate$
BEGIN
  RETURN (
    SELECT string_agg(json_build_object('name', n.name, 'of', n.sold_name, 'tag', d.idn_tag, 'registrar', d.registrar::text,
                                        'registrant', d.registrant::text)::text,
                      ',' ORDER BY d.idn_sold_at NULLS FIRST, d.id, n.sold_name NULLS FIRST, n.name)
    FROM idngate_domain d,
      LATERAL (SELECT d.name::text, NULL::text
               UNION ALL SELECT v.name::text, d.name::text FROM activated_variant v WHERE v.domain_id = d.id) n (name, sold_name)
    WHERE d.id IN (SELECT s.id FROM idngate_domain s WHERE s.variant_key = ANY (keys) AND idngate_zone(s.name::text) = ANY (zones)
                   UNION ALL SELECT v.domain_id FROM activated_variant v
                   WHERE v.variant_key = ANY (keys) AND idngate_zone(v.name::text) = ANY (zones)));
END $idngate$;

-- Takes the answer of POST /v1/command. It gives the result, which has a "code", or else the next text to post.
-- The settings keep to the indexes, also with statistics from a time when the tables were empty.
CREATE OR REPLACE PROCEDURE idngate_apply(INOUT message text) LANGUAGE plpgsql
SET search_path FROM CURRENT SET enable_seqscan = off SET jit = off SET plan_cache_mode = force_generic_plan AS $idngate$
DECLARE
  plan jsonb := CASE WHEN message LIKE '{%"plan"%' THEN message::jsonb END;
  locks boolean := plan->>'locks' = '1';
  zones text[] := string_to_array(translate(plan->>'zones', '[]" ', ''), ',');
  keys text[] := string_to_array(translate(plan->>'keys', '[]" ', ''), ',');
  amendment jsonb := plan->'amendment';
  amended idngate_domain.id%TYPE;
  stored text;
  is_keyless boolean;
  has_names boolean := false;
  held text;
  digest text := '';
BEGIN
  IF plan->>'plan' IS DISTINCT FROM '1' THEN
    RAISE 'idngate: this is no answer of /v1/command with status 200: %', left(message, 400);
  END IF;

  -- 1. Lock the zones, and then the keys in ascending order. A check locks nothing.
  IF locks THEN
    FOR i IN 1 .. cardinality(zones) LOOP
      stored := idngate_lock_zone(zones[i]);
    END LOOP;
    locks := idngate_lock_keys(keys);
  END IF;

  -- 2. Each name must have its key, made under the rules that idngate has. A reload may have come between, so idngate
  --    is asked once more, after make_keys.py has finished.
  FOR i IN 1 .. cardinality(zones) LOOP
    SELECT coalesce((SELECT z.fingerprint FROM zone_fingerprint z WHERE z.zone = zones[i]), ''),
           EXISTS (SELECT FROM idngate_domain d WHERE d.variant_key IS NULL AND idngate_zone(d.name::text) = zones[i]),
           has_names OR EXISTS (SELECT FROM idngate_domain d WHERE d.variant_key = ANY (keys))
                     OR EXISTS (SELECT FROM activated_variant v WHERE v.variant_key = ANY (keys))
    INTO stored, is_keyless, has_names;
    is_keyless := is_keyless AND stored <> '' AND {{guard}};
    CONTINUE WHEN stored = plan->'fingerprints'->>(i - 1) AND NOT is_keyless;
    IF plan ? 'outdated' THEN
      RAISE object_not_in_prerequisite_state USING MESSAGE = format(
        'idngate: cannot decide on %s, because %s; run make_keys.py', plan->>'name',
        CASE WHEN stored = '' THEN format('zone %s has no keys', zones[i])
             WHEN is_keyless THEN format('a name in zone %s has no key', zones[i])
             ELSE format('the keys of zone %s were made under other rules than idngate has', zones[i]) END);
    END IF;
    stored := idngate_lock_zone(zones[i]);
    message := json_build_object('resume', plan->'resume', 'zone', zones[i],
                                 'fingerprint', CASE WHEN is_keyless THEN 'incomplete' ELSE coalesce(stored, 'none') END);
    RETURN;
  END LOOP;

  -- 3. The decision holds only for the names that idngate saw. A purge takes no lock, so their number would not tell.
  IF has_names THEN
    held := idngate_held(keys, zones);
    digest := coalesce(encode(sha256(convert_to(held, 'UTF8')), 'hex'), '');
  END IF;
  IF digest <> plan->>'seen' THEN
    message := format('{"resume":%s,"zone":%s,"seen":"%s","held":[%s]}',
                      plan->'resume', coalesce(plan->'outdated', 'null'), digest, held);
    RETURN;
  END IF;

  -- 4. Store what a result of 1000 grants. The holders are for your own code to write.
  IF plan ? 'permits' THEN
    stored := set_config('idngate.permits', (idngate_permits() || (plan->'permits'))::text, true);
  END IF;
  IF plan ? 'together' THEN
    stored := set_config('idngate.together', (coalesce(nullif(current_setting('idngate.together', true), ''), '[]')::jsonb
                                              || (plan->'together'))::text, true);
  END IF;
  IF amendment IS NOT NULL THEN
    SELECT d.id INTO amended FROM idngate_domain d
    WHERE d.variant_key = amendment->>'key' AND d.name::text = amendment->>'name' FOR KEY SHARE;
    IF NOT FOUND THEN
      RAISE serialization_failure USING MESSAGE = format('idngate: %s has just been purged', amendment->>'name');
    END IF;
    DELETE FROM activated_variant v WHERE v.domain_id = amended AND amendment->'remove' ? v.name::text;
    INSERT INTO activated_variant (name, domain_id, variant_key)
    SELECT v->>'name', amended, v->>'key' FROM jsonb_array_elements(amendment->'add') v;
    UPDATE idngate_domain d SET idn_tag = amendment->>'tag' WHERE d.id = amended AND amendment->>'tag' <> '';
  END IF;
  message := plan->>'result';
END $idngate$;

COMMIT;
