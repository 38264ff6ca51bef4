CREATE TABLE public.idngate_names (
    id bigint NOT NULL,
    zone text NOT NULL COLLATE pg_catalog."C",
    label text NOT NULL COLLATE pg_catalog."C",
    variant_key text NOT NULL COLLATE pg_catalog."C",
    bundle text NOT NULL COLLATE pg_catalog."C",
    role text NOT NULL,
    tag text NOT NULL,
    registrar text NOT NULL,
    registrant text NOT NULL
);
ALTER TABLE public.idngate_names ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME public.idngate_names_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE public.idngate_schema (
    version integer NOT NULL
);
CREATE TABLE public.idngate_zones (
    zone text NOT NULL COLLATE pg_catalog."C",
    key_fingerprint text NOT NULL,
    collision_digest text NOT NULL,
    pulse bigint NOT NULL
);
INSERT INTO public.idngate_names OVERRIDING SYSTEM VALUE VALUES (1, 'test', 'xn--grn-ioa', 'db3c30a49afa31ff', 'xn--grn-ioa', 'input', 't', 'r1', 'anna');
INSERT INTO public.idngate_names OVERRIDING SYSTEM VALUE VALUES (2, 'test', 'gruen', 'db3c30a49afa31ff', 'xn--grn-ioa', 'activated', 't', 'r1', 'anna');
INSERT INTO public.idngate_names OVERRIDING SYSTEM VALUE VALUES (4, 'test', 'xn--sd-xka', '76143d7a7a24e3e2', 'xn--sd-xka', 'input', 't', 'r1', 'anna');
INSERT INTO public.idngate_names OVERRIDING SYSTEM VALUE VALUES (6, 'test', 'sued', '76143d7a7a24e3e2', 'xn--sd-xka', 'member', '', 'r1', 'other');
INSERT INTO public.idngate_names OVERRIDING SYSTEM VALUE VALUES (7, 'test', 'plain', '3b7f2d295f85d92e', 'plain', 'input', '', 'r2', 'boris');
INSERT INTO public.idngate_names OVERRIDING SYSTEM VALUE VALUES (8, 'test', 'xn--l-0ga', 'd16a3deb424a6206', 'xn--l-0ga', 'input', 't', 'r2', 'Żaneta''s');
INSERT INTO public.idngate_schema VALUES (1);
INSERT INTO public.idngate_zones VALUES ('test', 'c0ba8df69252', '318c515c8a80', 2);
SELECT pg_catalog.setval('public.idngate_names_id_seq', 8, true);
ALTER TABLE ONLY public.idngate_names
    ADD CONSTRAINT idngate_names_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.idngate_zones
    ADD CONSTRAINT idngate_zones_pkey PRIMARY KEY (zone);
CREATE INDEX idngate_names_bundle ON public.idngate_names USING btree (zone, bundle);
CREATE INDEX idngate_names_key ON public.idngate_names USING btree (zone, variant_key);
CREATE UNIQUE INDEX idngate_names_label ON public.idngate_names USING btree (zone, label);
