-- The room: what the desks of one control room share. docs/room.md explains it.
--
--   psql --set ON_ERROR_STOP=1 --file room.sql DATABASE
--   CREATE USER desk1 PASSWORD '…' IN ROLE tocsin_desk;
--
-- Desks cannot touch the tables. They call the functions, which take the writer's name from the
-- session. Times are Unix microseconds on this server's clock.

BEGIN;

DO $$
BEGIN
  IF NOT EXISTS (SELECT FROM pg_roles WHERE rolname = 'tocsin_desk') THEN
    CREATE ROLE tocsin_desk;
  END IF;
  IF NOT EXISTS (SELECT FROM pg_roles WHERE rolname = 'tocsin_reader') THEN
    CREATE ROLE tocsin_reader;
  END IF;
END $$;

CREATE SCHEMA tocsin;
SET LOCAL search_path = tocsin, pg_temp;

CREATE TABLE version (version integer NOT NULL);
INSERT INTO version VALUES (1);

CREATE TABLE incidents (
  number bigint PRIMARY KEY,
  group_id text NOT NULL,  -- empty for a private alert
  user_id text NOT NULL,
  raised bigint NOT NULL,
  ended bigint,
  ended_by_event bigint
);
CREATE INDEX ON incidents (group_id, user_id, raised);
CREATE INDEX ON incidents (ended_by_event);

-- One push of the button, or the start of one call, however many desks heard it.
CREATE TABLE presses (
  id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  incident bigint NOT NULL REFERENCES incidents,
  way text NOT NULL,  -- alert, off-network, emergency or imminent-peril
  alert_id text,
  happened bigint NOT NULL
);
CREATE INDEX ON presses (incident, happened);

-- The ID is the time of arrival, so that a database restored from a backup gives out none twice.
CREATE TABLE events (
  id bigint PRIMARY KEY,
  desk name NOT NULL,
  journal uuid NOT NULL,
  seq bigint NOT NULL,  -- in that journal
  kind text NOT NULL,
  group_id text NOT NULL,
  user_id text NOT NULL,
  happened bigint NOT NULL,
  details jsonb NOT NULL,
  incident bigint,
  press bigint,  -- the one that this event reports
  learned boolean NOT NULL DEFAULT false,  -- from the room, and not from the network
  shown bigint,  -- the seq of the last press that the desk had of the incident
  UNIQUE (desk, journal, seq)
);
CREATE INDEX ON events (incident, desk, seq);
CREATE INDEX ON events (press, desk);

-- How far each journal has been passed on.
CREATE TABLE journals (
  desk name,
  journal uuid,
  seq bigint NOT NULL,
  happened bigint NOT NULL,
  PRIMARY KEY (desk, journal)
);

CREATE TABLE desks (
  desk name PRIMARY KEY,
  title text NOT NULL,
  dispatcher text NOT NULL,
  groups text[] NOT NULL,
  hearing text[] NOT NULL,
  on_duty boolean NOT NULL,
  seen bigint NOT NULL,
  -- How far the desk had got. A backup keeps these, and so tells it where to go on from.
  read_id bigint NOT NULL,
  last_seq bigint NOT NULL
);

CREATE FUNCTION clock() RETURNS bigint LANGUAGE sql VOLATILE
RETURN (extract(epoch FROM clock_timestamp()) * 1000000)::bigint;

CREATE FUNCTION to_time(microseconds bigint) RETURNS timestamptz LANGUAGE sql IMMUTABLE
RETURN to_timestamp(microseconds / 1000000.0);

-- Finds the press that a desk reports, or makes it. Two reports are of one press if they have the
-- same ID or, lacking one, come from different desks within five seconds.
CREATE FUNCTION find_press(e events, its_way text, its_id text, known jsonb, highest bigint,
                           its_end bigint) RETURNS presses
LANGUAGE plpgsql SET search_path = tocsin, pg_temp AS $$
DECLARE
  slack CONSTANT bigint := 5000000;
  p presses;
  n bigint;
BEGIN
  SELECT q.* INTO p FROM incidents i JOIN presses q ON q.incident = i.number
  WHERE i.group_id = e.group_id AND i.user_id = e.user_id AND q.way = its_way
    AND CASE WHEN its_id IS NOT NULL AND q.alert_id IS NOT NULL THEN q.alert_id = its_id
        ELSE abs(q.happened - e.happened) <= slack
          AND (i.ended IS NULL OR i.ended > e.happened - slack / 5)
          AND NOT EXISTS (SELECT FROM events WHERE press = q.id AND desk = e.desk
                                               AND journal = e.journal) END
  ORDER BY q.happened LIMIT 1;
  IF FOUND THEN
    RETURN p;
  END IF;

  -- A press that is reported late may begin an incident that another desk heard only later, unless
  -- it had ended by then.
  SELECT number INTO n FROM incidents
  WHERE group_id = e.group_id AND user_id = e.user_id AND (ended IS NULL OR ended > e.happened)
    AND (raised <= e.happened + slack OR its_end IS NULL OR raised < its_end)
  ORDER BY raised LIMIT 1;

  -- After a restore, an incident gets back the number that its desk remembers.
  IF n IS NULL THEN
    n := (known->>'number')::bigint;
    IF n IS NULL OR EXISTS (SELECT FROM incidents WHERE number = n) THEN
      n := greatest((SELECT max(number) FROM incidents), highest, 0) + 1;
    END IF;
    INSERT INTO incidents
    VALUES (n, e.group_id, e.user_id, coalesce((known->>'raised')::bigint, e.happened));
  END IF;

  INSERT INTO presses (incident, way, alert_id, happened) VALUES (n, its_way, its_id, e.happened)
  RETURNING * INTO p;
  RETURN p;
END $$;

-- The end of a group's state ends the incidents that are no more than a call.
CREATE FUNCTION end_calls(e events) RETURNS void LANGUAGE sql
SET search_path = tocsin, pg_temp AS $$
  UPDATE incidents i SET ended = e.happened, ended_by_event = e.id
  WHERE ended_by_event IS NULL AND group_id = e.group_id AND raised < e.happened
    AND NOT EXISTS (SELECT FROM presses WHERE incident = i.number
                    AND way <> 'imminent-peril'
                    AND (way <> 'emergency' OR e.details->>'emergency' IS DISTINCT FROM 'false'));
$$;

-- Adds events of the caller's journal, in order. The highest number is the one that the desk knows.
-- It refuses if the room has less of that journal than expected, as after a restore.
CREATE FUNCTION add(its_journal uuid, batch jsonb, highest bigint, expected bigint DEFAULT 0)
RETURNS boolean LANGUAGE plpgsql SECURITY DEFINER SET search_path = tocsin, pg_temp AS $$
DECLARE
  item jsonb;
  e events;
  p presses;
  passed bigint;
  last_end jsonb;
  its_end bigint;
BEGIN
  IF jsonb_array_length(batch) > 1000 THEN
    RAISE 'A batch has at most 1000 events';
  END IF;

  -- With one writer at a time, events commit in the order of their IDs, and no reader misses one.
  IF batch <> '[]' THEN
    LOCK TABLE journals IN EXCLUSIVE MODE;
  END IF;
  SELECT seq INTO passed FROM journals WHERE desk = session_user AND journal = its_journal;
  IF coalesce(passed, 0) < expected OR batch = '[]' THEN
    RETURN coalesce(passed, 0) >= expected;
  END IF;

  SELECT max(id) INTO e.id FROM events;
  SELECT jsonb_object_agg((i->>'group') || ' ' || (i->>'user'), i->'seq') INTO last_end
  FROM jsonb_array_elements(batch) i WHERE i->>'kind' IN ('alert-ended', 'closed');

  FOR item IN SELECT * FROM jsonb_array_elements(batch) LOOP
    e := ROW(greatest(e.id + 1, clock()), session_user, its_journal, item->>'seq', item->>'kind',
             item->>'group', item->>'user', item->>'happened', item->'details', NULL, NULL,
             item ? 'learned', NULL);
    CONTINUE WHEN e.seq <= passed OR octet_length(item::text) > 65536
                  OR octet_length(e.group_id || e.user_id) > 2000;
    passed := e.seq;

    IF item ? 'way' THEN
      its_end := NULL;
      IF (last_end->>(e.group_id || ' ' || e.user_id))::bigint > e.seq THEN
        SELECT min((i->>'happened')::bigint) INTO its_end FROM jsonb_array_elements(batch) i
        WHERE i->>'kind' IN ('alert-ended', 'closed') AND i->>'group' = e.group_id
          AND i->>'user' = e.user_id AND (i->>'seq')::bigint > e.seq;
      END IF;
      p := find_press(e, item->>'way', e.details->>'alert_id', item, highest, its_end);
      e.incident := p.incident;
      e.press := p.id;
    ELSIF e.kind = 'group-state' THEN
      PERFORM end_calls(e);
    ELSE
      IF item ? 'shown' THEN
        SELECT incident, seq INTO e.incident, e.shown FROM events
        WHERE desk = e.desk AND journal = e.journal AND seq = (item->>'shown')::bigint
          AND press IS NOT NULL;
      ELSE
        SELECT m.incident, m.seq INTO e.incident, e.shown
        FROM incidents i JOIN events m ON m.incident = i.number
        WHERE i.group_id = e.group_id AND i.user_id = e.user_id AND m.desk = e.desk
          AND m.journal = e.journal AND m.press IS NOT NULL
        ORDER BY m.seq DESC LIMIT 1;
      END IF;
      CONTINUE WHEN e.incident IS NULL;

      -- Whoever ends an incident must have known of its last press.
      UPDATE incidents SET ended = e.happened, ended_by_event = e.id
      WHERE e.kind IN ('alert-ended', 'closed') AND number = e.incident AND ended IS NULL
        AND NOT EXISTS (SELECT FROM presses WHERE incident = e.incident
                        AND (happened > e.happened OR (e.details->>'via' = 'off-network'
                                                       AND way <> 'off-network')));
    END IF;

    INSERT INTO events VALUES (e.*);
  END LOOP;

  INSERT INTO journals VALUES (session_user, its_journal, e.seq, e.happened)
  ON CONFLICT (desk, journal) DO UPDATE SET seq = excluded.seq, happened = excluded.happened
  WHERE journals.seq < excluded.seq;
  NOTIFY tocsin;
  RETURN true;
END $$;

-- Whether the last event that a desk has read is gone. The database is then not the one that it
-- knew, and may have earlier events that are new to it.
CREATE FUNCTION has_lost(event_id bigint) RETURNS boolean LANGUAGE plpgsql STABLE AS $$
BEGIN
  RETURN event_id <> 0 AND NOT EXISTS (SELECT FROM tocsin.events WHERE id = event_id);
END $$;

-- How far the room has the caller's journal, after what the caller is to read news, and how long
-- the journal was at the caller's last report.
CREATE FUNCTION sign_on(its_journal uuid, its_read_id bigint, OUT desk name, OUT head bigint,
                        OUT seq bigint, OUT happened bigint, OUT read_id bigint,
                        OUT last_seq bigint)
LANGUAGE sql STABLE SECURITY DEFINER SET search_path = tocsin, pg_temp AS $$
  SELECT session_user, (SELECT max(id) FROM events), j.seq, j.happened,
         (SELECT max(id) FROM events
          WHERE id <= least(its_read_id, CASE WHEN lost THEN coalesce(d.read_id, 0) END)),
         d.last_seq
  FROM has_lost(its_read_id) lost
  LEFT JOIN journals j ON j.desk = session_user AND j.journal = its_journal
  LEFT JOIN desks d ON d.desk = session_user;
$$;

-- The numbers of the caller's incidents, each by the seq of the caller's first press.
CREATE FUNCTION numbers(its_journal uuid, after bigint, most integer)
RETURNS TABLE (seq bigint, group_id text, user_id text, number bigint, raised bigint)
LANGUAGE plpgsql STABLE SECURITY DEFINER SET search_path = tocsin, pg_temp AS $$
BEGIN
  RETURN QUERY
  SELECT e.seq, e.group_id, e.user_id, e.incident,
         (SELECT i.raised FROM incidents i WHERE i.number = e.incident)
  FROM events e
  WHERE e.desk = session_user AND e.journal = its_journal AND e.seq > after AND e.press IS NOT NULL
    AND e.seq = (SELECT min(m.seq) FROM events m
                 WHERE m.incident = e.incident AND m.desk = e.desk AND m.journal = e.journal)
  ORDER BY e.seq LIMIT most;
END $$;

-- The seq up to which a colleague's action answers for the presses in the caller's journal.
CREATE FUNCTION find_covered(e events, its_journal uuid) RETURNS bigint
LANGUAGE plpgsql STABLE SET search_path = tocsin, pg_temp AS $$
DECLARE
  clock_error CONSTANT bigint := 250000;
  m record;
  covered bigint;
  latest_unshown bigint := 0;
BEGIN
  FOR m IN
    -- Without an ID, what arrived after the action may be a new press.
    SELECT seq, happened, EXISTS (
             SELECT FROM events w
             WHERE w.press = mine.press AND w.desk = e.desk AND w.journal = e.journal
               AND w.seq <= e.shown AND (w.details->'alert_id' = mine.details->'alert_id'
                                         OR mine.happened <= e.happened + clock_error)) AS is_shown
    FROM events mine
    WHERE incident = e.incident AND desk = session_user AND journal = its_journal
      AND press IS NOT NULL
    ORDER BY seq
  LOOP
    -- A press that was learned from the room can stand in the journal behind a later one.
    IF NOT m.is_shown THEN
      latest_unshown := greatest(latest_unshown, m.happened);
    ELSIF m.happened >= latest_unshown THEN
      covered := m.seq;
    END IF;
  END LOOP;
  RETURN covered;
END $$;

-- The events after an ID. Of those up to the one at which the caller joined, it gets only the
-- incidents that were open then. One that does not concern the caller has nothing but its ID.
-- A single row without even that tells the caller to sign on again.
--   anchor  the seq of the caller's first press of the incident
--   covers  see find_covered()
--   heard   whether the caller has this press, or has heard a later one or its end
CREATE FUNCTION news(its_journal uuid, its_groups text[], joined bigint, after bigint, most integer)
RETURNS TABLE (id bigint, desk name, journal uuid, seq bigint, kind text, group_id text,
               user_id text, happened bigint, details text, incident bigint, press bigint,
               anchor bigint, covers bigint, heard boolean)
LANGUAGE plpgsql STABLE SECURITY DEFINER SET search_path = tocsin, pg_temp AS $$
#variable_conflict use_column
DECLARE
  e events;
  page bigint[];
BEGIN
  IF has_lost(after) THEN
    RETURN NEXT;
    RETURN;
  END IF;

  IF after < joined THEN
    page := ARRAY(SELECT m.id FROM unnest(ARRAY(
                    SELECT number FROM incidents
                    WHERE ended_by_event IS NULL OR ended_by_event > joined)) n,
                  LATERAL (SELECT id FROM events WHERE incident = n OFFSET 0) m
                  WHERE m.id > after AND m.id <= joined ORDER BY m.id LIMIT most);
  END IF;
  page := page || ARRAY(SELECT id FROM events WHERE id > greatest(after, joined) ORDER BY id
                        LIMIT most - coalesce(cardinality(page), 0));

  FOR e IN SELECT * FROM events WHERE id = ANY (page) ORDER BY id LOOP
    id := e.id;
    SELECT NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL
    INTO desk, journal, seq, kind, group_id, user_id, happened, details, incident, press, anchor,
         covers, heard;

    IF e.desk <> session_user AND NOT e.learned THEN
      SELECT min(m.seq) INTO anchor FROM events m
      WHERE m.incident = e.incident AND m.desk = session_user AND m.journal = its_journal;

      IF anchor IS NOT NULL OR e.group_id = ANY (its_groups) THEN
        SELECT e.desk, e.journal, e.seq, left(e.kind, 40), left(e.group_id, 2000),
               left(e.user_id, 2000), e.happened, e.incident, e.press,
               CASE WHEN octet_length(e.details::text) <= 65536 THEN e.details::text END
        INTO desk, journal, seq, kind, group_id, user_id, happened, incident, press, details;
      END IF;

      IF anchor IS NOT NULL AND e.press IS NOT NULL THEN
        heard := EXISTS (
          SELECT FROM presses p, presses q JOIN events m ON m.press = q.id
          WHERE p.id = e.press AND q.incident = p.incident AND m.desk = session_user
            AND m.journal = its_journal
            AND (q.id = p.id OR (q.happened > p.happened AND q.way = p.way AND NOT m.learned)))
          OR e.kind = 'alert' AND EXISTS (
            SELECT FROM events m
            WHERE m.incident = e.incident AND m.desk = session_user AND m.journal = its_journal
              AND m.kind = 'alert-ended' AND m.happened > e.happened
              AND m.details->>'via' IS DISTINCT FROM 'off-network');
      ELSIF anchor IS NOT NULL THEN
        covers := find_covered(e, its_journal);
      END IF;
    END IF;

    RETURN NEXT;
  END LOOP;
END $$;

-- Says how the caller stands, and returns how all desks do. A desk that is still signing on gives
-- no groups.
CREATE FUNCTION report(its_title text, its_dispatcher text, its_groups text[], its_hearing text[],
                       is_on_duty boolean, its_read_id bigint, its_last_seq bigint)
RETURNS TABLE (desk name, title text, dispatcher text, groups text, hearing text, on_duty boolean,
               silent_for bigint, clock bigint)
LANGUAGE plpgsql SECURITY DEFINER SET search_path = tocsin, pg_temp AS $$
#variable_conflict use_column
DECLARE
  mine desks;
  old desks;
BEGIN
  SET LOCAL synchronous_commit = off;
  SELECT * INTO old FROM desks WHERE desk = session_user;
  mine := ROW(session_user, left(its_title, 200), left(its_dispatcher, 200),
              coalesce(its_groups[:1000], old.groups, '{}'), its_hearing[:1000], is_on_duty,
              old.seen, old.read_id, old.last_seq);
  IF mine IS DISTINCT FROM old OR old.seen < tocsin.clock() - 10000000 THEN
    NOTIFY tocsin, 'desks';
  END IF;

  mine.seen := tocsin.clock();
  mine.read_id := coalesce(old.read_id, 0);
  mine.last_seq := coalesce(old.last_seq, 0);
  IF NOT has_lost(its_read_id) THEN
    mine.read_id := its_read_id;
    mine.last_seq := its_last_seq;
  END IF;
  INSERT INTO desks VALUES (mine.*) ON CONFLICT (desk) DO UPDATE
  SET (title, dispatcher, groups, hearing, on_duty, seen, read_id, last_seq) =
      (mine.title, mine.dispatcher, mine.groups, mine.hearing, mine.on_duty, mine.seen,
       mine.read_id, mine.last_seq);

  RETURN QUERY
  SELECT desk, title, dispatcher, left(array_to_string(groups, E'\n'), 100000),
         left(array_to_string(hearing, E'\n'), 100000), on_duty, tocsin.clock() - seen,
         tocsin.clock()
  FROM desks ORDER BY seen DESC LIMIT 200;
END $$;

-- For the site's own reporting.

CREATE VIEW incident_report AS
SELECT i.number, nullif(i.group_id, '') AS group_id, opening.details->>'group_name' AS group_name,
       i.user_id, coalesce(opening.details->>'name', opening.details->>'by_name') AS user_name,
       to_time(i.raised) AS raised, to_time(answer.happened) AS acknowledged,
       answer.details->>'dispatcher' AS acknowledged_by,
       CASE WHEN claim.details ? 'owner' THEN claim.details->>'text'
            ELSE coalesce(claim.details, answer.details)->>'dispatcher' END AS owner,
       to_time(coalesce((SELECT min(happened) FROM events WHERE incident = i.number
                         AND i.ended IS NOT NULL AND kind IN ('alert-ended', 'closed')), i.ended))
         AS ended,
       (SELECT details->>'finding' FROM events WHERE incident = i.number AND details ? 'finding'
        ORDER BY happened DESC LIMIT 1) AS outcome
FROM incidents i
LEFT JOIN LATERAL (SELECT details FROM events WHERE incident = i.number ORDER BY id LIMIT 1)
  opening ON true
-- Whoever takes over, cancels or closes an incident, or gives its outcome, has seen it too.
LEFT JOIN LATERAL (SELECT happened, details FROM events WHERE incident = i.number
                   AND (kind IN ('acknowledged', 'taken')
                        OR (i.ended IS NOT NULL AND kind IN ('request', 'closed', 'outcome')))
                   ORDER BY kind <> 'acknowledged', happened LIMIT 1) answer ON true
LEFT JOIN LATERAL (SELECT details FROM events WHERE incident = i.number
                   AND kind IN ('acknowledged', 'taken')
                   ORDER BY details->'generation' DESC NULLS LAST, happened LIMIT 1) claim ON true;

-- The server tells a desk of a press again at each sign-on.
CREATE VIEW event_report AS
SELECT incident, to_time(happened) AS happened, desk, details->>'dispatcher' AS dispatcher, kind,
       details->>'text' AS text, details->>'finding' AS outcome, details->>'by' AS other_user,
       details->'lat' AS lat, details->'lon' AS lon
FROM events e WHERE incident IS NOT NULL AND NOT learned
  AND NOT EXISTS (SELECT FROM events WHERE press = e.press AND desk = e.desk AND id < e.id
                                           AND NOT learned);

CREATE VIEW desk_report AS
SELECT desk, title, dispatcher, groups, hearing, on_duty AND seen > clock() - 12000000 AS on_duty,
       to_time(seen) AS last_seen
FROM desks;

REVOKE ALL ON ALL FUNCTIONS IN SCHEMA tocsin FROM PUBLIC;
GRANT USAGE ON SCHEMA tocsin TO tocsin_desk, tocsin_reader;
GRANT SELECT ON version TO tocsin_desk;
GRANT EXECUTE ON FUNCTION add, sign_on, numbers, news, report TO tocsin_desk;
GRANT SELECT ON incident_report, event_report, desk_report TO tocsin_reader;
GRANT EXECUTE ON FUNCTION clock, to_time TO tocsin_reader;

COMMIT;
