CREATE TABLE public.idngate_head (
    store_id text NOT NULL,
    since bigint NOT NULL,
    "position" bigint NOT NULL,
    mark bigint NOT NULL,
    names bigint NOT NULL
);
CREATE TABLE public.idngate_leases (
    replica text NOT NULL,
    generation bigint NOT NULL
);
CREATE TABLE public.idngate_log (
    id bigint NOT NULL,
    bundle bigint NOT NULL,
    zone text NOT NULL COLLATE pg_catalog."C",
    label text NOT NULL COLLATE pg_catalog."C",
    role text NOT NULL,
    tag text NOT NULL,
    registrar text NOT NULL,
    registrant text NOT NULL,
    created bigint,
    at bigint NOT NULL,
    "position" bigint NOT NULL,
    action text NOT NULL,
    after_mark bigint NOT NULL
);
CREATE TABLE public.idngate_names (
    id bigint NOT NULL,
    bundle bigint NOT NULL,
    zone text NOT NULL COLLATE pg_catalog."C",
    label text NOT NULL COLLATE pg_catalog."C",
    role text NOT NULL,
    tag text NOT NULL,
    registrar text NOT NULL,
    registrant text NOT NULL,
    created bigint,
    updated bigint,
    version bigint NOT NULL
);
CREATE TABLE public.idngate_replicas (
    replica text NOT NULL,
    all_rules text NOT NULL,
    expires bigint NOT NULL
);
CREATE TABLE public.idngate_rules (
    generation bigint NOT NULL,
    zone text NOT NULL COLLATE pg_catalog."C",
    digest text NOT NULL,
    last_adopted bigint NOT NULL
);
ALTER TABLE public.idngate_rules ALTER COLUMN generation ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME public.idngate_rules_generation_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE public.idngate_schema (
    version integer NOT NULL
);
INSERT INTO public.idngate_head VALUES ('4aba64b588654840a14ab2d2ebee59c7', 1798010045517, 15, 7011349263473267502, 6);
INSERT INTO public.idngate_leases VALUES ('7632031181911464989', 1);
INSERT INTO public.idngate_log VALUES (1, 1, 'test', 'xn--grn-ioa', 'input', 't', 'r1', 'anna', 1798010045571, 1798010045571, 1, 'claim', 0);
INSERT INTO public.idngate_log VALUES (2, 1, 'test', 'gruen', 'activated', 't', 'r1', 'anna', 1798010045571, 1798010045571, 2, 'activate', 0);
INSERT INTO public.idngate_log VALUES (1, 1, 'test', 'xn--grn-ioa', 'input', 't', 'r1', 'anna', 1798010045571, 1798010045571, 3, 'update', 0);
INSERT INTO public.idngate_log VALUES (4, 4, 'test', 'gone', 'input', '', 'r1', 'anna', 1798010045576, 1798010045576, 4, 'claim', 3203170441802651525);
INSERT INTO public.idngate_log VALUES (5, 5, 'test', 'xn--sd-xka', 'input', 't', 'r1', 'anna', 1798010045579, 1798010045579, 5, 'claim', 2746778079344630006);
INSERT INTO public.idngate_log VALUES (6, 5, 'test', 'sued', 'activated', 't', 'r1', 'anna', 1798010045579, 1798010045579, 6, 'activate', 2746778079344630006);
INSERT INTO public.idngate_log VALUES (5, 5, 'test', 'xn--sd-xka', 'input', 't', 'r1', 'anna', 1798010045579, 1798010045579, 7, 'update', 2746778079344630006);
INSERT INTO public.idngate_log VALUES (6, 5, 'test', 'sued', 'activated', 't', 'r1', 'anna', 1798010045579, 1798010045581, 8, 'release', 2845261143044442300);
INSERT INTO public.idngate_log VALUES (5, 5, 'test', 'xn--sd-xka', 'input', 't', 'r1', 'anna', 1798010045579, 1798010045581, 9, 'update', 2845261143044442300);
INSERT INTO public.idngate_log VALUES (10, 5, 'test', 'sued', 'member', '', 'r1', 'other', 1798010045584, 1798010045584, 10, 'claim', 6148819724244660693);
INSERT INTO public.idngate_log VALUES (5, 5, 'test', 'xn--sd-xka', 'input', 't', 'r1', 'anna', 1798010045579, 1798010045584, 11, 'update', 6148819724244660693);
INSERT INTO public.idngate_log VALUES (12, 12, 'test', 'plain', 'input', '', 'r1', 'anna', 1798010045586, 1798010045586, 12, 'claim', 8111990420307766547);
INSERT INTO public.idngate_log VALUES (12, 12, 'test', 'plain', 'input', '', 'r2', 'boris', 1798010045586, 1798010045587, 13, 'transfer', 7439826426082140713);
INSERT INTO public.idngate_log VALUES (4, 4, 'test', 'gone', 'input', '', 'r1', 'anna', 1798010045576, 1798010045589, 14, 'release', 4271405297678473527);
INSERT INTO public.idngate_log VALUES (15, 15, 'test', 'xn--l-0ga', 'input', 't', 'r2', 'Żaneta''s', 1798010045651, 1798010045651, 15, 'claim', 4300756795246375659);
INSERT INTO public.idngate_names VALUES (2, 1, 'test', 'gruen', 'activated', 't', 'r1', 'anna', 1798010045571, 1798010045571, 2);
INSERT INTO public.idngate_names VALUES (1, 1, 'test', 'xn--grn-ioa', 'input', 't', 'r1', 'anna', 1798010045571, 1798010045571, 3);
INSERT INTO public.idngate_names VALUES (10, 5, 'test', 'sued', 'member', '', 'r1', 'other', 1798010045584, 1798010045584, 10);
INSERT INTO public.idngate_names VALUES (5, 5, 'test', 'xn--sd-xka', 'input', 't', 'r1', 'anna', 1798010045579, 1798010045584, 11);
INSERT INTO public.idngate_names VALUES (12, 12, 'test', 'plain', 'input', '', 'r2', 'boris', 1798010045586, 1798010045587, 13);
INSERT INTO public.idngate_names VALUES (15, 15, 'test', 'xn--l-0ga', 'input', 't', 'r2', 'Żaneta''s', 1798010045651, 1798010045651, 15);
INSERT INTO public.idngate_rules OVERRIDING SYSTEM VALUE VALUES (1, 'test', 'de3fb50cab9f', 1798010045560);
INSERT INTO public.idngate_schema VALUES (2);
SELECT pg_catalog.setval('public.idngate_rules_generation_seq', 1, true);
ALTER TABLE ONLY public.idngate_head
    ADD CONSTRAINT idngate_head_pkey PRIMARY KEY (store_id);
ALTER TABLE ONLY public.idngate_leases
    ADD CONSTRAINT idngate_leases_pkey PRIMARY KEY (replica, generation);
ALTER TABLE ONLY public.idngate_log
    ADD CONSTRAINT idngate_log_pkey PRIMARY KEY ("position");
ALTER TABLE ONLY public.idngate_names
    ADD CONSTRAINT idngate_names_id PRIMARY KEY (id);
ALTER TABLE ONLY public.idngate_replicas
    ADD CONSTRAINT idngate_replicas_pkey PRIMARY KEY (replica);
ALTER TABLE ONLY public.idngate_rules
    ADD CONSTRAINT idngate_rules_pkey PRIMARY KEY (generation);
ALTER TABLE ONLY public.idngate_rules
    ADD CONSTRAINT idngate_rules_zone_digest_key UNIQUE (zone, digest);
CREATE INDEX idngate_log_bundle ON public.idngate_log USING btree (bundle) WHERE (bundle <> "position");
CREATE INDEX idngate_log_release ON public.idngate_log USING btree (zone, label) WHERE (action = 'release'::text);
CREATE UNIQUE INDEX idngate_names_label ON public.idngate_names USING btree (zone, label);
